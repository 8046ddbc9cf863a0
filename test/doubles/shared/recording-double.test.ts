import { inspect } from 'node:util';
import { Mega, mock, patch, spy } from 'megaspy';
import { describe, expect, test } from 'vitest';
import { Cart } from '../../support/cart.js';
import { here, thrown } from '../../support/here.js';
import { innerTest, reportOf } from '../../support/lifetimes.js';

describe.each<[string, (members: object) => any]>([
  ['a spy', (members) => spy(members)],
  ['a mock', (members) => mock(members)],
])('%s', (_, make) => {
  const TWO = { value: 2 };
  const OPERATIONS: [string, (it: any) => unknown, object, number][] = [
    ['get', (it) => it.a, { key: 'a', value: 1 }, here()],
    ['set', (it) => (it.a = 2), { key: 'a', value: 2 }, here()],
    ['has', (it) => 'a' in it, { key: 'a' }, here()],
    ['delete', (it) => delete it.a, { key: 'a' }, here()],
    ['keys', (it) => Reflect.ownKeys(it), {}, here()],
    ['define', (it) => Reflect.defineProperty(it, 'a', TWO), { key: 'a', ...TWO }, here()],
    ['set', (it) => Object.setPrototypeOf(it, null), { key: '__proto__', value: null }, here()],
  ];

  test.each(OPERATIONS)('records a %s with its line (%#)', (kind, use, event, line) => {
    const it = make({ a: 1 });
    use(it);
    expect(Mega(it).events).toMatchObject([{ kind, ...event, site: { line } }]);
  });

  test.each(OPERATIONS)('tells a watcher of a %s once (%#)', (kind, use) => {
    const [it, seen] = [make({ a: 1 }), []];
    Mega(it).onAccess((event) => seen.push(event.kind));
    use(it);
    expect(seen).toEqual([kind]);
  });

  test.each(OPERATIONS)("records no %s of a watcher's (%#)", (_kind, use) => {
    const [it, trigger] = [make({ a: 1 }), mock.fn()];
    Mega(trigger).onAccess(() => use(it));
    trigger();
    expect([Mega(it).events, Mega(it).untouched()]).toEqual([[], true]);
  });

  test.each(OPERATIONS.slice(0, 4))('stops a forbidden %s before it happens', (_kind, use) => {
    const it = make({ a: 1 });
    const { errors } = innerTest(() => {
      const forbidden = Mega(it).forbid('a');
      thrown(() => use(it));
      return forbidden;
    });
    expect([errors.length, it.a]).toEqual([1, 1]);
  });

  test('records the error of an accessor, and tells a watcher', () => {
    const [error, seen] = [new Error('no'), []];
    const fail = () => {
      throw error;
    };
    const it = make(Object.defineProperty({}, 'a', { get: fail, set: fail }));
    Mega(it).onAccess((event) => seen.push(event.kind));
    expect([thrown(() => it.a), thrown(() => (it.a = 1))]).toEqual([error, error]);
    expect(Mega(it).events).toMatchObject([{ error }, { error }]);
    expect(seen).toEqual(['get', 'set']);
  });

  test('records a method call as one event, with its receiver', () => {
    const it = make({ twice: (n) => n * 2 });
    it.twice(2);
    expect(Mega(it).events).toMatchObject([
      { kind: 'call', key: 'twice', args: [2], outcome: { value: 4 } },
    ]);
    expect(it.twice.mock.contexts[0]).toBe(it);
  });

  test('records a read and a call where the method is called through call()', () => {
    const it = make({ run() {} });
    it.run.call(it);
    expect(Mega(it).events.map(({ kind }) => kind)).toEqual(['get', 'call']);
  });

  test('tells a watcher of a call, and not of the read of its method', () => {
    const [it, seen] = [make({ run() {} }), []];
    Mega(it).onAccess((event) => seen.push(event.kind));
    it.run();
    expect(seen).toEqual(['call']);
  });

  test('records the error of a call', () => {
    const it = make({ run: () => JSON.parse('') });
    const error = thrown(() => it.run());
    expect(Mega(it.run).lastCall.outcome).toEqual({ kind: 'threw', error });
  });

  test.each([
    ['a value', { value: undefined }, true],
    ['a getter', { get() {} }, true],
    ['a setter', { set() {} }, true],
    ['only attributes', { enumerable: false }, false],
  ])('takes a definition of %s for a write: %j %s', (_what, descriptor, isWrite) => {
    const it = make({ a: 1 });
    Object.defineProperty(it, 'a', descriptor);
    expect(Mega(it).written('a')).toBe(isWrite);
  });

  test.each([
    ['a descriptor', (it) => Object.getOwnPropertyDescriptor(it, 'a')],
    ['preventExtensions', Object.preventExtensions],
  ])('is touched by %s, which has no event', (_what, use) => {
    const it = make({ a: 1 });
    use(it);
    expect([Mega(it).events, Mega(it).untouched()]).toEqual([[], false]);
  });

  test('is not touched by `in` for a probe', () => {
    const it = make({});
    expect(['then' in it, Mega(it).untouched()]).toEqual([false, true]);
  });

  test('reports the answer to `in`', () => {
    const report = reportOf(() => {
      const it = make({ a: 1 });
      return ['a' in it, delete it._a, '_a' in it];
    });
    expect(report).toMatch(/has +\w+\.a → true.*\n.*\nhas +\w+\._a → false/);
  });

  test('takes a new prototype', () => {
    expect(Object.setPrototypeOf(make({}), Cart.prototype)).toBeInstanceOf(Cart);
  });

  test('is frozen with its keys, values and methods', () => {
    const it = Object.freeze(make({ a: 1, twice: (n) => n * 2 }));
    expect([Object.isFrozen(it), Object.keys(it), it.twice(2), Mega(it.twice).callCount]).toEqual([
      true,
      ['a', 'twice'],
      4,
      1,
    ]);
    expect([
      Reflect.set(it, 'a', 2),
      Reflect.defineProperty(it, 'b', {}),
      Reflect.deleteProperty(it, 'a'),
    ]).toEqual([false, false, false]);
  });

  test('is written to when it is sealed, and can then be frozen', () => {
    const it = Object.seal(make({ a: 1 }));
    it.a = 2;
    expect(Object.freeze(it).a).toBe(2);
  });

  test('loses a key when it cannot be extended', () => {
    const it = Object.preventExtensions(make({ a: 1, b: 2 }));
    delete it.a;
    expect([Object.keys(it), 'a' in it]).toEqual([['b'], false]);
  });

  test('gives the very object that was defined as a constant', () => {
    const [it, value] = [make({}), () => {}];
    Object.defineProperty(it, 'a', { value, configurable: false });
    expect(it.a).toBe(value);
  });
});

describe('a spy on an object that cannot be extended', () => {
  test.each([
    ['in', (it) => 'a' in it],
    ['its keys', (it) => Reflect.ownKeys(it).includes('a')],
    ['a descriptor', (it) => Object.hasOwn(it, 'a')],
  ])('shows in %s that the object has lost a key', (_, has) => {
    const real = Object.preventExtensions({ a: 1 });
    const it = spy(real);
    expect([Object.isExtensible(it), has(it)]).toEqual([false, true]);
    delete real.a;
    expect(has(it)).toBe(false);
  });

  test('keeps its prototype', () => {
    const cart = spy(Object.freeze(new Cart()));
    expect([Object.isFrozen(cart), cart instanceof Cart]).toEqual([true, true]);
  });

  test("has none of a function's keys that the function lacks", () => {
    const fn = () => {};
    delete (fn as any).name;
    expect(Reflect.ownKeys(Object.freeze(spy(fn)))).toEqual(['length']);
  });

  test('prints what was written to it', () => {
    const it = Object.seal(spy({ a: 1 }));
    it.a = 2;
    expect(inspect(it)).toBe('{ a: 2 }');
  });
});

test('a deep spy stores the real object that a definition gives it', () => {
  const real: any = { a: {} };
  const it = spy(real, { deep: true });
  Object.defineProperty(it, 'b', { value: it.a, configurable: true });
  expect(real.b).toBe(real.a);
});

test.each([{ a: 1 }, [1], Object.assign(function load() {}, { a: { b: { c: {} } } })])(
  'a spy on %o prints as its object does',
  (real) => {
    const it = spy(real);
    expect([inspect([it], { depth: 2 }), Mega(it).events]).toEqual([
      inspect([real], { depth: 2 }),
      [],
    ]);
  },
);

test('a spy on a function is not touched by what is asked of every function', () => {
  const fn: any = spy(function load(id) {
    return id;
  });
  expect([fn.name, fn.length, typeof fn.prototype, fn.then, fn.bind]).toEqual([
    'load',
    1,
    'object',
    undefined,
    Function.prototype.bind,
  ]);
  expect(Mega(fn).events).toEqual([]);
});

test("a spy on a function records the function's own members", () => {
  const fn: any = spy(Object.assign(() => {}, { mock: 1, calls: 2, bind: 3 }));
  expect([fn.mock, fn.calls, fn.bind, fn.missing]).toEqual([1, 2, 3, undefined]);
  expect(Mega(fn).events.map(({ key }) => key)).toEqual(['mock', 'calls', 'bind', 'missing']);
});

test('a read keeps as many frames as were asked for', () => {
  const limit = Error.stackTraceLimit;
  const frames = [0, 1, 3].map((stackDepth) => {
    const it = spy({ a: 1 }, { stackDepth });
    const read = (depth) => (depth > 0 ? read(depth - 1) : it.a);
    read(5);
    return Mega(it).events[0].stack.length;
  });
  expect([frames, Error.stackTraceLimit]).toEqual([[0, 1, 3], limit]);
});

test.each(['send', 'call', 'toString'])(
  'a call of %s with no read keeps as many frames as were asked for',
  (key) => {
    const frames = [0, 1, 3].map((stackDepth) => {
      const method = mock<any>(undefined, { stackDepth }).rpc[key];
      Mega(method).returns('sent');
      const call = (depth) => (depth > 0 ? call(depth - 1) : method());
      call(5);
      return Mega(method).calls[0].stack.length;
    });
    expect(frames).toEqual([0, 1, 3]);
  },
);

test('a report names a double that has no name for its variable', () => {
  const report = reportOf(() => {
    const nameless = mock<any>();
    const named = mock<any>({}, { name: 'mock' });
    nameless.open();
    named.close();
  });
  expect(report).toMatch(/call +nameless.open\(\).*\n.*call +mock.close\(\)/);
});

describe("a patch's double that outlives its test", () => {
  function outlived(owner, key) {
    let kept;
    innerTest(() => {
      patch.object(owner, key);
      kept = owner[key];
    });
    return kept;
  }

  test('runs the original', () => {
    const owner = {
      size: 1,
      add(n) {
        return this.size + n;
      },
    };
    expect(outlived(owner, 'add').call(owner, 2)).toBe(3);
  });

  test('constructs the original, or a subclass of it', () => {
    const Kept = outlived({ Cart }, 'Cart');
    class Gift extends Kept {}
    expect([new Kept().items, new Gift() instanceof Gift]).toEqual([[], true]);
  });

  test('follows a later patch', () => {
    const owner = { load: () => 'real' };
    const kept = outlived(owner, 'load');
    patch.object(owner, 'load', () => 'later');
    expect(kept()).toBe('later');
  });
});

test('a watcher hears at once of a read that gives a nested object, or another double', () => {
  const [it, seen] = [mock.deep<any>({ db: {}, load: mock.fn() }), []];
  Mega(it).onAccess((event) => seen.push(event.key));
  expect([typeof it.db, typeof it.load, [...seen]]).toEqual(['object', 'function', ['db', 'load']]);
});

test("a watcher's call of a patched function gets the patch, and is not recorded", () => {
  const [owner, trigger, seen] = [{ load: () => 'real' }, mock.fn(), []];
  const load = patch.object(owner, 'load', () => 'patched');
  Mega(trigger).onAccess(() => seen.push(owner.load()));
  trigger();
  expect([seen, load.callCount]).toEqual([['patched'], 0]);
});
