// Generated programs, each with a function and a class that are exported, imported and kept in many
// ways. While they are patched the real ones must never run, and afterwards they must run again.
import { expect, test } from 'vitest';
import { project, WITH_PLUGIN } from '../support/project.js';
import { nodeTestResult } from '../support/runners.js';
import { fc } from '../properties/settings.js';
import { VARIANTS } from '../support/variants.js';

const CLASS = `class K { constructor() { globalThis.ran++; } }`;
const BODY = `(done) { globalThis.ran++; done?.(null); }`;

/** How `f` and `K` are exported, and the names that they then go under. */
const EXPORTS = [
  [`export function f${BODY}\nexport ${CLASS}`, 'f', 'K'],
  [`export const f = function ${BODY}, K = ${CLASS};`, 'f', 'K'],
  [`function f${BODY}\n${CLASS}\nexport { f as g, K as L };`, 'g', 'L'],
  [`export default function ${BODY}\nexport ${CLASS}`, 'default', 'K'],
  [`export let f;\nf = function ${BODY};\nexport default ${CLASS}`, 'f', 'default'],
];

/** Each gives an import, and the expression that then reads it. */
const IMPORTS = [
  (from, name, as) => [`import { ${name} as ${as} } from '${from}';`, as],
  (from, name, as) => [`import * as ${as} from '${from}';`, `${as}.${name}`],
  (from, name, as) => [`const { ${name}: ${as} } = await import('${from}');`, as],
  (from, name, as) => [`const ${as} = await import('${from}');`, `${as}.${name}`],
  (from, name, as) => [`import * as ${as}0 from '${from}'; const ${as} = ${as}0;`, `${as}.${name}`],
  (from, name, as) => [
    `import * as ${as}0 from '${from}'; const ${as} = { in: [${as}0] };`,
    `${as}.in[0].${name}`,
  ],
];

/** Each gives a declaration that keeps the thing, and the expression that gets it back. */
const KEEPS = [
  (it) => ['', it],
  (it, as) => [`const ${as} = ${it};`, as],
  (it, as) => [`let ${as}; ${as} = ${it};`, as],
  (it, as) => [`const ${as} = { a: [{ b: ${it} }] };`, `${as}.a[0].b`],
  (it, as) => [`const ${as} = new Map([[1, ${it}]]);`, `${as}.get(1)`],
  (it, as) => [`class ${as} { static a = ${it}; }`, `${as}.a`],
  (it, as) => [`class ${as}0 { a = ${it}; } const ${as} = new ${as}0();`, `${as}.a`],
];
const DERIVES = [
  (it, as) => [`const ${as} = ${it}.bind(null);`, as],
  (it, as) => [`const ${as} = { a: promisify(${it}) };`, `${as}.a`],
];
const SUBCLASSES = [
  (it, as) => [`class ${as} extends ${it} {}`, as],
  (it, as) => [`const ${as} = [class extends ${it} { constructor() { super(); } }];`, `${as}[0]`],
];

const pick = (list) => fc.constantFrom(...list);
const chain = (more) => fc.array(pick([...KEEPS, ...more]), { maxLength: 3 });
const user = fc.record({
  imports: pick(IMPORTS),
  viaBarrel: fc.boolean(),
  ofFunction: chain(DERIVES),
  ofClass: chain(SUBCLASSES),
});
const program = fc.record({
  exported: pick(EXPORTS),
  isPackage: fc.boolean(),
  // The second module loads when its step comes, which may be during a patch.
  users: fc.tuple(user, user),
  imports: pick(IMPORTS),
  steps: fc.array(fc.tuple(pick(['mock', 'mock', 'spy', 'stop', 'stop', 'load']), fc.nat(9)), {
    minLength: 3,
    maxLength: 9,
  }),
});

function userModule({ imports, viaBarrel, ofFunction, ofClass }, source, [, f, K]) {
  const lines = [`import { promisify } from 'node:util';`];
  const [fn, type] = [
    [f, 'f', ofFunction],
    [K, 'k', ofClass],
  ].map(([name, as, steps]) => {
    const [line, first] = imports(viaBarrel ? './barrel.js' : source, name, as);
    lines.push(line);
    return steps.reduce((it, keep, i) => {
      const [declaration, next] = keep(it, `${as}_${i}`);
      return (lines.push(declaration), next);
    }, first);
  });
  return `${lines.join('\n')}\nexport const use = () => [() => void (${fn})(), () => new (${type})()];`;
}

function filesOf({ exported, isPackage, users, imports, steps }, n) {
  const [code, f, K] = exported;
  const source = isPackage ? `lib${n}` : './lib.js';
  const [[importF, fn], [importK, type]] = [imports(source, f, 'f'), imports(source, K, 'k')];
  return {
    [isPackage ? `node_modules/lib${n}/index.js` : `p${n}/lib.js`]: code,
    [`node_modules/lib${n}/package.json`]: '{ "type": "module", "exports": "./index.js" }',
    [`p${n}/barrel.js`]: `export { ${f}, ${K} } from '${source}';`,
    [`p${n}/early.js`]: userModule(users[0], source, exported),
    [`p${n}/late.js`]: userModule(users[1], source, exported),
    [`p${n}/main.js`]: `
      import { patch } from 'megaspy';
      import { use } from './early.js';
      ${importF} ${importK}
      export const program = {
        steps: ${JSON.stringify([...steps, ['load']])},
        use,
        load: () => import('./late.js'),
        mock: () => [patch(${fn}), patch(${type})],
        spy: () => [patch.spy(${fn}), patch.spy(${type})],
      };`,
  };
}

const HARNESS = (count) => `
  for (let n = 0; n < ${count}; n++) test('p' + n, async () => {
    const { program } = await import(\`./p\${n}/main.js\`);
    const uses = [program.use];
    const active = [];
    const check = (step) => {
      // A spy watches only the patches that were there before it, and a later mock covers it.
      const real = !active.some(({ kind }) => kind === 'mock');
      for (const [i, act] of uses.flatMap((use) => use()).entries()) {
        globalThis.ran = 0;
        const top = active.at(-1)?.handles[i % 2];
        const before = top?.callCount;
        act();
        assert.deepEqual([step, i, ran, top?.callCount], [step, i, real ? 1 : 0, top && before + 1]);
      }
    };
    for (const [i, [kind, pick]] of program.steps.entries()) {
      if (kind === 'load') uses[1] = (await program.load()).use;
      else if (kind !== 'stop') active.push({ kind, handles: program[kind]() });
      else active.splice(pick % (active.length || 1), 1)[0]?.handles.forEach((handle) => handle.stop());
      check(i);
    }
    while (active.length > 0) {
      active.shift().handles.forEach((handle) => handle.stop());
      check('end');
    }
  });`;

// Each patch searches the modules of all earlier programs, so the time grows with the square.
const programs = fc.sample(
  program,
  Math.min(400, fc.readConfigureGlobal().numRuns / (VARIANTS ? 3 : 10)),
);
const files = Object.assign({}, ...programs.map(filesOf));
const harness = (from) =>
  `import assert from 'node:assert/strict';\nimport { test } from '${from}';\n${HARNESS(programs.length)}`;

function expectNone(failed, passed, output) {
  const first = failed[0];
  const shown = Object.entries(files).filter(([name]) => name.startsWith(`${first}/`));
  expect(
    failed,
    `${shown.map((each) => each.join('\n')).join('\n\n')}\n${output.slice(0, 1500)}`,
  ).toEqual([]);
  expect(passed).toBe(programs.length);
}

test('under Vitest, the real thing runs exactly while it is not patched', () => {
  const { failed, passed, tests } = project({
    ...files,
    'a.test.js': harness('vitest'),
    'vitest.config.js': WITH_PLUGIN(),
  }).vitest();
  expectNone(failed, passed, tests[failed[0]]?.messages[0] ?? '');
});

test('and so it does under node:test', () => {
  const { failed, passed, output } = nodeTestResult(
    project({ ...files, 'a.test.js': harness('node:test') }).node([
      '--import',
      'megaspy/register',
      '--test-reporter=tap',
      'a.test.js',
    ]),
  );
  expectNone(failed, passed, output.slice(output.indexOf('not ok')));
});
