// Writes a model as the source files of one runner, and notes whose each step is.

/** For a step that never ends. All others have a limit that no load reaches. */
const SHORT_LIMIT = 15;

const PATCHES = {
  object: (id) => `patch.object(slots, '${id}', visit.token);`,
  property: (id) => `patch(slots.${id}, visit.token);`,
  reference: (id) => `patch(${id}, visit.token);`,
};

const indent = (lines) => lines.map((line) => `  ${line}`);

/**
 * Gives `sources` by file name, and two maps by id. `scopes` has each file, suite and test, with
 * its `parent`. `steps` has each step's `owner`, a scope; a hook around each test has none, as it
 * belongs to whichever test it runs for.
 */
export function render({ settings, files }, dialect, { withPatches }) {
  const commonjs = dialect.commonjs(settings);
  const sharedRoot = dialect.sharesRoot(settings) && files.length > 1;
  const filesAreOne = sharedRoot && !dialect.keepsFilesApart;
  const scopes = new Map([['run', { kind: 'run' }]]);
  const steps = new Map();
  const patched = { slots: [], functions: [] };
  let file;

  const newId = (letter) => `${file.id}${letter}${file.count++}`;
  const importing = (names, from) =>
    commonjs
      ? `const { ${names.join(', ')} } = require('${from}');`
      : `import { ${names.join(', ')} } from '${from}';`;

  function opening(id, { patch }, owner, testName) {
    steps.set(id, { owner, file: file.id });
    const lines = [`const visit = enter('${id}', seen${testName ? `, ${testName}` : ''});`];
    if (!withPatches || patch === 'none') return lines;
    patched[patch === 'reference' ? 'functions' : 'slots'].push(id);
    return [...lines, `visit.patches(() => { ${PATCHES[patch](id)} });`];
  }

  function ending(id, step, fail) {
    const error = `new Error('${id} failed')`;
    if (step.ending === 'throw') return [fail(error)];
    if (step.ending === 'throwValue') return [fail(step.thrown)];
    if (step.ending === 'failOnce') return [`if (visit.isFirst) ${fail(error)}`];
    return [];
  }

  /** A hook or a test's body, as the dialect's `hook` and `test` take it. */
  function callable(step, kind, owner) {
    const id = newId('s');
    const callback = step.style === 'callback' && dialect.hasCallbacks;
    const isAsync = step.style !== 'sync' && !callback;
    const limit = step.ending === 'hang' ? SHORT_LIMIT : undefined;
    const body = opening(id, step, owner, owner ? undefined : dialect.currentTest);
    const skip = step.ending === 'skip' ? dialect.skip(kind) : [];
    if (limit) {
      body.push(`${callback ? '' : 'return '}visit.hang(${limit});`);
    } else if (callback) {
      const end = ending(id, step, (value) => `return done(${value});`);
      body.push(...skip, `visit.pause('${step.pause}').then(() => {`);
      body.push(...indent([...end, 'done();']), '});');
    } else {
      if (isAsync) body.push(`await visit.pause('${step.pause}');`);
      body.push(...skip, ...ending(id, step, (value) => `throw ${value};`));
    }
    const parameters = [...dialect.parameters(kind), ...(callback ? ['done'] : [])].join(', ');
    const head = `${isAsync ? 'async ' : ''}function (${parameters}) {`;
    return { id, head, body, limit };
  }

  const call = ([before, after], body) => [before, ...indent(body), after];

  function hook({ kind, step }, scope) {
    const fn = callable(step, kind, kind.endsWith('All') ? scope : undefined);
    return call(dialect.hook({ kind, fn, inTest: scopes.get(scope).kind === 'test' }), fn.body);
  }

  function test({ title, mark, step }, parent) {
    const id = newId('t');
    const { concurrent, kind } = scopes.get(parent);
    scopes.set(id, { kind: 'test', parent, concurrent, file: file.id });
    const facts = { title: `${id} ${title}`, mark, concurrent, inTest: kind === 'test' };
    if (mark === 'todo') return [dialect.todo(facts)];
    const fn = callable(step, 'test', id);
    return call(dialect.test({ ...facts, fn, retries: file.retries }), fn.body);
  }

  /**
   * A `before` of a file or a test may start as it is declared, and only a test that runs waits for
   * it. So a clock is left to just the first, and only where such a test is sure to come.
   */
  function withoutRaces(hooks, children, scope) {
    const { kind } = scopes.get(scope);
    if (!dialect.startsBeforeAllAtOnce || kind === 'suite') return hooks;
    const isAwaited =
      !(kind === 'file' && sharedRoot) &&
      !settings.filter &&
      !settings.only &&
      children[0]?.mark === 'none';
    const mayWait = isAwaited && hooks.find((each) => each.kind === 'beforeAll');
    return hooks.map((each) => {
      if (each.kind !== 'beforeAll' || each === mayWait) return each;
      const ending = each.step.ending === 'hang' ? 'throw' : each.step.ending;
      return { ...each, step: { ...each.step, pause: 'microtask', ending } };
    });
  }

  function contents({ declaration, hooks, children }, scope, owner) {
    const id = newId('s');
    const mayPatch = owner !== file.id || !filesAreOne;
    const first = opening(id, mayPatch ? declaration : { patch: 'none' }, owner);
    const hookScope = scope === file.id && filesAreOne ? 'run' : scope;
    const hookLines = withoutRaces(hooks, children, scope).flatMap((each) => hook(each, hookScope));
    const members = children.map((child) => (child.children ? suite : test)(child, scope));
    const last = ending(id, declaration, (value) => `throw ${value};`);
    return { first, hookLines, members, last };
  }

  function suite(model, parent) {
    const outer = scopes.get(parent);
    const inTest = outer.kind === 'test';
    const asTest = dialect.hasSubtests && (inTest || model.asSubtests);
    const concurrent = dialect.hasConcurrency && (outer.concurrent || model.concurrent);
    const id = newId(asTest ? 't' : 'd');
    scopes.set(id, { kind: asTest ? 'test' : 'suite', parent, concurrent, file: file.id });
    const { first, hookLines, members, last } = contents(model, id, asTest ? id : file.id);
    const facts = { title: `${id} ${model.title}`, mark: model.mark, concurrent, asTest, inTest };
    const inner = asTest ? dialect.subtests(members, facts) : members.flat();
    return call(dialect.suite(facts), [...first, ...hookLines, ...inner, ...last]);
  }

  function source(model) {
    scopes.set(file.id, { kind: 'file', parent: 'run', file: file.id });
    const wrapper = {
      ...model,
      title: 'blue',
      mark: 'none',
      declaration: { ending: 'pass', patch: 'none' },
    };
    const wraps = sharedRoot && !settings.topLevelHooks;
    const top = wraps ? { ...model, hooks: [], children: [wrapper] } : model;
    const { first, hookLines, members, last } = contents(top, file.id, file.id);
    const functions = patched.functions.filter((id) => steps.get(id).file === file.id);
    return [
      ...dialect.header({ importing, retries: file.retries }),
      ...(withPatches ? [importing(['patch'], 'megaspy')] : []),
      importing(['enter'], 'probe'),
      importing(['seen', 'slots', ...functions], './subject.js'),
      ...[...first, ...hookLines, ...members.flat(), ...last],
    ];
  }

  const sources = { 'package.json': [`{ "type": "${commonjs ? 'commonjs' : 'module'}" }`] };
  files.forEach((model, index) => {
    file = { id: `f${index}`, count: 0, retries: model.retries };
    sources[`${file.id}.test.js`] = source(model);
  });
  sources['subject.js'] = subject(patched, commonjs);
  return { sources, scopes, steps };
}

/** The module that all files patch: each step has a property or a function of its own there. */
function subject({ slots, functions }, commonjs) {
  const names = ['seen', 'slots', ...functions].join(', ');
  return [
    `const slots = { ${slots.map((id) => `${id}: 'real'`).join(', ')} };`,
    ...functions.map((id) => `function ${id}() { return 'real'; }`),
    'function seen() {',
    `  const values = [...Object.values(slots), ${functions.map((id) => `${id}()`).join(', ')}];`,
    `  return values.filter((value) => value !== 'real');`,
    '}',
    commonjs ? `module.exports = { ${names} };` : `export { ${names} };`,
  ];
}
