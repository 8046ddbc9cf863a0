import { lookup } from 'node:dns';
import { inspect, promisify } from 'node:util';
import { compileFunction } from 'node:vm';
import { Mega, mock, patch, spy } from 'megaspy';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { host } from '../../../src/host/index.js';
import { fileLifetime, processLifetime } from '../../../src/lifetime/lifetime.js';
import { contract } from '../../../src/runners/contract/contract.js';
import { Cart } from '../../support/cart.js';
import { thrown } from '../../support/here.js';
import { innerTest } from '../../support/lifetimes.js';

test('mock.deep makes each plain object a mock', () => {
  const born = new Date(0);
  const it = mock.deep<any>({ user: { born, pets: [{ name: 'Rex' }], greet: () => 'hi' } });
  Mega(it.user.pets[0].bark).returns('woof');
  expect([
    it.user.born === born,
    it.user.pets[0].name,
    it.user.pets[0].bark(),
    it.user.greet(),
  ]).toEqual([true, 'Rex', 'woof', 'hi']);
  expect(Mega(it).touched('user')).toBe(true);
});

describe('mock.deep', () => {
  test('keeps circles and shared parts', () => {
    const [address, tags] = [{ city: 'Oslo' }, ['new']];
    const user: any = { home: address, work: address, tags, sameTags: tags };
    user.self = user;
    const it = mock.deep<any>(user);
    expect([it.self === it, it.home === it.work, it.tags === it.sameTags]).toEqual([
      true,
      true,
      true,
    ]);
  });

  test('names each mock by its path, and records its functions', () => {
    const it = mock.deep<any>({ pets: [{ bark: () => 'woof' }] }, { name: 'user' });
    it.pets[0].bark();
    expect([String(it.pets[0]), Mega(it.pets[0].bark).callCount]).toEqual([
      '[mock user.pets[0]]',
      1,
    ]);
  });

  test('leaves doubles, matchers and null as they are', () => {
    const given = { double: mock(), matcher: { asymmetricMatch: () => true }, none: null };
    const it = mock.deep<any>(given);
    expect(Object.keys(given).filter((key) => it[key] !== given[key])).toEqual([]);
  });

  test('passes its rules on', () => {
    expect(mock.deep<any>({ db: {} }, { unstubbed: 'undefined' }).db.connect()).toBeUndefined();
  });
});

describe('a given member', () => {
  test.each([
    ['a double', () => mock.fn()],
    ["the runner's mock", () => vi.fn()],
    ['a class', () => Cart],
  ])('that is %s stays as it is', (_, make) => {
    const member = make();
    expect(mock<any>({ member }).member).toBe(member);
  });

  test('is async where it or the real method is', async () => {
    const cart = mock(Cart, { pay: (() => 1) as any });
    const job = mock<any>({ async run() {} });
    Mega(job.run).returns(2);
    expect([cart.pay(1), job.run()].map((it) => it instanceof Promise)).toEqual([true, true]);
  });

  test('has the real method as its real logic', () => {
    const cart = mock(Cart, { items: ['tea'], addAll: () => 0 });
    Mega(cart.addAll).useRealLogic();
    expect(cart.addAll([])).toBe(1);
  });

  test('can be written and deleted, even from frozen members', () => {
    const it = mock<any>(Object.freeze({ a: 1, b: 2 }));
    it.a = 3;
    delete it.b;
    expect({ ...it }).toEqual({ a: 3 });
  });

  test('that is an accessor runs on the mock', () => {
    const it = mock<any>({
      get name() {
        return `got ${this.raw}`;
      },
      set name(name) {
        this.raw = name;
      },
    });
    it.name = 'Ada';
    expect([it.name, Mega(it).written('raw'), Mega(it).read('raw')]).toEqual([
      'got Ada',
      true,
      true,
    ]);
  });
});

describe('a write', () => {
  test('of an unknown key is refused with the remedy, and changes nothing', () => {
    const cart: any = mock(Cart, { coupon: 1 } as any);
    const error = thrown(() => (cart.cuopon = 2));
    expect([error.name, error.message, 'cuopon' in cart]).toEqual([
      'TypeError',
      "Cannot set 'cuopon': the mock of Cart has no such member. Did you mean 'coupon'? " +
        "To allow it, give it in the mock's members, or pass { allowNewKeys: true }.",
      false,
    ]);
  });

  test("to a mock of an example may have meant one of the example's keys", () => {
    expect(() => (mock.like<any>({ port: 80 }).prot = 1)).toThrow("Did you mean 'port'?");
  });

  test('to an object that inherits from a mock goes to that object', () => {
    const cart = mock(Cart, { discount: 1 });
    const heir = Object.assign(Object.create(cart), { discount: 2, extra: 3 });
    expect([{ ...heir }, cart.discount]).toEqual([{ discount: 2, extra: 3 }, 1]);
  });

  test('fails where the member was made read-only', () => {
    const it = Object.defineProperty(mock<any>(), 'id', { value: 1, configurable: true });
    expect([Reflect.set(it, 'id', 2), it.id]).toEqual([false, 1]);
  });

  test("by a module's top level outlasts the test that loaded the module", () => {
    const filename = `${process.cwd()}/settings.js`;
    // A mock that outlives the test, as one that a module has made does.
    const it = contract.run(processLifetime(), () => mock<any>({ a: 1 }));
    const load = compileFunction('it.a = 2', ['it'], { filename });
    contract.run(fileLifetime(), () => load(it));
    expect(contract.run(processLifetime(), () => it.a)).toBe(2);
  });

  test('ends with its test, which starts from what the outer scope did', () => {
    const it = mock<any>({ a: 1, b: 1, c: 1 });
    it.a = 2;
    delete it.b;
    innerTest(() => {
      delete it.c;
      it.d = 3;
      expect([it.a, it.b, it.c, it.d]).toEqual([2, undefined, undefined, 3]);
    });
    expect([{ ...it }, it.b]).toEqual([{ a: 2, c: 1 }, undefined]);
  });
});

describe('delete', () => {
  test('takes a field away until it is written again', () => {
    const cart = mock(Cart);
    delete cart.discount;
    expect([cart.discount, 'discount' in cart]).toEqual([undefined, false]);
    cart.discount = 1;
    expect(cart.discount).toBe(1);
  });

  test('takes any member of an interface away', () => {
    const it = mock<any>();
    delete it.save;
    expect([it.save, 'save' in it]).toEqual([undefined, false]);
  });

  test('leaves a method, as on a real instance', () => {
    const cart = mock(Cart);
    const { add } = cart;
    expect([delete cart.add, cart.add === add]).toEqual([true, true]);
  });

  test('of a sealed field fails', () => {
    const cart = Object.seal(mock(Cart, { discount: 1 }));
    expect([Reflect.deleteProperty(cart, 'discount'), cart.discount]).toEqual([false, 1]);
  });
});

describe('freezing', () => {
  const warnings = () => {
    const warn = vi.spyOn(host, 'warn').mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    return () => warn.mock.calls.join();
  };

  test('a mock from an outer scope lasts, and says so', () => {
    const warned = warnings();
    const it = mock<any>({ a: 1 }, { name: 'outer' });
    innerTest(() => {
      it.a = 2;
      Object.freeze(it);
    });
    expect([Object.isFrozen(it), it.a]).toEqual([true, 2]);
    expect(warned()).toContain(
      'The mock outer was frozen or sealed, which cannot be undone: it stays so for later tests, ' +
        'with what this one wrote to it. Make it inside the test.',
    );
  });

  test("a test's own mock says nothing", () => {
    const warned = warnings();
    Object.freeze(mock({ a: 1 }, { name: 'own' }));
    expect(warned()).toBe('');
  });

  test('one property lasts too, and says nothing', () => {
    const warned = warnings();
    const it = mock<any>({}, { name: 'partly' });
    innerTest(() => Object.defineProperty(it, 'id', { value: 1, configurable: false }));
    expect([it.id, warned()]).toEqual([1, '']);
  });
});

describe('a function mock', () => {
  test('is named by its path, and has no parameters and a prototype', () => {
    const fn = mock.fn(undefined, { name: 'load' });
    expect([fn.name, fn.length, fn.prototype]).toEqual(['load', 0, {}]);
  });

  test('has the tag of a function', () => {
    expect(Object.prototype.toString.call(mock.fn())).toBe('[object Function]');
  });

  test('is not touched by what is asked of every function', () => {
    const fn: any = mock.fn();
    expect([fn.name, fn.length, fn.prototype, fn.call, fn.then, fn[promisify.custom]]).toHaveLength(
      6,
    );
    expect(Mega(fn).events).toEqual([]);
  });

  test.each(['name', 'length'])('that may as well be data records a read of %s', (key) => {
    const { user } = mock<any>();
    expect(user[key]).toBeDefined();
    expect(Mega(user).read(key)).toBe(true);
  });

  test("keeps a real function's own member that is named like one of the runner's", () => {
    const fn = mock.like(Object.assign(() => {}, { mock: 1, call: 2 }));
    expect([fn.mock, fn.call, Mega(fn).read('mock'), Mega(fn).read('call')]).toEqual([
      1,
      2,
      true,
      true,
    ]);
  });

  test('gives a member that was written in place of what the runner reads', () => {
    const fn = Object.assign(mock.fn(), { mock: 1 });
    expect(fn.mock).toBe(1);
  });

  test('is promisified with the names of the real results', async () => {
    const mocked: any = mock.like(lookup);
    Mega(mocked).runs((_host, done) => done(null, 'address', 4));
    expect(await promisify(mocked)('host')).toEqual({ address: 'address', family: 4 });
  });

  test("has none of the real function's other symbols", () => {
    const key = Symbol('key');
    expect(mock.like(Object.assign(() => {}, { [key]: 1 }))[key]).toBeUndefined();
  });
});

describe('conversions', () => {
  test('JSON has the given members, and no methods', () => {
    const it = mock<any>({ id: 1, save() {} });
    expect(JSON.stringify(it)).toBe('{"id":1}');
    Mega(it).verifyNoOtherCalls();
  });

  test("JSON has an example's data beside what was written", () => {
    const it = mock.like({ port: 80, host: 'a', open() {} });
    it.host = 'b';
    expect([JSON.stringify(it), Mega(it).read('port')]).toEqual(['{"port":80,"host":"b"}', false]);
  });

  test('JSON leaves out the fields of a class that were not given', () => {
    expect(JSON.stringify(mock(Cart, { discount: 1 }))).toBe('{"discount":1}');
  });

  test('can be stubbed, and are then recorded', () => {
    const it = mock<any>({ id: 1 });
    Mega(it.toJSON).returns('json');
    Mega(it.toString).returns('text');
    expect([JSON.stringify(it), `${it}`, Mega(it.toString).callCount]).toEqual([
      '"json"',
      'text',
      1,
    ]);
  });

  test("of a real class give the mock's name", () => {
    const date = mock(Date);
    expect([date.toJSON(), date.toString(), date[Symbol.toPrimitive]('number')]).toEqual(
      Array(3).fill('[mock Date]'),
    );
  });

  test.each([inspect.custom, Symbol.for('chai/inspect')])('%s gives the name', (key) => {
    expect(mock(Cart)[key]()).toBe('[mock Cart]');
  });

  test('a snapshot has the name', () => {
    expect(mock({ id: 1 })).toMatchInlineSnapshot(`"[mock mock]"`);
  });

  test('each mock has a tag of its own', () => {
    const [first, second] = [mock(Cart), mock(Cart)].map((it) => it[Symbol.toStringTag]);
    expect(first).toMatch(/^mock Cart #\d+$/);
    expect(second).not.toBe(first);
  });
});

describe('protocols', () => {
  test('a mock of an iterable class is empty', async () => {
    const items = [...mock(Map)];
    for await (const item of mock(ReadableStream)) items.push(item);
    expect(items).toEqual([]);
  });

  test('a mock of another class is not iterable', () => {
    const cart = mock(Cart);
    expect([cart[Symbol.iterator], cart[Symbol.asyncIterator]]).toEqual([undefined, undefined]);
  });

  test('disposing gives nothing, at once or in a promise', async () => {
    const cart = mock(Cart);
    expect(cart[Symbol.dispose]()).toBeUndefined();
    await expect(cart[Symbol.asyncDispose]()).resolves.toBeUndefined();
  });

  test('a mock of a promise has no then', () => {
    expect(['then' in mock(Promise), 'catch' in mock(Promise)]).toEqual([false, true]);
  });
});

describe("a patched class's instance", () => {
  class Base {
    greet() {
      return 'base';
    }
    leave() {
      return 'base';
    }
  }
  class Child extends Base {
    override leave() {
      return 'child';
    }
  }
  function instance(): Child {
    const owner = { Child };
    patch.object(owner, 'Child');
    return new owner.Child();
  }

  test('follows a patch of an inherited method', () => {
    const child = instance();
    patch.object(Base.prototype, 'greet', () => 'patched');
    expect(child.greet()).toBe('patched');
  });

  test('does not follow a patch of a method that is overridden', () => {
    const child = instance();
    patch.object(Base.prototype, 'leave', () => 'patched');
    expect(String(child.leave())).toBe('[mock new Object.Child().leave()]');
  });

  test('keeps a stub of its own', () => {
    const child = instance();
    Mega(child.greet).returns('stubbed');
    patch.object(Base.prototype, 'greet', () => 'patched');
    expect(child.greet()).toBe('stubbed');
  });

  test('runs no real method that is spied on', () => {
    const child = instance();
    patch.object(Base.prototype, 'greet', spy(Base.prototype.greet));
    expect(String(child.greet())).toBe('[mock new Object.Child().greet()]');
  });

  test('is not that of mock.class, which follows no patch', () => {
    const child = new (mock.class(Child))();
    patch.object(Base.prototype, 'greet', () => 'patched');
    expect(String(child.greet())).toBe('[mock new Child().greet()]');
  });
});

describe('forbid knows a method from a field', () => {
  function withGuess() {
    const it = mock<any>();
    return Object.assign(it, { save: it.store });
  }

  test.each<[string, () => any, string, boolean]>([
    ['a method', () => mock(Cart), 'add', true],
    ['a field that is a function', () => mock(Cart), 'onClick', true],
    ['a given function', () => mock({ save() {} }), 'save', true],
    ['a guess that was assigned', withGuess, 'save', false],
    ['a field', () => mock(Cart), 'discount', false],
    ['a given value', () => mock({ id: 1 }), 'id', false],
    ['another mock', () => mock({ save: mock.fn() }), 'save', false],
    ["an example's value", () => mock.like({ id: 1 }), 'id', false],
  ])('%s', (_, make, key, isMethod) => {
    const it = make();
    Mega(it).forbid(key);
    // The read of a method is let through, since its call will throw.
    if (isMethod) expect(typeof it[key]).toBe('function');
    else expect(() => it[key]).toThrow('is forbidden');
    Mega(it).clear();
  });
});

test('util.promisify calls a mock with no shape itself', async () => {
  const read = mock.fn((done: (error: null, text: string) => void) => done(null, 'text'));
  expect(await promisify(read)()).toBe('text');
});
