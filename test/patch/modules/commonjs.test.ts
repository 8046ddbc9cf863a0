import os from 'node:os';
import { transformSync } from 'esbuild';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { effect, refusal, testFile } from '../program.js';

describe('a required built-in is patched where it is held', () => {
  const HEAD = `const os = require('node:os'), app = require('./app.cjs');`;
  const START = `patch(os.hostname, 'home'), patch(os.EOL, '|')`;
  const OS = `require('node:os')`;
  const SEEN = `exports.seen = () => [os.hostname(), os.EOL];`;
  const NAMES = `exports.seen = () => [hostname(), EOL];`;

  test.each([
    ['as an import', `const os = ${OS}; ${SEEN}`],
    ['destructured', `const { hostname, EOL } = require('os'); ${NAMES}`],
    ['as members', `const hostname = ${OS}.hostname, EOL = ${OS}['EOL']; ${NAMES}`],
    ['assigned later', `var hostname, EOL; hostname = ${OS}.hostname; EOL = ${OS}.EOL; ${NAMES}`],
    ['in a global', `try { os = ${OS}; } catch {} var os; ${SEEN}`],
    [
      'with a stand-in',
      `let hostname, EOL = null; try { ({ hostname, EOL } = ${OS}); } catch { EOL = 1; } ${NAMES}`,
    ],
    ['with defaults', `{ const { hostname = 0, EOL = 0 } = ${OS}; ${NAMES} }`],
    [
      'as the rest',
      `{ const { arch, ...os } = ${OS}; exports.seen = () => [os.hostname(), '' + ${OS}.EOL]; }`,
    ],
    [
      'through aliases',
      `{ const a = ${OS}, b = a, { hostname: c, EOL } = b, hostname = c; ${NAMES} }`,
    ],
    ['by a template', 'const os = require(`node:os`);' + SEEN],
    ['by a computed name', `const os = require('o' + 's'); ${SEEN}`],
    ['by module.require', `const os = module.require('node:os'); ${SEEN}`],
    ['by a branch', `const os = exports ? ${OS} : {}; ${SEEN}`],
    ['by the other branch', `const os = !exports ? {} : (0, ${OS}) || {}; ${SEEN}`],
    ['by a chain of assignments', `let a; const os = (a = ${OS}); ${SEEN}`],
    ['as a default value', `((os = ${OS}) => { ${SEEN} })();`],
    [
      'as a parameter',
      `(function (factory) { factory(1, ${OS}); })(function (_, os) { ${SEEN} });`,
    ],
    [
      'through a renamed require',
      `(function (load) { const os = load('os'); ${SEEN} }).call(this, require);`,
    ],
    ['as a result', `function get() { return ${OS}; } const os = get(); ${SEEN}`],
    ["as an arrow's result", `const get = (name) => require(name); const os = get('os'); ${SEEN}`],
    [
      'in a field',
      `const deps = { os: ${OS} }; exports.seen = () => [deps.os.hostname(), deps.os.EOL];`,
    ],
    [
      'in an assigned field',
      `const deps = {}; deps.system = ${OS}; const os = deps.system; ${SEEN}`,
    ],
    [
      "in a class's field",
      `exports.seen = new (class { os = ${OS}; f = () => [this.os.hostname(), this.os.EOL]; })().f;`,
    ],
    ['on the spot', `exports.seen = () => [${OS}.hostname(), ${OS}.EOL];`],
    [
      "behind Babel's helper",
      `const _interopRequireDefault = (value) => ({ default: value });
      { const _os = _interopRequireDefault(${OS}); exports.seen = () => [_os.default.hostname(), _os.default.EOL]; }`,
    ],
    [
      "behind swc's helper",
      `const _interop_require_wildcard = { _: (value) => value };
      const os = (0, _interop_require_wildcard._)(${OS}); ${SEEN}`,
    ],
  ])('%s', (_, code) => {
    expect(effect({ 'app.cjs': code }, HEAD, START, 'app.seen()')).toEqual([
      [os.hostname(), os.EOL],
      ['home', '|'],
    ]);
  });

  test.each([
    `import { createRequire as make } from 'node:module'; const load = make(import.meta.url);`,
    `import module from 'node:module'; const load = module.createRequire(import.meta.url);`,
  ])('after %s', (head) => {
    const app = `${head} const { hostname, EOL } = load('os'); export const seen = () => [hostname(), EOL];`;
    const imports = `import os from 'node:os'; import { seen } from './app.js';`;
    expect(effect({ 'app.js': app }, imports, START, 'seen()')[1]).toEqual(['home', '|']);
  });

  test.each([
    ['another value was assigned', `let end = ${OS}.EOL; end = ${JSON.stringify(os.EOL)};`],
    ['it came by a branch', `const end = exports ? ${JSON.stringify(os.EOL)} : ${OS}.EOL;`],
    ['its source was assigned', `let a = ${OS}.EOL; a = ${JSON.stringify(os.EOL)}; const end = a;`],
  ])('but an equal value is not taken for the constant where %s', (_, code) => {
    const files = { 'app.cjs': `${code} exports.seen = () => end;` };
    expect(effect(files, HEAD, START, 'app.seen()')).toEqual([os.EOL, os.EOL]);
  });

  test('a test keeps the copies that its functions make, to call through', () => {
    const start = `(() => { const { hostname } = ${OS}; return patch(os.hostname, () => hostname() + '!'); })()`;
    expect(effect({ 'app.cjs': '' }, HEAD, start, 'os.hostname()')[1]).toBe(`${os.hostname()}!`);
  });

  test("a test's own variable names the export", () => {
    const files = { 'app.cjs': `const { hostname } = ${OS}; exports.seen = () => hostname();` };
    const start = `(() => { const inner = ${OS}; return patch(inner.hostname, 'home'); })()`;
    expect(effect(files, HEAD, start, '[app.seen(), os.hostname()]')[1]).toEqual(['home', 'home']);
  });
});

describe("a constant of the user's", () => {
  const READER = `const { MAX, OTHER } = require('./barrel.cjs'), all = require('./barrel.cjs');
    { const { MAX: inner } = require('./a.cjs'); exports.seen = () => [MAX, all.MAX, inner, all.max(), OTHER]; }`;
  const FORMS = [
    `const MAX = 3, OTHER = 3; module.exports = { MAX, OTHER, max: () => MAX };`,
    `const LIMIT = 3; exports.MAX = LIMIT; exports.OTHER = 3; exports.max = () => LIMIT;`,
    `const LIMIT = (exports.MAX = 3); exports.OTHER = 3; exports.max = () => LIMIT;`,
    `(module.exports['MAX'] = 3), (exports.OTHER = 3); exports.max = () => exports.MAX;`,
    `module.exports = { MAX: 3, OTHER: 3, max: () => module.exports.MAX };`,
  ];
  const BARRELS = [
    `module.exports = require('./a.cjs');`,
    `module.exports = { ...require('./a.cjs') };`,
    `const { MAX, OTHER, max } = require('./a.cjs'); module.exports = { MAX, OTHER, max };`,
    `const a = require('./a.cjs'); exports.MAX = a.MAX; exports.OTHER = a.OTHER; exports.max = a.max;`,
  ];
  const NAMED = [
    [`const a = require('./a.cjs');`, 'a.MAX'],
    [`const { MAX } = require('./a.cjs');`, 'MAX'],
    [`const barrel = require('./barrel.cjs');`, 'barrel.MAX'],
  ];
  const seen = (a, barrel, [head, name]) =>
    effect(
      { 'a.cjs': a, 'barrel.cjs': barrel, 'reader.cjs': READER },
      `${head} const { seen } = require('./reader.cjs');`,
      `patch(${name}, 9)`,
      `[${name}, ...seen()]`,
    )[1];
  const PATCHED = [9, 9, 9, 9, 9, 3];

  test.each(FORMS)('exported by %s', (a) => expect(seen(a, BARRELS[1], NAMED[0])).toEqual(PATCHED));
  describe.each(NAMED)('named after %s', (...named) => {
    test.each(BARRELS)('passed on by %s', (barrel) =>
      expect(seen(FORMS[0], barrel, named)).toEqual(PATCHED),
    );
  });

  test("is not taken for a barrel's own of the same name", () => {
    const files = {
      'a.cjs': 'exports.MAX = 3;',
      'b.cjs': `const a = require('./a.cjs'); exports.MAX = 3;`,
    };
    const head = `const a = require('./a.cjs'), b = require('./b.cjs');`;
    expect(effect(files, head, 'patch(a.MAX, 9)', '[a.MAX, b.MAX]')[1]).toEqual([9, 3]);
  });

  test('is found behind the getters of a barrel', () => {
    const barrel = `const a = require('./a.cjs'); Object.defineProperty(exports, 'LIMIT', { get: () => a.MAX });`;
    const files = { 'a.cjs': FORMS[0], 'barrel.cjs': barrel };
    const head = `const a = require('./a.cjs'), barrel = require('./barrel.cjs');`;
    expect(
      effect(files, head, 'patch(barrel.LIMIT, 9)', '[barrel.LIMIT, a.max(), a.OTHER]')[1],
    ).toEqual([9, 9, 3]);
  });

  test('is followed into a name that is assigned once, and into no other', () => {
    const reader = `let once, twice; once = require('./a.cjs').MAX; twice = require('./a.cjs').MAX; twice = 3;
      exports.seen = () => [once, twice];`;
    const head = `const a = require('./a.cjs'), { seen } = require('./reader.cjs');`;
    expect(
      effect({ 'a.cjs': FORMS[0], 'reader.cjs': reader }, head, 'patch(a.MAX, 9)', 'seen()')[1],
    ).toEqual([9, 3]);
  });

  test('is patched through the import of an ES module', () => {
    const head = `import { MAX, max } from './a.cjs';`;
    const a = `const MAX = 3; exports.MAX = MAX; exports.max = () => MAX;`;
    expect(effect({ 'a.cjs': a }, head, 'patch(MAX, 9)', '[MAX, max()]')[1]).toEqual([9, 9]);
  });

  test('is right during and after the patch in a file that loads meanwhile', () => {
    const late = `const { MAX, max } = require('./a.cjs'); exports.MAX = MAX; exports.seen = () => [MAX, exports.MAX, max()];`;
    const { start, load } = testFile(
      { 'a.cjs': FORMS[0], 'late.cjs': late },
      NAMED[0][0],
      'patch(a.MAX, 9), patch(a.max, 8)',
    );
    const handles = start();
    expect(load('late.cjs').seen()).toEqual([9, 9, 8]);
    for (const handle of handles) handle.stop();
    expect(load('late.cjs').seen()).toEqual([3, 3, 3]);
  });
});

describe('a file that exports a bare constant', () => {
  const files = {
    'lib/five/index.cjs':
      'const five = 5; module.exports = five; globalThis.readFive = () => five;',
    'other.cjs': 'module.exports = 5;',
    'on.cjs': `module.exports = require('./lib/five/index.cjs');`,
    'lib/reader.cjs': `const five = require('./five/index.cjs'), on = require('../on.cjs'), other = require('../other.cjs');
      { const inner = require('./five/index.cjs'); exports.seen = () => [five, on, inner, readFive(), other]; }`,
  };

  test.each([
    `const five = require('./lib/five/index.cjs'), reader = require('./lib/reader.cjs');`,
    `import five from './lib/five/index.cjs'; import reader from './lib/reader.cjs';`,
  ])('after %s', (head) => {
    expect(effect(files, head, 'patch(five, 9)', '[five, ...reader.seen()]')[1]).toEqual([
      9, 9, 9, 9, 9, 5,
    ]);
  });
});

describe.each([
  ['esbuild', (code) => transformSync(code, { format: 'cjs' }).code],
  [
    'tsc',
    (code) =>
      ts.transpile(code, { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022 }),
  ],
])("%s's output", (_, compile) => {
  const files = {
    'five.cjs': 'module.exports = 5;',
    'a.cjs': compile(
      `export const MAX = 3, OTHER = 3; export const max = () => MAX; export default MAX;`,
    ),
    'barrel.cjs': compile(`export * from './a.cjs';`),
    'late.cjs': compile(`import five from './five.cjs'; export const seen = () => five;`),
  };
  const run = (imports, start, read) => {
    const main = `import { patch } from 'megaspy'; ${imports}
      export const start = () => ${start}, read = () => ${read};`;
    const { load } = testFile({ ...files, 'compiled.cjs': compile(main) }, '', '');
    return { ...load('compiled.cjs'), load };
  };
  const during = (...parts: [string, string, string]) => {
    const { start, read } = run(...parts);
    const [before, handle, seen] = [read(), start(), read()];
    handle.stop();
    expect(read()).toEqual(before);
    return seen;
  };

  test('a constant through a barrel, and its default export', () => {
    const imports = `import { MAX, OTHER, max } from './barrel.cjs'; import limit from './a.cjs';`;
    expect(during(imports, 'patch(MAX, 9)', '[MAX, max(), limit, OTHER]')).toEqual([9, 9, 9, 3]);
  });

  test('a function, under the name that was written', () => {
    const { start, read } = run(`import { max } from './barrel.cjs';`, 'patch(max, 7)', 'max()');
    const handle = start();
    expect([read(), handle.calls[0].path]).toEqual([7, 'max']);
  });

  test.each([`import os from 'node:os';`, `import * as os from 'node:os';`])(
    'a built-in after %s',
    (imports) => {
      expect(during(imports, `patch(os.EOL, '|')`, 'os.EOL')).toBe('|');
      expect(during(imports, `patch(os.hostname, 'home')`, 'os.hostname()')).toBe('home');
    },
  );

  test('a bare constant, also for a file that loads meanwhile', () => {
    const { start, read, load } = run(`import five from './five.cjs';`, 'patch(five, 9)', 'five');
    const handle = start();
    expect([read(), load('late.cjs').seen()]).toEqual([9, 9]);
    handle.stop();
    expect([read(), load('late.cjs').seen()]).toEqual([5, 5]);
  });
});

describe('a required module as a whole', () => {
  const files = {
    'a.cjs': `exports.f = () => 'real'; exports.N = 1;`,
    'b.cjs': `const { f } = require('./a.cjs'); exports.seen = () => f();`,
  };

  test('gets a mock of each function', () => {
    const head = `const a = require('./a.cjs'), b = require('./b.cjs');`;
    const start = `(() => { const handle = patch(a); Mega(a.f).returns('fake'); return handle; })()`;
    expect(effect(files, head, start, '[b.seen(), a.N]')[1]).toEqual(['fake', 1]);
  });

  test('cannot be given a value if it is a package', () => {
    expect(refusal({}, `const os = require('os');`, 'patch(os, {})')).toBe(
      'Cannot replace os as a whole: each file has its own copy of the module. Patch its exports, as in patch(os.key, value).',
    );
  });

  test.each([
    ['an instance', `module.exports = new (class Db { find() { return 'real'; } })();`],
    ['a class', `module.exports = class Db { static find() { return 'real'; } };`],
  ])('that is %s has properties, not exports', (_, code) => {
    for (const file of ['./db.cjs', 'db']) {
      const all = {
        'db.cjs': code,
        'node_modules/db/index.js': code,
        'plain/use.cjs': 'module.exports = (db) => db.find();',
      };
      const head = `const db = require('${file}'), use = require('./plain/use.cjs');`;
      expect(effect(all, head, `patch(db.find, 'fake')`, 'use(db)')).toEqual(['real', 'fake']);
    }
  });
});
