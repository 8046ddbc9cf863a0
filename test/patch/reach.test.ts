// What a patch by reference refuses or warns of, and what it makes of modules that load meanwhile.
import { describe, expect, test } from 'vitest';
import { currentLifetime, takeFailures } from '../../src/lifetime/lifetime.js';
import { effect, refusal, testFile, warningsOf, withoutFolder } from './program.js';

const files = {
  'a.js': `export const f = () => 'real', N = 3, box = { inner: { n: 1 }, none: null, get fresh() { return { a: { n: 1 } }; } };`,
  'constants.js': 'export const N = 3;',
  'plain/a.js': `export const f = () => {}, N = 3;`,
};
const NOT_DECLARED = `no module that the plugin has transformed declares it. Check the plugin's include and exclude. A constant cannot be patched in a JSON file or in a mocked module, and a package's must be imported from the package itself.`;

test.each([
  [`import { f } from './plain/a.js';`, 'patch(f)', `Cannot patch f: ${NOT_DECLARED}`],
  [`import { N } from './plain/a.js';`, 'patch(N, 1)', `Cannot patch N: ${NOT_DECLARED}`],
  [
    '',
    'patch(function lone() {})',
    `Cannot patch lone: no module-level name, import or global holds it. Pass it to the code under test, move it to the top level of its module, or use patch.object(owner, 'key').`,
  ],
  [
    '',
    'patch(3, 1)',
    `Cannot patch 3: a bare value does not say which constant it came from. Write the module-level or imported name directly in the call, as in patch(MAX_RETRIES, 0); or use patch.object(owner, 'key').`,
  ],
  [
    `import { box } from './a.js'; const { n } = box.inner;`,
    'patch(n, 2)',
    'Cannot patch n: it is a copy, so patching it would change nothing else. Import the constant and patch that, or patch the property that it was read from.',
  ],
  [
    `import { box } from './a.js';`,
    'patch(box.none.n, 2)',
    `Cannot patch box.none.n: its 'none' is null, not an object. Patch that instead.`,
  ],
  [
    `import { box } from './a.js';`,
    `patch(box.fresh['a'].n, 2)`,
    `Cannot patch box.fresh['a'].n: box.fresh gives a new object each time that it is read, so the code would never see the patched one. Use patch(box.fresh), and stub the member on that mock.`,
  ],
  [
    `import * as all from './constants.js';`,
    'patch(all)',
    'Cannot patch all: the module exports no function or class. Patch a constant by its name: patch(all.key, value).',
  ],
  [
    `const N = 3; eval('');`,
    'patch(N, 1)',
    'Cannot patch N: it is declared with `using`, or in a module that calls eval, so it has to stay constant. Patch its members, or the function that reads it.',
  ],
  [
    `class A {} const B = Object.freeze(class B extends A {});`,
    'patch(A)',
    'Cannot patch the parent of B: the subclass is frozen, or the replacement is no class. Patch the subclass too.',
  ],
  [
    `import { f } from './a.js';`,
    `patch(f, 'key', 1)`,
    `patch() takes the thing and its replacement. For a key, use patch.object(owner, 'key', value).`,
  ],
])('after %s, %s is refused', (head, start, message) => {
  expect(refusal(files, head, start)).toBe(message);
});

describe('a module that could not be transformed', () => {
  const skipped = (code) => ({ 'odd.js': `const globalThis = 1; ${code}` });
  const message = (name) =>
    `Cannot patch ${name}: the patch would have to reach odd.js, which megaspy could not transform, because it declares the name globalThis. Change that file, or use patch.object(owner, 'key').`;

  test.each([
    ['export const f = () => {};', `import { f } from './odd.js';`, 'patch(f)', 'f'],
    [
      `import { hostname } from 'os';`,
      `import { hostname as host } from 'os'; import './odd.js';`,
      'patch(host)',
      'host',
    ],
    [
      `import { EOL } from 'os';`,
      `import * as os from 'os'; import './odd.js';`,
      'patch(os.EOL, 1)',
      'os.EOL',
    ],
    [
      `import { arch } from "os";`,
      `import system from 'node:os'; import './odd.js';`,
      'patch(system)',
      'system',
    ],
    ['const patch = 1;', `import './odd.js';`, 'patch(7, 1)', '7'],
  ])('is named where it says %s', (code, head, start, name) => {
    expect(refusal(skipped(code), head, start)).toBe(message(name));
  });

  test('stops no patch of what it does not mention', () => {
    const head = `import { hostname } from 'os'; import './odd.js';`;
    expect(
      effect(
        skipped(`import { arch } from 'os';`),
        head,
        `patch(hostname, 'home')`,
        'hostname()',
      )[1],
    ).toBe('home');
  });

  test('fails the test if it loads during the patch, and not after it', () => {
    const odd = skipped(`import { hostname } from 'os';`)['odd.js'];
    const all = { 'odd.js': odd, 'after.js': odd, 'other.js': 'const globalThis = 1;' };
    const { start, load } = testFile(all, `import { hostname } from 'os';`, 'patch(hostname)');
    const [handle] = start();
    load('other.js');
    load('odd.js');
    handle.stop();
    load('after.js');
    expect(takeFailures(currentLifetime()).map((error) => withoutFolder(error.message))).toEqual([
      message('hostname'),
    ]);
  });
});

test.each([
  [
    'export const f = () => {}, T = Object.freeze({ f });',
    'f',
    'patch(f) does not reach the copy held by T in app.js: that is frozen. Patch the holder as a whole.',
  ],
  [
    'export const f = () => {}, T = [Object.freeze({ key: f })];',
    'f',
    `patch(f) does not reach the copy held by a table, as 'key': that is frozen. Patch the holder as a whole.`,
  ],
  [
    'export const f = () => {}, T = [new Set([f])];',
    'f',
    'patch(f) does not reach the copy held by a Set: a Set knows its items by identity. Patch the holder as a whole.',
  ],
  [
    'export const f = 1, g = 1, MS = f * 1000, H = g * 2, later = () => f, text = f.toFixed();',
    'f',
    'patch(f) does not change MS, which app.js computed from it as it loaded. Patch MS too.',
  ],
  [
    `import { N, M } from './n.js'; const A = N + 1, B = M + 1; export { N as f };`,
    'f',
    'patch(f) does not change A, which app.js computed from it as it loaded. Patch A too.',
  ],
  [
    'export const f = new (class Clock { now() {} })(); const { now } = f;',
    'f.now',
    'The patch of Clock.now does not reach now in app.js, a copy made as that loaded. To reach both, keep the function under a name of its own, and patch that name.',
  ],
])('%s is warned of', (code, name, warning) => {
  const all = { 'app.js': code, 'n.js': 'export const N = 1, M = 1;' };
  expect(warningsOf(all, `import { f } from './app.js';`, `patch(${name}, 2)`)).toEqual([warning]);
});

test.each([
  ['export const send = () => {};', 'send', true],
  [`import { hostname } from 'node:os'; export const name = () => hostname();`, 'hostname', true],
  ['export const watch = () => new ResizeObserver();', 'ResizeObserver', false],
  ['export const fetch = () => {};', 'fetch', false],
])('beside %s, a patch of the global %s warns of a forgotten import: %s', (code, name, warns) => {
  const warning = `patch(${name}) adds a global, and does not reach the ${name} in app.js. If you meant that one, import it in the test.`;
  expect(warningsOf({ 'app.js': code }, `import './app.js';`, `patch(${name}, () => {})`)).toEqual(
    warns ? [warning] : [],
  );
});

test("a test's own copy of a method is not warned of", () => {
  expect(
    warningsOf(
      {},
      'const box = new (class { now() {} })(); const { now } = box;',
      'patch(box.now)',
    ),
  ).toEqual([]);
});

test('an object that is patched with a primitive can be patched again', () => {
  const head = `import { box } from './a.js';`;
  expect(effect(files, head, 'patch(box, null), patch(box, 2)', 'box?.inner ?? box')).toEqual([
    { n: 1 },
    2,
  ]);
});

test("a second patch of a constant has the first one's original", () => {
  const [, second] = testFile(
    files,
    `import { N } from './a.js';`,
    'patch(N, 4), patch(N, 5)',
  ).start();
  expect([second.original, second.value]).toEqual([3, 5]);
});

test("a namespace's handle has the originals, and one mock for a function with two names", () => {
  const all = { 'a.js': `export const f = () => {}, N = 3; export { f as g };` };
  const { start, load } = testFile(all, `import * as a from './a.js';`, 'patch(a)');
  const real = { ...load('a.js') };
  const [handle] = start();
  const { f, g } = load('a.js');
  expect(handle.original).toEqual(real);
  expect([f === g, f === real.f, handle.value.f === f, handle.value.N]).toEqual([
    true,
    false,
    true,
    3,
  ]);
});

describe('a module that loads during the patch gets the original afterwards', () => {
  const base = `export const f = (done) => { done?.(null, 'real'); return 'real'; };
    export class A { constructor() { this.by = 'real'; } }`;
  const START = `patch(f, (done) => { done?.(null, 'fake'); return 'fake'; }), patch(A, class { by = 'fake'; })`;

  test.each([
    ['const kept = [f];', 'kept[0]()'],
    ['class B extends A {}', 'new B().by'],
    ['const bound = f.bind(null);', 'bound()'],
    ['const made = promisify(f);', 'made()'],
    ['const bound = f.bind(null), made = promisify(bound);', 'made()'],
  ])('where it says %s', async (code, read) => {
    const late = `import { promisify } from 'node:util'; import { f, A } from './a.js'; ${code} export const seen = () => ${read};`;
    const { start, load } = testFile(
      { 'a.js': base, 'late.js': late },
      `import { f, A } from './a.js';`,
      START,
    );
    const handles = start();
    expect(await load('late.js').seen()).toBe('fake');
    for (const handle of handles) handle.stop();
    expect(await load('late.js').seen()).toBe('real');
    start();
    expect(await load('late.js').seen()).toBe('fake');
  });
});

test('a bound function keeps its receiver and arguments', () => {
  const app = `export function f() { return 'real'; } export const bound = (f).bind('self', ...[1], (2));`;
  const start = 'patch(f, function (...args) { return [this, ...args]; })';
  expect(
    effect({ 'app.js': app }, `import { f, bound } from './app.js';`, start, 'bound(3)')[1],
  ).toEqual(['self', 1, 2, 3]);
});

test("a property's patch reaches only what was bound through its owner", () => {
  const app = `class K { f() { return 'real'; } } export const a = new K(), b = new K();
    export const ofA = a.f.bind(a), ofB = b.f.bind(b);`;
  const head = `import { a, ofA, ofB } from './app.js';`;
  expect(effect({ 'app.js': app }, head, `patch(a.f, 'fake')`, '[ofA(), ofB()]')[1]).toEqual([
    'fake',
    'real',
  ]);
});
