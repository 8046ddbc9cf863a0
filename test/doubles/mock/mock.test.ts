import { EventEmitter } from 'node:events';
import { Server } from 'node:http';
import { inspect } from 'node:util';
import { LRUCache } from 'lru-cache';
import { Mega, mock, StrictMockError } from 'megaspy';
import { describe, expect, test, vi } from 'vitest';
import { Cart } from '../../support/cart.js';
import { here } from '../../support/here.js';

describe.each<[any, string, string]>([
  [Cart, 'add', 'total'],
  [LRUCache, 'get', 'ttl'],
  [EventEmitter, 'emit', '_maxListeners'],
  [Server, 'listen', 'timeout'],
  [Response, 'text', 'status'],
  [Map, 'get', 'size'],
  [URL, 'toString', 'href'],
])('a mock of %o', (Type, method, field) => {
  test('has its shape', () => {
    const it: any = mock(Type);
    expect([it instanceof Type, it.constructor, method in it, field in it]).toEqual([
      true,
      Type,
      true,
      true,
    ]);
    expect([it.nonsense, 'nonsense' in it]).toEqual([undefined, false]);
    expect(it[field]).toBe(it[field]);
    it[field] = 5;
    expect(it[field]).toBe(5);
    expect(() => (it[`${field}s`] = 1)).toThrow(
      new RegExp(`Did you mean '${field}'.*members.*allowNewKeys`),
    );
  });

  test('is stubbed and recorded', () => {
    const it: any = mock(Type);
    Mega(it[method]).when('a').returns('stubbed');
    const [result, line] = [it[method]('a'), here()];
    expect(result).toBe('stubbed');
    expect(Mega(it).events).toMatchObject([{ kind: 'call', key: method, site: { line } }]);
  });
});

describe.each<[string, () => any]>([
  ['Cart', () => mock(Cart)],
  ['Map', () => mock(Map)],
  ['URL', () => mock(URL)],
  ['Promise', () => mock(Promise)],
  ['Server', () => mock(Server, {}, { strict: true })],
  ['mock', () => mock()],
  ['mock.a.b()', () => mock<any>().a.b()],
  ['Cart', () => mock.class(Cart)],
  ['Object', () => mock.like({ a: 1 })],
  ['fn', () => mock.fn()],
])('the mock %s is safe', (path, make) => {
  test('to await', async () => {
    const it = make();
    expect(await (async () => it)()).toBe(it);
  });

  test('to compare', () => {
    const [it, other, fn] = [make(), make(), vi.fn()];
    fn(it);
    expect(fn).toHaveBeenCalledWith(it);
    expect(fn).toHaveBeenCalledWith(expect.anything());
    expect(fn).not.toHaveBeenCalledWith(other);
    expect(it).not.toEqual({});
    expect(() => expect({ it }).toEqual({ it: other })).toThrow(/to deeply equal/);
  });

  test('to print', () => {
    const it = make();
    const label = `[mock ${path}]`;
    expect([`${it}`, it + '', inspect(it), JSON.stringify(it)]).toEqual([
      label,
      label,
      label,
      `"${label}"`,
    ]);
  });

  test('to dispose and to freeze', async () => {
    const it = make();
    {
      using sync = it;
      await using async = sync;
      expect(async).toBe(it);
    }
    expect(Mega(it[Symbol.dispose]).calledOnce()).toBe(true);
    expect(Object.isFrozen(Object.freeze(it))).toBe(true);
  });
});

describe('fields come from the source', () => {
  const keys = (Type) => Object.keys(mock(Type));

  test('with no constructor or getter run', () => {
    const ran = vi.fn();
    abstract class Base {
      inherited = ran();
      abstract todo(): void;
      get lazy() {
        return ran();
      }
      set lazy(value) {
        ran(value);
      }
    }
    class Service extends Base {
      static shared = 1;
      load = async () => ran();
      constructor(private readonly db: unknown) {
        super();
        ran('this.inString = 1');
        Object.assign(this, { assigned: 1 });
        [1].forEach(function (this: any) {
          this.foreign = 1;
        }, {});
        this.todo();
      }
      todo() {
        (this as any).later = 1;
      }
    }
    const service = mock(Service);
    expect(keys(Service).sort()).toEqual(['assigned', 'db', 'inherited', 'later', 'load']);
    service.lazy = service.lazy.anything;
    expect(service.load()).toBeInstanceOf(Promise);
    expect(ran).not.toHaveBeenCalled();
  });

  test('of old-style and compiled constructors', () => {
    const compile = (source) => new Function(`return ${source}`)();
    expect(
      keys(
        compile('function Old() { var self = this; self.a = 1; [this.b, { c: this["c"] }] = []; }'),
      ),
    ).toEqual(['a', 'b', 'c']);
    expect(
      keys(compile('class { constructor() { __publicField(this, "a"); emit.call(this, "no"); } }')),
    ).toEqual(['a']);
  });

  test('only when one is asked for', () => {
    const touched = [];
    const prototype = new Proxy(Cart.prototype, {
      ownKeys: (it) => (touched.push('keys'), Reflect.ownKeys(it)),
    });
    mock<Cart>(Object.assign(function Large() {}, { prototype }) as any).add('tea');
    expect(touched).toEqual([]);
  });
});

describe('members', () => {
  test('stay as given, and functions among them are recorded', () => {
    const tags = new Map();
    const job = mock<any>({
      due: new Date(0),
      tags,
      twice() {
        return this.n * 2;
      },
      n: 4,
    });
    expect([job.due.getTime(), job.tags === tags, job.twice()]).toEqual([0, true, 8]);
    expect(Mega(job.twice).calledOnce()).toBe(true);
    expect(job).toMatchObject({ n: 4 });
  });

  test('that are not given are stable child mocks, named by their path', async () => {
    const db = mock<any>({}, { name: 'Db' });
    expect(db.connect()).toBe(db.connect(1));
    db.connect().query('x');
    expect(Mega(db).events.at(-1).path).toBe('Db.connect().query');
    expect([...db.rows(), '_isMockFunction' in db]).toEqual([false]);
    expect(await mock(Cart).pay(1).then(String)).toBe('[mock Cart.pay()]');
  });

  test('can be deleted, and added with allowNewKeys', () => {
    const cart: any = mock(Cart, {}, { allowNewKeys: true });
    delete cart.items;
    cart.extra = 1;
    expect([cart.items, Object.keys(cart).sort()]).toEqual([
      undefined,
      ['discount', 'extra', 'onClick'],
    ]);
  });

  test('that are only stubbed leave the mock untouched', () => {
    const client = mock<any>();
    Mega(client.users.get).throws(new Error('offline'));
    expect(Mega(client).untouched()).toBe(true);
    expect(() => client.users.get()).toThrow('offline');
  });
});

test('mock.class mocks statics and records each new', () => {
  class Pool extends Cart {
    static LIMIT = 3;
    static open() {
      throw new Error('real');
    }
  }
  const Mocked = mock.class(Pool);
  Mocked.open();
  expect(new Mocked()).toBe(Mega(Mocked).instance);
  expect([
    new Mocked() instanceof Mocked,
    new Mocked() instanceof Cart,
    Mocked.name,
    Mocked.LIMIT,
  ]).toEqual([true, true, 'Pool', 3]);
  expect([Mega(Mocked).callCount, Mega(Mocked.open).calledOnce()]).toEqual([3, true]);
});

test('mock.like keeps primitives, and mocks the rest', async () => {
  const send = vi.fn();
  const it = mock.like({ port: 80, hosts: ['a'], db: { url: 'u', send }, async load() {} });
  it.db.send();
  expect([it.port, it.hosts, it.db.url, (it as any).nope]).toEqual([80, ['a'], 'u', undefined]);
  expect(send).not.toHaveBeenCalled();
  expect(it.load()).toBeInstanceOf(Promise);
  const fn = mock.like(function add(a, b) {
    return a + b;
  });
  expect([fn.name, fn.length, Mega(fn).useRealLogic().callCount, fn(1, 2)]).toEqual([
    'add',
    2,
    0,
    3,
  ]);
});

test('mock.fn returns a value or runs a function', () => {
  expect([mock.fn('x')(), mock.fn((n) => n + 1)(1), mock.fn(undefined)(), mock.fn(null)()]).toEqual(
    ['x', 2, undefined, null],
  );
});

test('a strict mock throws for unknown reads and unstubbed calls, and lists its stubs', () => {
  const cart = mock(Cart, {}, { strict: true });
  Mega(cart.addAll).when(['a']).returns(1);
  expect(cart.addAll(['a'])).toBe(1);
  expect(() => cart.addAll(['b'])).toThrow(
    /no stub for Cart.addAll\(\['b'\]\).*\n.*\n {2}Cart.addAll\(\['a'\]\) returns\(1\) +test/,
  );
  expect(() => (cart as any).itmes).toThrow(StrictMockError);
  Mega(cart).clear();
});

test.each([
  [() => mock(42 as any), /needs a class or an object of members, but got 42.*mock.fn/],
  [() => mock(null), /but got null/],
  [() => mock((() => {}) as any), /needs a class.*mock.fn/],
  [() => mock.class({} as any), /needs a class/],
  [() => mock.like(1 as any), /needs an object or a function/],
  [() => mock(Cart, {}, { strikt: true } as any), /Did you mean 'strict'/],
])('bad input %# is explained', (use, message) => {
  expect(use).toThrow(message);
});

test("a child mock has members that share their names with a function's", () => {
  const client = mock<any>();
  Mega(client.rpc.call).returns(1);
  expect(Mega(client).untouched()).toBe(true);
  client.socket.bind(80);
  client.send.call(client, 'as a function');
  client.user().name;
  expect([client.rpc.call({}), Mega(client.socket.bind).calledWith(80)]).toEqual([1, true]);
  expect([
    Mega(client.send).calledOnceWith('as a function'),
    Mega(client.user()).read('name'),
  ]).toEqual([true, true]);
});

test('a subclass of a mocked class keeps its own members', () => {
  const Mocked = mock.class(Cart);
  Mega(Mega(Mocked).instance.addAll).returns(7);
  class Gift extends Mocked {
    wrap() {
      return this.addAll([]);
    }
  }
  expect([new Gift() instanceof Gift, new Gift().wrap()]).toEqual([true, 7]);
});

describe('arrays in mock.like', () => {
  const cyclic = [];
  cyclic.push([cyclic]);
  const it = mock.like({ list: [1], cyclic });

  test.each([1, 2])('are arrays, and as they were in test %i', () => {
    it.list.push(2);
    expect([it.list, it.cyclic[0][0] === it.cyclic, [...mock.like([1, 2])]]).toEqual([
      [1, 2],
      true,
      [1, 2],
    ]);
  });
});
