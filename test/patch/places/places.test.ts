import { Mega, mock, patch, spy } from 'megaspy';
import { describe, expect, test, vi } from 'vitest';
import { observed } from '../../../src/patch/places/observed.js';
import { watchMethod } from '../../../src/patch/places/other-fakes.js';
import { propertyTarget } from '../../../src/patch/places/property-target.js';
import { program } from '../program.js';

const REMEDY =
  'Replace the owner as a whole with patch(owner, copy), or hand the code a mock.like(owner).';
const compiled = Object.defineProperty({ __esModule: true }, 'a', { get: () => 1 });

test.each([
  [
    () => patch.object(Object.freeze({ a: 1 }), 'a', 2),
    `Cannot patch Object.a: its owner is frozen. ${REMEDY}`,
  ],
  [
    () => patch.assign(Object.seal({ a: 1 }), { b: 2 }),
    `Cannot patch Object.b: its owner is sealed or not extensible. ${REMEDY}`,
  ],
  [
    () => patch.object(Object.defineProperty({}, 'a', { value: 1 }), 'a', 2),
    `Cannot patch Object.a: the property is not configurable. ${REMEDY}`,
  ],
  [
    () => patch.getter(Object.defineProperty({}, 'a', { get() {} }), 'a'),
    `Cannot patch Object.a: the property is not configurable. ${REMEDY}`,
  ],
  [
    () => patch.object(new Uint8Array(1), 0, 256),
    `Cannot patch Uint8Array[0]: its owner did not take the value. ${REMEDY}`,
  ],
  [
    () => patch.object(compiled, 'a', 2),
    `Cannot patch the property 'a': its owner is a compiled module namespace, whose exports are read-only. Use patch(namespace.a).`,
  ],
  [
    () => patch.object({}, null, 2),
    'The key to patch must be a string, a number or a symbol, but got null.',
  ],
  [
    () => patch.object({ a: 1 }, 'a'),
    'Object.a is 1, which has no shape to mock. Give the value to put in its place, as the next argument.',
  ],
  [
    () => patch.object({ a: 1 }, 'a', 2).called(),
    'The replacement of Object.a is a plain value, so its handle has no checks or stubs. Replace it with a double: spy(value), or no replacement at all for a mock.',
  ],
  [
    () => patch.assign({}, [1]),
    'patch.assign() needs an object of the values to set, but got [1].',
  ],
  [() => patch.assign(new Map(), [1]), 'patch.assign() needs [key, value] pairs, but got [1].'],
  [
    () => patch.assign(1, {}),
    'patch.assign() needs the object that has the property, but got 1. To replace a constant, use patch(CONSTANT, value).',
  ],
  [
    () => patch.remove({ name: 1 }, 'nmae'),
    `Object has no property 'nmae'. Did you mean 'name'? There is nothing to remove.`,
  ],
  [
    () => patch.remove(new Map([['name', 1]]), 'nmae'),
    `The map has no entry 'nmae' to remove. Did you mean 'name'?`,
  ],
  [() => patch.remove(new Map(), 1), 'The map has no entry 1 to remove.'],
  [
    () => patch.getter(JSON, 'a' as any),
    `JSON has no property 'a'. The nearest is 'parse'. There is no getter to patch.`,
  ],
  [() => patch.getter({}, 'a'), `Object has no property 'a'. There is no getter to patch.`],
  [
    () => patch.getter({ a: 1 }, 'a'),
    `Cannot patch the getter of Object.a: it is a data property, and has none. Use patch.object(owner, 'a', value), or spy.inPlace(owner) to see its reads.`,
  ],
  [
    () => patch.getter({}, 'a', 1),
    `patch.getter() takes no value. Write patch.getter(owner, 'key').returns(value).`,
  ],
])('refusal %# says why, and what to do', (use, message) => {
  expect(use).toThrow(expect.objectContaining({ message }));
});

describe('a getter', () => {
  class Box {
    stored = 1;
    get size() {
      return this.stored;
    }
    set size(value) {
      this.stored = value;
    }
  }

  test('is replaced by a mock of its reads, and its setter stays', () => {
    const box = new Box();
    const handle = patch.getter(box, 'size');
    handle.returns(9);
    box.size = 2;
    expect([box.size, box.stored, handle.callCount, handle.original.call({ stored: 3 })]).toEqual([
      9, 2, 1, 3,
    ]);
    handle.stop();
    expect([box.size, Object.keys(box)]).toEqual([2, ['stored']]);
  });

  test('on a prototype goes by the name of the class', () => {
    const handle = patch.getter(Box.prototype, 'size');
    new Box().size;
    expect(handle.calls[0].path).toBe('Box.size');
  });

  test('with no setter ignores an assignment', () => {
    const owner = {
      get a() {
        return 1;
      },
    };
    patch.getter(owner, 'a').returns(2);
    owner.a = 3;
    expect(owner.a).toBe(2);
  });

  test("may be a mock's", () => {
    const box = mock(Box);
    patch.getter(box, 'size').returns(4);
    expect(box.size).toBe(4);
  });

  test('is not run for a replacement that is given, until the original is asked for', () => {
    const get = vi.fn(() => 1);
    const owner = Object.defineProperty({}, 'a', { get, configurable: true });
    const handle = patch.object(owner, 'a', () => 2);
    expect([owner.a(), handle.callCount, get.mock.calls.length, handle.original]).toEqual([
      2, 1, 0, 1,
    ]);
  });
});

describe('a replacement', () => {
  test('that is a function keeps its own members', () => {
    const owner = { get() {} };
    patch.object(
      owner,
      'get',
      Object.assign(() => 1, { extra: 2 }),
    );
    expect([owner.get(), owner.get.extra]).toEqual([1, 2]);
  });

  test("that is a runner's mock has the handle's checks", () => {
    const [owner, fn] = [{ get() {} }, vi.fn(() => 1)];
    const handle = patch.object(owner, 'get', fn);
    expect([owner.get(), handle.calledOnce(), fn.mock.calls.length]).toEqual([1, true, 1]);
  });

  test('that is a function stays as it is in the place of data', () => {
    const [owner, fn] = [{ a: 1 }, () => {}];
    patch.object(owner, 'a', fn);
    expect(owner.a).toBe(fn);
  });

  test.each(['memo', 'forward_ref', 'lazy'])("of React's %s is a function", (kind) => {
    const owner = { A: { $$typeof: Symbol.for(`react.${kind}`) } };
    const handle = patch.object(owner, 'A');
    handle.returns('mock');
    expect(owner.A()).toBe('mock');
    patch.object(owner, 'A', () => 'given');
    expect([owner.A(), Mega(owner.A).callCount]).toEqual(['given', 1]);
  });

  test('of an element is no function', () => {
    const owner = { a: { $$typeof: Symbol.for('react.element') } };
    expect(typeof patch.object(owner, 'a').value).toBe('object');
  });
});

test('a spy needs an object', () => {
  const load = program({ 'a.js': `import { patch } from 'megaspy'; const N = 1; patch.spy(N);` });
  expect(() => load('a.js')).toThrow(
    'Cannot spy on N: it is 1, which has no accesses to record. Spy on the object that holds it.',
  );
});

describe('restoring', () => {
  test('gives an array its length back', () => {
    const list = new Array(2);
    const handle = patch.assign(list, { 4: 5 });
    expect(list.length).toBe(5);
    handle.stop();
    expect(list.length).toBe(2);
  });

  test('gives a map its entries back, and the handle has them', () => {
    const map = new Map([['a', 1]]);
    const handle = patch.assign(map, { a: 2, b: 3 });
    expect([[...map], handle.original]).toEqual([
      [
        ['a', 2],
        ['b', 3],
      ],
      new Map([
        ['a', 1],
        ['b', undefined],
      ]),
    ]);
    handle.stop();
    expect([...map]).toEqual([['a', 1]]);
  });

  test('follows two removals of one key, and of one that a patch added', () => {
    const owner = { a: 1, b: 2 };
    const handles = [
      patch.remove(owner, 'a'),
      patch.remove(owner, 'a'),
      patch.assign(owner, { c: 1 }),
      patch.remove(owner, 'c'),
    ];
    expect([owner, handles[1].original, handles[2].original]).toEqual([
      { b: 2 },
      1,
      { c: undefined },
    ]);
    for (const handle of handles) handle.stop();
    expect(Object.keys(owner)).toEqual(['a', 'b']);
  });

  test('leaves a key that was removed under an in-place spy watched', () => {
    const owner = spy.inPlace({ a: 1 });
    const handle = patch.remove(owner, 'a');
    expect('a' in owner).toBe(false);
    handle.stop();
    owner.a = 2;
    expect(Mega(owner).written('a')).toBe(true);
  });

  test('unsets a variable that was patched with undefined, and stores others as text', () => {
    patch.object(process.env, 'MEGASPY_TOY', 1);
    expect(process.env.MEGASPY_TOY).toBe('1');
    patch.object(process.env, 'MEGASPY_TOY', undefined);
    expect('MEGASPY_TOY' in process.env).toBe(false);
  });
});

describe('a property behind a proxy', () => {
  const watched = (target) => {
    const seen = [];
    const proxy = new Proxy(target, {
      set: (_, key, value) => seen.push(`set ${key} ${value}`) && Reflect.set(target, key, value),
      deleteProperty: (_, key) => seen.push(`delete ${key}`) && Reflect.deleteProperty(target, key),
    });
    return [proxy, seen];
  };

  test('is assigned, so that its library learns of the patch and of its end', () => {
    const [proxy, seen] = watched({ a: 1 });
    patch.assign(proxy, { a: 2, b: 3 }).stop();
    expect(seen).toEqual(['set a 2', 'set b 3', 'delete b', 'set a 1']);
  });

  test('is defined where an assignment has no effect', () => {
    const proxy = new Proxy({ a: 1 }, { set: () => true });
    const handle = patch.object(proxy, 'a', 2);
    expect(proxy.a).toBe(2);
    handle.stop();
    expect(proxy.a).toBe(1);
  });

  test('can be removed over an assignment', () => {
    const [proxy] = watched({ a: 1 });
    const handles = [patch.object(proxy, 'a', 2), patch.remove(proxy, 'a')];
    expect('a' in proxy).toBe(false);
    for (const handle of handles) handle.stop();
    expect(proxy.a).toBe(1);
  });

  test('of import.meta.env is unset by undefined', () => {
    const [env] = watched({ BASE_URL: '/', MODE: 'test', A: '1' });
    const handle = patch.object(env, 'A', undefined);
    expect('A' in env).toBe(false);
    handle.stop();
    expect(env.A).toBe('1');
  });
});

describe("jsdom's location", async () => {
  const { JSDOM } = await import('jsdom');
  const { location } = new JSDOM('', { url: 'https://shop.test/' }).window;

  test('has its method patched, and Mega finds the double behind it', () => {
    const handle = patch.object(location, 'reload');
    location.reload();
    expect([Mega(location.reload).calledOnce(), typeof handle.original]).toEqual([
      true,
      'function',
    ]);
    handle.stop();
    expect(() => Mega(location.reload)).toThrow(TypeError);
  });

  test('has its getters patched', () => {
    const handles = [patch.object(location, 'host', 'a'), patch.getter(location, 'hash')];
    handles[1].returns('#b');
    expect([location.host, location.hash]).toEqual(['a', '#b']);
    for (const handle of handles) handle.stop();
    expect([location.host, location.hash]).toEqual(['shop.test', '']);
  });
});

describe("a runner's fake by value", () => {
  const setUp = () => {
    const owner = { a: 'real' };
    const saved = new Map();
    const runner = {
      stub(key, value) {
        saved.set(key, owner[key]);
        owner[key] = value;
      },
      unstub: () => saved.forEach((value, key) => (owner[key] = value)),
    };
    watchMethod(runner, 'stub', (key) => ({ owner, key }));
    watchMethod(runner, 'unstub', () => ({ owner }));
    return { owner, runner, handle: patch.object(owner, 'a', 'ours') };
  };

  test('covers a patch, which is back when the fake ends', () => {
    const { owner, runner, handle } = setUp();
    const seen = [() => runner.stub('a', 'theirs'), runner.unstub, handle.stop].map((step) => {
      step();
      return owner.a;
    });
    expect(seen).toEqual(['theirs', 'ours', 'real']);
  });

  test('outlasts a patch, and does not bring it back', () => {
    const { owner, runner, handle } = setUp();
    runner.stub('a', 'theirs');
    handle.stop();
    expect(owner.a).toBe('theirs');
    runner.unstub();
    expect(owner.a).toBe('real');
  });

  test('of another key leaves the patch alone', () => {
    const { owner, runner } = setUp();
    runner.stub('b', 'theirs');
    expect(owner.a).toBe('ours');
  });
});

test.each([
  ['a mock', mock({ rate: 1 }), true],
  ["a runner's module", new Proxy({ [Symbol.toStringTag]: 'Module', rate: 1 }, {}), true],
  ['plain data', { rate: 1 }, true],
  ['any other proxy', new Proxy({ rate: 1 }, {}), false],
])('whether the patch of %s is defined rather than assigned', (_, owner, isDefined) => {
  const plain = {} as never;
  expect(observed(owner, 'rate', plain) === plain).toBe(isDefined);
});

test.each([
  ['a missing key', {}, 'other', true, true],
  ['an undefined global', globalThis, 'emptyGlobal', true, true],
  ['an undefined global that may not be added', globalThis, 'emptyGlobal', false, false],
  ['a defined global', globalThis, 'atob', true, false],
  ["another owner's undefined", { empty: undefined }, 'empty', true, false],
])('whether %s is absent, and so is patched as any function', (_, owner, key, create, isAbsent) => {
  Object.assign(globalThis, { emptyGlobal: undefined });
  const target = propertyTarget(owner, key, create);
  Reflect.deleteProperty(globalThis, 'emptyGlobal');
  expect(target.isAbsent).toBe(isAbsent);
});
