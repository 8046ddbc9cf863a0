import { expect as jestExpect } from 'expect';
import { format, plugins } from 'pretty-format';
import { Mega, mock, patch, spy } from 'megaspy';
import { expect, test } from 'vitest';

test("a member of a mock is one of Jest's mock functions, and none of Jasmine's spies", () => {
  const client = mock<any>();
  client.load(7);
  jestExpect(client.load).toHaveBeenCalledWith(7);
  expect(() => jestExpect(client.load).toHaveBeenCalledTimes(2)).toThrow(
    /Received number of calls: .*1/,
  );
});

test("asking whether a spy is one of Jasmine's is no touch", () => {
  const load = spy(() => 1);
  jestExpect(load).not.toHaveBeenCalled();
  expect(Mega(load).untouched()).toBe(true);
});

test('a mock is no asymmetric matcher', () => {
  const cart = mock();
  jestExpect(1).not.toEqual(cart);
  expect(Mega(cart).touched('asymmetricMatch')).toBe(false);
});

test('a spy on an object is no mock function, and the question is no touch', () => {
  const cart = spy({});
  expect(() => jestExpect(cart).toHaveBeenCalled()).toThrow('must be a mock or spy function');
  expect(Mega(cart).touched('_isMockFunction')).toBe(false);
});

test.each(['nodeType', 'tagName', 'hasAttribute'])(
  "a snapshot's look for %s is no touch",
  (key) => {
    const cart = spy({ id: 1 });
    expect(format(cart, { plugins: [plugins.DOMElement], min: true })).toBe('{"id": 1}');
    expect(Mega(cart).touched(key)).toBe(false);
  },
);

test("a diff's look for the properties to show is no touch", () => {
  const cart = spy({ id: 1 });
  expect(() => jestExpect(cart).toEqual({ id: 2 })).toThrow('"id": 1');
  expect(Mega(cart).touched(Symbol.for('@jest/serializableProperties'))).toBe(false);
});

test("Jest's matchers take the handle of a patched function, also after it has stopped", () => {
  const till = { add: (cents: number) => cents + 1 };
  const add = patch.object(till, 'add').returns(5);
  jestExpect(add).not.toHaveBeenCalled();
  till.add(7);
  add.stop();
  jestExpect(add).toHaveBeenCalledWith(7);
  jestExpect(add).toHaveReturnedWith(5);
  expect(() => jestExpect(add).toHaveBeenCalledTimes(2)).toThrow(/Received number of calls: .*1/);
});

test('the handle of a patched value is no mock function', () => {
  const limit = patch.object({ limit: 1 }, 'limit', 2);
  expect(() => jestExpect(limit).not.toHaveBeenCalled()).toThrow('is a plain value');
});

test("one of Jest's stubbing methods on a handle names ours", () => {
  const load: any = patch.object({ load: async () => 1 }, 'load');
  expect(() => load.mockResolvedValueOnce(2)).toThrow('once().resolves(value)');
});
