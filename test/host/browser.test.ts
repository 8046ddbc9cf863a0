import { types } from 'node:util';
import { describe, expect, test, vi } from 'vitest';
import { kinds, Proxy as KnownProxy } from '../../src/host/browser-kinds.js';

const ORIGIN = 'http://page.test';
const served = new Map<string, string>();
const triggerCommand = vi.fn(async () => 'saved');
const [warn, error] = [vi.spyOn(console, 'warn'), vi.spyOn(console, 'error')].map((each) =>
  each.mockImplementation(() => {}),
);

vi.stubGlobal('location', { origin: ORIGIN });
vi.stubGlobal('TRACE_PAGE', '<html>');
vi.stubGlobal('__vitest_browser_runner__', {
  config: { root: '/app', env: { A: '1' } },
  commands: { triggerCommand },
});
vi.stubGlobal(
  'XMLHttpRequest',
  class {
    open(_, url) {
      Object.assign(this, {
        status: served.has(url) ? 200 : 404,
        responseText: served.get(url) ?? 'export default 404',
      });
    }
    send() {}
  },
);
const { host } = await import('../../src/host/browser.js');
const { filesSaved } = await import('../../src/host/browser-files.js');

describe('kinds', () => {
  const real = [
    new ArrayBuffer(1),
    Object(1),
    Object(''),
    new DataView(new ArrayBuffer(1)),
    new Date(),
    (function* () {})(),
    new Map(),
    new TypeError(),
    Promise.resolve(),
    /a/,
    new Set(),
    new Uint8Array(),
    new WeakMap(),
    new WeakSet(),
  ];
  const proxies = real.map((value) => new KnownProxy(value, {}));
  const lookalikes = [Map, Set, Date, RegExp, WeakMap].map(({ prototype }) =>
    Object.create(prototype),
  );
  const values = [...real, ...proxies, ...lookalikes, {}, null, 1, 'a'];

  test.each(Object.keys(kinds))('%s agrees with Node', (name) => {
    expect(values.map((value) => kinds[name](value))).toEqual(
      values.map((value) => types[name](value)),
    );
  });
});

describe('paths', () => {
  test.each([
    [`${ORIGIN}/@fs/lib/a%20b.js?v=1`, '/lib/a b.js'],
    [`${ORIGIN}/app/a.js`, '/app/a.js'],
    [`${ORIGIN}/apple.js`, '/app/apple.js'],
    ['/a.js', '/a.js'],
  ])('the location %s', (location, path) => {
    expect(host.paths.fromLocation(location)).toBe(path);
  });

  test('are relative to the root', () => {
    expect([
      host.paths.inProject('a b', '../c d'),
      host.paths.shorten('/app/a.js'),
      host.paths.shorten('/apple.js'),
    ]).toEqual(['/app/c d', 'a.js', '/apple.js']);
    expect(['/a', 'C:/a', 'a/b'].map(host.paths.isAbsolute)).toEqual([true, true, false]);
  });
});

describe('a position', () => {
  const map = { version: 3, sources: ['a.ts'], sourcesContent: ['é'], names: [], mappings: 'EAEI' };
  const script = `${ORIGIN}/a.js`;
  served.set(
    script,
    `//# sourceMappingURL=data:application/json;base64,${Buffer.from(JSON.stringify(map)).toString('base64')}\n`,
  );

  test("is mapped by the script's inline map, which also has the source", () => {
    expect(host.originalPosition({ file: '/app/a.js', line: 1, column: 3 }, script)).toEqual({
      file: '/app/a.ts',
      line: 3,
      column: 5,
    });
    expect(host.files.read('/app/a.ts')).toBe('é');
  });

  test.each([
    ['before any mapping', '/app/a.js', 2, script],
    ['in a package', '/app/node_modules/a.js', 3, script],
    ['with no map', '/app/b.js', 3, `${ORIGIN}/b.js`],
    ['of no script', 'eval', 3, 'eval'],
  ])('stays as it is %s', (_, file, column, from) => {
    const position = { file, line: 1, column };
    expect(host.originalPosition(position, from)).toBe(position);
  });
});

test('the runner saves a file, unless it has one of that name', async () => {
  served.set(`${ORIGIN}/@fs/app/old%20one?import&raw`, 'export default "x"');
  expect(
    ['/app/new', '/app/new', '/app/old one'].map((path) => host.files.create(path, 'x')),
  ).toEqual([true, false, false]);
  expect(triggerCommand.mock.calls).toEqual([['writeFile', ['/app/new', 'x']]]);
  expect([await filesSaved(), await filesSaved()]).toEqual([['saved'], []]);
});

test('what it has comes from the page', () => {
  expect([host.env, host.files.read('/dist/trace/page.html'), host.files.scripts()]).toEqual([
    { A: '1' },
    '<html>',
    [],
  ]);
  expect(host.load('fastest-levenshtein').distance('a', 'b')).toBe(1);
  expect(['node:fs', 'fs'].map(host.isBuiltin)).toEqual([true, false]);
});

test.each([
  [1n, '1n'],
  [-0, '-0'],
  [0, '0'],
  [new Date(0), '1970-01-01T00:00:00.000Z'],
  [new Date(NaN), 'Invalid Date'],
  [new Int8Array(17).fill(1), `Int8Array [ ${Array(16).fill(1).join(', ')} ]`],
])('it prints %s', (value, text) => {
  expect(host.inspect(value)).toBe(text);
});

test('a store stays until it is disabled, since no context follows an await', () => {
  const context = host.createAsyncContext<string>();
  expect([context.run('a', context.getStore), context.getStore()]).toEqual(['a', 'a']);
  context.disable();
  expect(context.getStore()).toBeUndefined();
});

test('a callback becomes a promise', async () => {
  const half = host.promisify((n, done) => done(n % 2 ? 'odd' : null, n / 2));
  await expect(half(4)).resolves.toBe(2);
  await expect(half(3)).rejects.toBe('odd');
});

test('warnings and notes go to the console', () => {
  host.warn('a');
  host.print(host.plainText('\x1b[1;31mb\x1b[m'));
  expect([warn.mock.calls, error.mock.calls]).toEqual([[['MegaspyWarning: a']], [['b']]]);
});
