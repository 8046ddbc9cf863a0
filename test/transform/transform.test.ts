import { createRequire } from 'node:module';
import { describe, expect, test } from 'vitest';
import { moduleRegistry } from '../../src/patch/modules/module-registry.js';
import { transform } from '../../src/transform/index.js';
import { effect, program } from '../patch/program.js';

const STYLE = { id: 'a', anonymousName: 'default', ownLine: false };
const output = (code, options = {}) => transform(code, { ...STYLE, ...options })?.toString();
/** The edited code, with no footer, and `$` for the prefix. */
const edited = (code, options = {}) =>
  output(code, options).split('\n;var __megaspy$h')[0].replaceAll('__megaspy$', '$');
const recordOf = (code, name = 'a.js') => {
  program({
    [name]: code,
    'dep.js': 'export const a = 1; export default 2;',
    'dep.cjs': 'exports.a = 1;',
  })(name);
  return moduleRegistry.modules.at(-1).deref();
};

describe('a file is left as it is', () => {
  test.each([
    ['once transformed', output('let a;')],
    ['once skipped', output('let globalThis;')],
    ['where it ends too early', 'function f() {'],
  ])('%s', (_, code) => expect(output(code)).toBeUndefined());

  test("where the runner's parser refuses it too", () => {
    expect(output('let @a;', { parse: () => JSON.parse('') })).toBeUndefined();
  });

  test.each([
    ['let @a;', {}, `its syntax could not be parsed: Unexpected character '@' (1:4)`],
    ['let globalThis;', {}, 'it declares the name globalThis'],
    [
      'return exports;',
      { format: 'module' },
      `its syntax could not be parsed: 'return' outside of function (1:0)`,
    ],
    ['return 1;', {}, `its syntax could not be parsed: 'return' outside of function (1:0)`],
  ])('but for a note of the reason, if it is %s', (code, options, reason) => {
    moduleRegistry.skipped = undefined;
    const [before, note] = output(code, { ...options, id: '*/`' }).split('\n');
    new Function(note)();
    expect([before, /[*`]/.test(note), moduleRegistry.skipped]).toEqual([
      code,
      false,
      [{ id: '*/`', reason }],
    ]);
  });
});

test.each(['return exports;', '\uFEFF#!/bin/node\nexports.a = 1;'])('%j is CommonJS', (code) => {
  expect(output(code)).toContain('"commonJs":');
});

describe('edits', () => {
  test.each([
    [
      'const a = 1; export const b = 2; { const c = 3; }',
      'let   a = 1; export let   b = 2; { const c = 3; }',
    ],
    [`const a = 1; eval('');`, `const a = 1; eval('');`],
    [`const a = 1; x.eval(''); // eval()`, `let   a = 1; x.eval(''); // eval()`],
    ['let z; const a = 1; a++; z = a;', 'let z; let   a = 1; $constant(1).value++; z = a;'],
    [
      'const a = 1; [{ a }, ...a] = []; (a) => (a = 1);',
      'let   a = 1; [{ ["a"]:$constant(0).value }, ...$constant(0).value] = []; (a) => (a = 1);',
    ],
    [
      'const a = 1; ({ [a]: a = a } = {}); for (a in a);',
      'let   a = 1; ({ [a]: $constant(0).value = a } = {}); for ($constant(0).value in a);',
    ],
    ['const a = 1; export default\na;', 'let   a = 1; export{a as default};\n'],
    [
      'const a = 1; var b_default = a; export { b_default as default };',
      'let   a = 1; var b_default = a; export { a as default };',
    ],
    [
      'let a; var b_default = a; export { b_default as default };',
      'let a; var b_default = a; export { b_default as default };',
    ],
    ['export default function f() {}', 'export default function f() {}'],
    ['export default class A {}', 'export default class A {}'],
    [
      'export default (function f() {});',
      'export{$default as default};let $default={"default": (function f() {})}["default"];',
    ],
    ['export default function* () {}', 'export default function*  $default() {}'],
    ['export default 1;', 'export{$default as default};let $default={"default": 1}["default"];'],
    [
      'export\ndefault class {}',
      'export{$default as default};let $default={"default":\n class {}}["default"];',
    ],
    [`const os = require('os');`, `const os =  ($4=(require('os')));`],
    [`import('os'); import(name);`, `$use(import('os'),0); $use(import(name),1);`],
    [
      `import('vitest'); vi.mock(import('./a.js'));`,
      `import('vitest'); vi.mock(import('./a.js'));`,
    ],
    [
      `require('os'); require?.('os').a; require('./a').b; require('vitest').c;`,
      `require('os'); require?.('os').a; require('./a').b; require('vitest').c;`,
    ],
    [
      `o.d = require('x'); new o.d.K(); o?.d.a;`,
      `o.d = $use((require('x')),0); new ($use((o.d),1,1)).K(); o?.d.a;`,
    ],
    [
      'f.bind(a); () => f.bind(a); f.bind(); f?.bind(a);',
      '$derived(($4=f).bind(...$5=[a]),$4,void 0,$5); () => f.bind(a); f.bind(); f?.bind(a);',
    ],
    [
      'promisify(a.b); promisify(() => {}); promisify(a, b);',
      '$derived(promisify(($5=($4=a).b)),$5,$4,void 0); promisify(() => {}); promisify(a, b);',
    ],
    ['(class { a = f.bind(a); })', '(class { a = f.bind(a); })'],
  ])('%s', (code, expected) => expect(edited(code)).toBe(expected));

  test('the added name gets a line of its own where that is asked for', () => {
    expect(edited('export default 1', { ownLine: true, anonymousName: 'x' })).toBe(
      '\nexport{$default as default};let $default={"x":\n 1}["x"];',
    );
  });

  test('an assignment to a spied name reports itself', () => {
    expect(edited('let a, b; b++; [b] = []; a = 1; (b) => b++;', { spiedNames: ['b'] })).toBe(
      'let a, b; $assigned(1)(b++); $assigned(1)([b] = []); a = 1; (b) => b++;',
    );
  });

  test.each([
    ['f(a, { a })', 'f($use(a,0), { ["a"]:$use(a,0) })'],
    ['a.b', '0,({a:$use(a,0,1)}).a.b'],
    ['{ let { b } = a, c = a }', '{ let { b } = ({a:$use(a,0,1)}).a, c = ({a:$use(a,0)}).a }'],
    ['f(a())', 'f((0,{a:$callable($use(a,0),0)}.a)())'],
    ['f(a?.())', 'f((0,{a:$use(a,0)}.a)?.())'],
    ['f(a[b]())', 'f(({a:$use(a,0,1)}).a[b]())'],
    ['(a) => a', '(a) => a'],
    [`export * as a from './b.js'`, `export * as a from './b.js'`],
    ['vi.mock(); f(a?.())', 'vi.mock(); f((0,{a:$method($use(a,0),1)}.a)?.())'],
    ['vi.fn(); f(a?.())', 'vi.fn(); f((0,{a:$use(a,0)}.a)?.())'],
  ])('of an import in %s', (code, expected) => {
    const head = `import { a } from 'pkg'; `;
    expect(edited(head + code)).toBe(head + expected);
  });

  test.each([
    `import { a } from 'vitest'; f(a);`,
    `import { expect } from './fixtures.js'; f(expect);`,
    `import { vi } from 'fixtures'; f(vi);`,
  ])('spare %s', (code) => expect(edited(code)).toBe(code));
});

describe('a check', () => {
  const inTest = (code) => edited(`import 'megaspy';${code}`).slice(`import 'megaspy';`.length);
  const DISCARDED = '$discarded((m),"called",true).called()';

  test.each([
    '#;',
    'await #;',
    '!#;',
    'a && #;',
    'a, #;',
    'a ? # : #;',
    'p.then(() => #);',
    'rows.forEach(function () { if (a) return #; return; });',
    'afterEach(() => #);',
  ])('is discarded in %s', (form) => {
    expect(inTest(form.replaceAll('#', 'm.called()'))).toBe(form.replaceAll('#', DISCARDED));
  });

  test.each([
    'a = m.called();',
    'void m.called();',
    'm.called() && a;',
    'm.other();',
    'a?.m.called();',
    'expect(m.called());',
    'rows.map(() => m.called());',
    'rows.forEach(() => { () => m.called(), 0; });',
    `t('', (t) => m.called());`,
    'waitFor(...a);',
  ])('is used in %s', (code) => expect(inTest(code)).toBe(code));

  test.each([
    ['m?.called;', '$discarded((m),"called",false)?.called;'],
    ['assert(m.called);', 'assert($discarded((m),"called",false).called);'],
    ['m.verify(1).once;', '$discarded((m),"verify",true).verify(1).once;'],
    ['waitFor(f);', 'waitFor($polled((f)));'],
    [
      `it.each([])('', () => m.read());`,
      `it.each([])('', () => $returned((m),"read",true,it).read());`,
    ],
    [
      "it.each``('', () => m.read());",
      `it.each\`\`('', () => $returned((m),"read",true,it).read());`,
    ],
    [`t.test('', (t) => m.read());`, `t.test('', (t) => $returned((m),"read",true,t).read());`],
    [
      `import * as v from 'vitest'; v.it('', () => m.read);`,
      `import * as v from 'vitest'; v.it('', () => $returned((m),"read",false,v.it).read);`,
    ],
    [
      `import { afterAll as end } from 'vitest'; end(() => m.called());`,
      `import { afterAll as end } from 'vitest'; end(() => ${DISCARDED});`,
    ],
  ])('is watched in %s', (code, expected) => expect(inTest(code)).toBe(expected));

  test.each([
    `import 'megaspy';`,
    `import { test as check } from './fixtures.js';`,
    `for (const n of [1]) it(n, () => {});`,
    `await import('node:test'); // suite`,
    `require('megaspy');`,
    `tools.Mega(a);`,
  ])('is watched in a file that says %s', (code) =>
    expect(edited(`${code}\nm.called();`)).toContain(DISCARDED),
  );

  test.each([
    `// We expect vitest here.`,
    `const expect = 'Mega'; parser.expect(expect);`,
    `import 'vitest-like';`,
  ])('is not watched in a file that says %s', (code) =>
    expect(edited(`${code}\nm.called(); waitFor(f);`)).toContain('\nm.called(); waitFor(f);'),
  );
});

describe('a call of patch', () => {
  const written = (code) => JSON.parse(/\{"text".*?\}/.exec(edited(code))?.[0] ?? 'null');

  test.each([
    ['let z, a; patch(a);', { text: 'a', binding: 1 }],
    [`import z, { a } from 'pkg'; patch.spy(a);`, { text: 'a', import: 1 }],
    ['patch(a);', { text: 'a', global: true }],
    ['(a) => patch(a);', { text: 'a' }],
    ['patch(a?.b);', { text: 'a?.b', global: true, depth: 1 }],
    ['let a; patch(a.b[c]);', { text: 'a.b[c]', depth: 2 }],
    ['patch(import.meta.env.MODE);', { text: 'import.meta.env.MODE', depth: 1 }],
    ['class K { #a; f() { patch(this.#a.b); } }', { text: 'this.#a.b', depth: 1 }],
    [`const _a = require('./a'); patch(_a.total);`, { text: 'total', import: 1, depth: 1 }],
    [`const _a = require('./a'); patch(_a.default);`, { text: '_a.default', import: 1, depth: 1 }],
    ['patch(f());', null],
    ['patch(a?.f().b);', null],
    ['patch();', null],
  ])('%s says how its argument was written', (code, expected) =>
    expect(written(code)).toEqual(expected),
  );

  test.each([
    [`import { patch as swap } from 'other';`, true],
    [`import * as all from 'megaspy'; const swap = all.patch;`, true],
    [`import { swap } from './fixtures.js'; it;`, true],
    ['const swap = patch;', true],
    ['const { tools: { patch: swap } } = it;', true],
    ['let swap; it;', true],
    [`import { swap } from './fixtures.js';`, false],
    [`import { swap } from 'other'; it;`, false],
    ['const { other: swap } = it;', false],
    ['function swap() {} it;', false],
    ['let swap;', false],
    ['it;', false],
  ])('may go by another name after %s: %s', (head, expected) => {
    expect(written(`${head} swap(a);`) !== null).toBe(expected);
  });
});

describe("a module's record", () => {
  test('lists its names, and which are copies', () => {
    const record = recordOf(
      `import { a } from './dep.js'; const b = a, c = 1, { d } = {}, e = Math.PI; let f; function g() {}`,
    );
    expect([
      record.names,
      record.copies,
      record.isTest,
      record.mocksModules,
      record.commonJs,
    ]).toEqual([['b', 'c', 'd', 'e', 'f', 'g'], [0, 2, 3, 4], false, false, undefined]);
  });

  test('lists its imports, with what it passes on', () => {
    const record = recordOf(`import two, { a } from './dep.js'; import * as old from './dep.cjs';
      export { a as b }; export { sep as s } from 'node:path'; export * from './dep.js';`);
    expect(record.imports).toEqual([
      { source: './dep.js', name: 'default', foreign: false },
      { source: './dep.js', name: 'a', foreign: false, exportedAs: 'b' },
      { source: './dep.cjs', name: '*', foreign: true },
      { source: 'node:path', name: 'sep', foreign: true, exportedAs: 's' },
    ]);
    expect([record.imported(0), record.imported(1), record.imported(3)]).toEqual([2, 1, '/']);
  });

  test('says which names are exports of a CommonJS file', () => {
    const record = recordOf(
      `exports.x = exports.y = void 0; exports.__esModule = true; const b = 1; exports.c = b; exports.d = Math.PI;`,
      'a.cjs',
    );
    expect([record.names, record.copies, record.commonJs]).toEqual([
      ['b', 'd', 'exports'],
      [1],
      {
        exports: 2,
        links: [
          { index: 0, key: 'c' },
          { index: 1, key: 'd' },
        ],
        wholes: [],
      },
    ]);
  });

  test('has the exports of a default that a compiler has named', () => {
    const record = recordOf('const N = 1; var _default = (0, N); exports.a = 2;', 'a.cjs');
    const linked = record.commonJs.links.map(({ index, key }) => `${record.names[index]} ${key}`);
    expect(linked).toEqual(['_default default', 'N default', 'a a']);
  });

  test('has no exports where the file declares `module`', () => {
    expect(output('var module = {}; exports.a = 1;')).not.toContain('"commonJs"');
  });
});

test.each(['function () {}', 'class {}', '() => {}'])(
  'a default export %s keeps its name, and can be patched',
  (code) => {
    const seen = effect(
      { 'a.js': `export default ${code}` },
      `import a from './a.js'; const real = a.name;`,
      `patch(a, mock.fn())`,
      '[real, a.name === real]',
    );
    expect(seen).toEqual([
      ['default', true],
      ['default', false],
    ]);
  },
);

describe.each([
  [
    'an import',
    'js',
    `import os from 'node:os'; import * as ns from './dep.js'; import { x, missing, arrow, config } from './dep.js'; export const seen =`,
  ],
  [
    'what is required',
    'cjs',
    `const os = require('node:os'), ns = require('dep'), { x, missing, arrow, config } = require('dep'); exports.seen =`,
  ],
])('a failed call of %s', (_, extension, head) => {
  const VALUES = `const x = 1, missing = undefined, arrow = () => {};
    const config = { a: {}, reads: 0, get counted() { this.reads++; return () => this.reads; } };`;
  const CALLS = [
    ...['x()', 'new x()', 'new x', 'x`a`', '(0, x)()', 'new arrow()', 'missing()', 'missing.a()'],
    ...['ns.x()', 'new ns.x()', 'ns.x`a`', 'ns.config.a.b()', 'config.nope()', 'new config.a.b()'],
    ...['os.nope()', '(0, os.nope)()', 'x(order.push(1))', 'order.length', 'config.counted()'],
  ];

  test('reads as it does with no transform', () => {
    const main = `${head} ((order) => [${CALLS.map((call) => `() => ${call}`).join(',\n')}].map((call) => {
      try { return call(); } catch (error) { return error.message + /:\\d+(?=:\\d+)/.exec(error.stack); }
    }))([]);`;
    const dep = `${VALUES} export { x, missing, arrow, config };`;
    const pkg = `${VALUES} module.exports = { x, missing, arrow, config };`;
    const load = program({
      [`main.${extension}`]: main,
      'dep.js': dep,
      'node_modules/dep/index.js': pkg,
      [`plain/main.${extension}`]: main,
      'plain/dep.js': dep,
      'plain/node_modules/dep/index.js': pkg,
    });
    const { seen } = load(`main.${extension}`);
    expect(seen).toEqual(load(`plain/main.${extension}`).seen);
    expect(seen[0]).toBe('x is not a function:1');
  });
});

const { parse } = createRequire(import.meta.url)('cjs-module-lexer');

test.each([
  `module.exports = require('./a');`,
  `module.exports = { ...require('./a'), ...require('pkg'), b };`,
  `const { a, b } = require('pkg'); module.exports = { a, b, c: a };`,
  `var _a = _interopRequireWildcard(require('pkg')); exports.own = 1;`,
  `__exportStar(require('pkg'), exports); exports.own = 1;`,
  `var _a = require('pkg'); Object.defineProperty(exports, 'a', { enumerable: true, get: function () { return _a.a; } });`,
  `var _a = require('./a'); Object.keys(_a).forEach(function (key) { if (key === 'default' || key === '__esModule') return; exports[key] = _a[key]; });`,
])('cjs-module-lexer finds the same exports in %s', (code) => {
  const options = { id: 'a.js', format: 'commonjs', anonymousName: 'default', ownLine: true };
  const before = parse(code);
  expect([...before.exports, ...before.reexports]).not.toEqual([]);
  const after = parse(transform(code, options).toString());
  expect([after.exports.sort(), after.reexports]).toEqual([
    before.exports.sort(),
    before.reexports,
  ]);
});
