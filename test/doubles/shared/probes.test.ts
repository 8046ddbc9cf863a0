import { compileFunction } from 'node:vm';
import { Mega, mock, spy } from 'megaspy';
import { expect, test } from 'vitest';

/** A function of `(it, key)` whose code is in that package. */
function inPackage(name: string, body = 'return it[key]') {
  const filename = `${process.cwd()}/node_modules/${name}/index.js`;
  return compileFunction(body, ['it', 'key'], { filename });
}

const BRANDS = ['__isTree', '$$id', '@@observable', '_isTree', 'a.b', 'a[0]', Symbol('brand')];

test.each(BRANDS)('any package finds no %s on a mock, and leaves it untouched', (key) => {
  const it = mock();
  const [read, has] = [inPackage('any'), inPackage('any', 'return key in it')];
  expect([read(it, key), has(it, key), Mega(it).untouched()]).toEqual([undefined, false, true]);
});

test.each(BRANDS)("the user's own code finds %s", (key) => {
  expect(typeof mock()[key]).toBe('function');
});

test.each(['__typename', '_issuer', 'a__b', '$id', 'schedule', 'onModuleInit', Symbol.iterator])(
  'any package finds %s, which is no brand',
  (key) => {
    expect(typeof inPackage('any')(mock(), key)).toBe('function');
  },
);

test.each(['length', 'nodeType', Symbol.iterator])('lodash finds no %s on a mock', (key) => {
  expect(inPackage('lodash')(mock(), key)).toBeUndefined();
});

test.each([
  '_owner',
  '_store',
  '_debugInfo',
  '_debugStack',
  'displayName',
  'defaultProps',
  'propTypes',
  'PropTypes',
  'getDefaultProps',
  'contextType',
  'contextTypes',
  'childContextTypes',
])('React finds no %s on a mock', (key) => {
  expect(inPackage('react-dom')(mock(), key)).toBeUndefined();
});

test("a library finds another library's probe", () => {
  expect(typeof inPackage('rxjs')(mock(), 'toSQL')).toBe('function');
});

test('a package finds a brand that the class declares', () => {
  class Tree {
    _isTree = true;
  }
  expect(String(inPackage('any')(mock(Tree), '_isTree'))).toBe('[mock Tree._isTree]');
});

test("a package's read of a brand that was given is a touch", () => {
  const it = mock({ _isTree: true });
  expect([inPackage('any')(it, '_isTree'), Mega(it).touched('_isTree')]).toEqual([true, true]);
});

test('a tag stays hidden from a library although the test has read it', () => {
  const it = mock();
  expect([typeof it[Symbol.toStringTag], inPackage('lodash')(it, Symbol.toStringTag)]).toEqual([
    'string',
    undefined,
  ]);
});

test('a key that printers look for is a member of a mock all the same', () => {
  expect(String(mock<any>().tagName)).toBe('[mock mock.tagName]');
});

test('a probe for a key that the object has is a touch', () => {
  const node = spy({ nodeType: 1 });
  expect([node.nodeType, Mega(node).touched('nodeType')]).toEqual([1, true]);
});

test.each([
  ['react-dom', 'it({}, undefined)', true],
  ['react-dom', 'it({})', false],
  ['react-dom', 'it(1, undefined)', false],
  ['react-dom', '({ it }).it({}, undefined)', false],
  ['rxjs', 'it({}, undefined)', false],
])('whether %s renders in %s: %s', (name, call, renders) => {
  expect(inPackage(name, `return ${call}`)(mock.fn()) === undefined).toBe(renders);
});

test('only a renderer may write any key to a mock of a class', () => {
  const write = (name) => inPackage(name, 'return it.extra = 1')(mock(class {}));
  expect(write('react-dom')).toBe(1);
  expect(() => write('rxjs')).toThrow("Cannot set 'extra'");
});

test('only a library that needs a real map gets one from a deep spy', () => {
  const map = new Map();
  const it = spy({ map }, { deep: true });
  expect(['lodash', 'rxjs'].map((name) => inPackage(name)(it, 'map') === map)).toEqual([
    true,
    false,
  ]);
});

test('the runner may clear a double as if it were its own mock, which changes nothing', () => {
  const fn = mock.fn();
  fn();
  inPackage('jest-runtime', 'it.mockClear()')(fn);
  expect(Mega(fn).callCount).toBe(1);
  expect(() => inPackage('jest-runtime', 'it.mockReset()')(fn)).toThrow('has no mockReset()');
});
