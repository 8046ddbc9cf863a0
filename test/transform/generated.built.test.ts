import { expect, test } from 'vitest';
import { transform } from '../../src/transform/index.js';
import { project, writeFiles } from '../support/project.js';
import { fc } from '../properties/settings.js';
import { VARIANTS } from '../support/variants.js';

// `main.js` and `dep.js` import each other, and both log what they see and what is thrown.
const DEP = `
  import * as main from './main.js';
  export let live = 0;
  export const bump = () => ++live;
  export function self() { return typeof this; }
  export class Base { static Inner = class { n = 1; }; }
  export { self as 'a b' };
  export const tag = (parts) => parts[0];
  export default { n: 5, method() { return this.n; } };
  for (const key of ['a', 'f', 'default']) {
    try { log(typeof main[key] === 'function' ? typeof main[key]() : main[key]); } catch (error) { log(error.name); }
  }`;
const IMPORTS = `import whole, { live, bump, self, Base, tag, live as é } from './dep.js'; import * as ns from './dep.js';`;

const name = fc.constantFrom('a', 'b', 'c', 'f', 'K', 'live', 'é', 'bump');
const { expression } = fc.letrec((tie) => {
  const inner = tie('expression');
  return {
    expression: fc.oneof(
      { maxDepth: 3 },
      name,
      fc.constantFrom(
        '1',
        'bump()',
        'self()',
        'self?.()',
        'ns.self()',
        'whole.method()',
        'tag`t`',
        'new Base().constructor.name',
        'new ns.Base.Inner().n',
        'new Base.Inner',
        '(bump)()',
        'bump ()',
        'f.name',
        'bump.bind(null, 1).length',
        '(whole).method.bind((whole), ...[1],)()',
        'promisify(bump).name',
        'waitFor(() => live)',
        'K.name',
        `typeof import('./dep.js').then`,
      ),
      fc
        .tuple(name, fc.constantFrom('=', '+=', '||=', '??=', '&&='), inner)
        .map(([n, op, e]) => `(${n} ${op} ${e})`),
      name.map((n) => `${n}++`),
      name.map((n) => `typeof ${n}`),
      name.map((n) => `({ ${n} }).${n}`),
      fc.tuple(name, inner).map(([n, e]) => `({ ${n} = ${e}, [${e}]: {} = 0 } = {})`),
      fc.tuple(name, inner).map(([n, e]) => `([...${n}] = [${e}])`),
      fc.tuple(name, inner).map(([n, e]) => `((${n}) => ${e})(7)`),
      fc.tuple(name, inner).map(([n, e]) => `(function () { { var ${n}; } return ${e}; })()`),
      fc.tuple(name, inner).map(([n, e]) => `(function (p = ${e}) { var ${n}; return p; })()`),
      fc.tuple(name, inner).map(([n, e]) => `(function ${n}() { return ${e}; })()`),
      inner.map((e) => `new (class extends Base { field = ${e} })().field`),
      inner.map((e) => `patch(${e})`),
      inner.map((e) => `[${e}, ${e}]`),
    ),
  };
});

const statement = fc.oneof(
  expression.map((e) => `attempt(() => ${e});`),
  expression.map((e) => `attempt(() => { log(0)\nbump()\nself.call(1)\nchecks.read(${e})\n})`),
  fc.tuple(name, expression).map(([n, e]) => `attempt(() => { for (${n} of [1]) log(${e}); });`),
  fc
    .tuple(name, expression)
    .map(([n, e]) => `attempt(() => { for (const ${n} of [1]) log(${e}); });`),
  fc
    .tuple(name, expression)
    .map(([n, e]) => `attempt(() => { try { throw 2; } catch (${n}) { return ${e}; } });`),
  fc
    .tuple(name, expression)
    .map(([n, e]) => `attempt(() => { switch (${n}) { default: let ${n} = 3; return ${e}; } });`),
  fc.constantFrom(
    'await 0;',
    `{ const { sep: live } = await import('node:path'); bump(); log(live); }`,
    `attempt(() => eval('b = 1'));`,
  ),
);

const declarations = fc.tuple(
  fc.constantFrom(
    'export const a = 1;',
    'export let a = 1\n',
    'const a = 0; export { a };',
    'export var a = null;',
  ),
  fc.constantFrom(
    'const b = 2, c = [b];',
    'export const { b, c = () => {} } = { b: 2 };',
    'const [b, ...c] = [1, 2]\n',
  ),
  fc.constantFrom(
    'export function f() { return 1; }',
    'export const f = () => 1;',
    'export const f = function () {};',
  ),
  fc.constantFrom('class K { static n = K.name; }', 'export const K = class {};'),
  fc.constantFrom(
    '',
    `export * as all from './dep.js';`,
    `export { sep, default as path } from 'node:path'\n`,
    `export * from 'node:querystring';`,
  ),
  fc.constantFrom(
    '',
    'export default function () {}',
    'export default async function* /* ( */ () {};',
    'export default class {}\n',
    'export\ndefault () => 1\n',
    'export default (function () {});',
    'export default (1, 2);',
    'export default { a: 1 };',
    'export default function named() {}',
    'export default live;',
    'const z = 1; export default z\n',
    'export default class extends Base {};',
  ),
);

// Each form of `import` and `export`. Those that give a name go on to use it.
const modules = fc.subarray([
  `import './dep.js';`,
  `import {} from './dep.js'\n`,
  `import d1 from './dep.js'; log(d1.n);`,
  `import d2, * as n2 from './dep.js'; log([d2.n, n2.live]);`,
  `import { default as d3, "live" as l3, 'a b' as spaced, } from './dep.js'; log([d3.n, l3, spaced()]);`,
  `import json from './data.json' with { type: 'json' }; log(json.n);`,
  `import * as twice from './dep.js'; export * as twice from './dep.js'; log(twice.live);`,
  `import { sep as passed } from 'node:path'; export { passed, passed as "passed on" };`,
  `import * as os from 'node:os'; export { os }; export * as "all of os" from 'node:os';`,
  `export {};`,
  `export {} from 'node:path';`,
  `export { live as ns, bump as Base, "a b" as "c d", default as whole } from './dep.js';`,
  `export { "EOL" as "line end" } from 'node:os'\n`,
  `export { default as data } from './data.json' with { type: 'json' };`,
  `export * as tag from './data.json' with { type: 'json' };`,
  `export async function* generate() {}`,
  `export class Exported extends Base {}`,
  `export var [v1, { v2 = live }] = [1, {}], v3;`,
  `export let unset;`,
  `log(typeof import.meta.url);`,
  `log((await import('./data.json', { with: { type: 'json' } })).default.n);`,
  `{ const { default: { n }, ...rest } = await import(\`./\${'data'}.json\`, { with: { type: 'json' } }); log([n, rest]); }`,
  `log(await import('node:path',).then(({ sep: live }) => live));`,
]);

const program = fc
  .tuple(declarations, modules, fc.array(statement, { minLength: 3, maxLength: 8 }))
  .chain((parts) => fc.shuffledSubarray(parts.flat(), { minLength: parts.flat().length }))
  .map((lines) => `${IMPORTS} typeof expect;\n${lines.join('\n')} // last`);

const HARNESS = `
  import { inspect } from 'node:util';
  import { patch as realPatch } from 'megaspy';
  let seen;
  Object.assign(globalThis, {
    log: (value) => seen.push(inspect(value)),
    attempt(body) {
      try { log(body()); } catch (error) { log(error.name + (/constant/.test(error.message) ? error.message : '')); }
    },
    patch: (value) => value,
    promisify: (fn) => fn,
    waitFor: (fn) => fn(),
    checks: { read: (value) => log(value) },
  });
  const results = [];
  for (const folder of process.argv.slice(2)) {
    seen = [];
    try {
      log(Object.entries(await import('./' + folder + '/main.js')).map(([key, it]) => [key, typeof it, it?.name]));
    } catch (error) { log(error.name); }
    results.push(seen);
    // From the second module on, the swapping of imports is switched on too.
    if (results.length === 2) realPatch(atob);
  }
  console.log(JSON.stringify(results));`;

test('any generated module behaves the same with and without the transform', () => {
  const programs = fc.sample(program, fc.readConfigureGlobal().numRuns / (VARIANTS ? 1 : 3));
  const app = project({ 'harness.js': HARNESS });
  const rewritten = (code, id) =>
    transform(code, { id, anonymousName: 'default', ownLine: false }).toString();
  programs.forEach((code, i) =>
    writeFiles(app.folder, {
      [`off${i}/main.js`]: code,
      [`off${i}/dep.js`]: DEP,
      [`off${i}/data.json`]: '{ "n": 1 }',
      [`on${i}/data.json`]: '{ "n": 1 }',
      [`on${i}/main.js`]: rewritten(code, `main${i}`),
      [`on${i}/dep.js`]: rewritten(DEP, `dep${i}`),
    }),
  );
  const { output } = app.node([
    '--no-warnings',
    'harness.js',
    ...programs.flatMap((_, i) => [`off${i}`, `on${i}`]),
  ]);
  const results = JSON.parse(output);
  programs.forEach((code, i) => {
    const [off, on] = results.slice(2 * i, 2 * i + 2);
    // Assigning to an exported constant before its declaration is a ReferenceError by the standard,
    // as it is after the transform; V8 throws its TypeError there instead.
    const standard = off.map((seen, n) =>
      /constant/.test(seen) && on[n] === "'ReferenceError'" ? on[n] : seen,
    );
    expect(on, code).toEqual(standard);
    expect(rewritten(code, 'id').split('\n').length).toBe(code.split('\n').length + 2);
  });
  expect(results.filter((seen) => seen.at(-1).startsWith('[')).length).toBeGreaterThan(
    programs.length,
  );
});
