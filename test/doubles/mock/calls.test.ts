import { configure, Mega, mock, spy, StrictMockError } from 'megaspy';
import { describe, expect, test } from 'vitest';
import { Cart } from '../../support/cart.js';
import { here, thrown } from '../../support/here.js';
import { innerTest, steady } from '../../support/lifetimes.js';

test('returnsThis, result and unstubbed', () => {
  const [db, res] = [mock<any>(), mock<any>({}, { unstubbed: 'this' })];
  Mega(db.where).returnsThis();
  Mega((Mega(db.connect).result as any).query).returns(1);
  expect(Mega(db).untouched()).toBe(true);
  expect([
    db.where() === db,
    db.connect().query(),
    res.status().json() === res,
    Mega(res.end).result === res,
  ]).toEqual([true, 1, true, true]);
  configure({ unstubbed: 'undefined' });
  expect([db.other(), res.other() === res]).toEqual([undefined, true]);
});

describe('an unstubbed call', () => {
  test("with unstubbed: 'this' gives the receiver, or with none the mock that it came from", () => {
    const { status } = mock<any>({}, { name: 'res', unstubbed: 'this' });
    const other = { status };
    expect([other.status() === other, String(status())]).toEqual([true, '[mock res]']);
  });

  test("with unstubbed: 'this' gives nothing for a function that is no member", () => {
    const Made = mock.fn<any>(undefined, { unstubbed: 'this' });
    expect([Made(), new Made()()]).toEqual([undefined, undefined]);
  });

  test("with unstubbed: 'undefined' gives nothing, nor has a result", () => {
    const db = mock<any>({}, { unstubbed: 'undefined' });
    expect([db.connect(), Mega(db.connect).result]).toEqual([undefined, undefined]);
  });

  test("with unstubbed: 'mock' overrides the setting", () => {
    configure({ unstubbed: 'undefined' });
    expect(String(mock.fn(undefined, { unstubbed: 'mock' })())).toBe('[mock fn()]');
  });
});

describe('result', () => {
  test('is the value that the mock was given', () => {
    expect(Mega(mock.fn(7)).result).toBe(7);
  });

  test('of an asynchronous disposer is what it resolves with', () => {
    expect(Mega(mock<any>()[Symbol.asyncDispose]).result).toBeUndefined();
  });

  test.each([
    ['runs a function', () => mock.fn(() => 1)],
    ['is strict', () => mock.fn(undefined, { strict: true })],
    ['is a spy', () => spy(() => 1)],
  ])('is unknown where the double %s', (_, make) => {
    expect(() => Mega(make()).result).toThrow(
      new TypeError(
        'fn has no result to give without a call: unstubbed, it runs a function, or is strict. ' +
          'Make the value yourself, and stub it with returns(value).',
      ),
    );
  });
});

describe('a strict mock', () => {
  const REMEDY =
    'Add one with Mega(method).when(...args).returns(value), or returns(value) for any arguments.';

  /** The error is thrown at the test's line, and fails the test even though it is caught. */
  function failureOf(use: (cart: any) => unknown) {
    let error;
    const { errors } = innerTest(() => {
      error = thrown(() => use(mock(Cart, {}, { strict: true })));
    });
    expect([error instanceof StrictMockError, errors]).toEqual([true, [steady(error.message)]]);
    expect(error.stack.split('\n    at ')[1]).toContain('calls.test.ts');
    return errors[0];
  }

  test('says that it has no stubs', () => {
    expect(failureOf((cart) => cart.add('tea'))).toBe(
      `A strict mock has no stub for Cart.add('tea').\nIt has no stubs.\n${REMEDY}`,
    );
  });

  test('lists the stubs that did not match', () => {
    const failure = failureOf((cart) => {
      Mega(cart.add).when(1).returns(1).when(2).returns(2);
      cart.add(3);
    });
    expect(failure).toBe(
      'A strict mock has no stub for Cart.add(3).\nIts stubs:\n' +
        `  Cart.add(1) returns(1)   <site>\n  Cart.add(2) returns(2)   <site>\n${REMEDY}`,
    );
  });

  test('names the member that a read may have meant', () => {
    expect(failureOf((cart) => cart.itmes)).toBe(
      "The strict mock of Cart has no member 'itmes'. Did you mean 'items'? " +
        "If the real one has it, give it in the mock's members.",
    );
  });

  test('answers probes, and has what every object has', () => {
    const cart: any = mock(Cart, {}, { strict: true });
    expect([cart.nodeType, cart.constructor, cart.valueOf]).toEqual([
      undefined,
      Cart,
      Object.prototype.valueOf,
    ]);
  });

  test('can be constructed with no stub', () => {
    expect(new (mock.class(Cart, { strict: true }))()).toBeInstanceOf(Cart);
  });

  test('passes its rules on to its instance', () => {
    const cart = new (mock.class(Cart, { strict: true }))();
    expect(() => cart.add('tea')).toThrow(StrictMockError);
    Mega(cart).clear();
  });
});

describe('new', () => {
  test('on a mock with no class gives one mock, which may be called', () => {
    const Made = mock.fn<any>();
    expect([new Made() === new Made(), String(new Made()())]).toEqual([true, '[mock new fn()()]']);
  });

  test('constructs a class that a stub runs', () => {
    class Fake {
      constructor(public size) {}
    }
    const Mocked: any = mock.class(Cart);
    Mega(Mocked).runs(Fake as any);
    expect(new Mocked(2)).toStrictEqual(new Fake(2));
  });

  test('runs a plain function on an instance of the real class', () => {
    const Mocked: any = mock.class(Cart);
    Mega(Mocked).runs(function (this: any, size) {
      this.size = size;
    });
    const made = new Mocked(2);
    expect([Object.getPrototypeOf(made), { ...made }]).toEqual([Cart.prototype, { size: 2 }]);
  });

  test('with no real class runs a plain function on an instance of the mock', () => {
    const Made = mock.fn<any>(function () {});
    expect(new Made()).toBeInstanceOf(Made);
  });

  test("keeps a subclass's prototype where the real logic runs", () => {
    const Mocked = mock.class(Cart);
    Mega(Mocked).useRealLogic();
    class Gift extends Mocked {}
    expect([new Gift() instanceof Gift, new Gift().items]).toEqual([true, []]);
  });

  test("gives a subclass its own overrides, and the instance's fields as its own", () => {
    class Gift extends mock.class(Cart) {
      override addAll() {
        return 7;
      }
    }
    const gift = new Gift();
    expect([gift.addAll(), String(gift.add('tea')), Object.keys(gift)]).toEqual([
      7,
      '[mock new Cart().add()]',
      ['items', 'discount', 'onClick'],
    ]);
  });

  test('gives a subclass of a mock with no class only its own members', () => {
    class Gift extends mock.fn<any>() {
      wrapped = true;
    }
    expect([new Gift() instanceof Gift, { ...new Gift() }]).toEqual([true, { wrapped: true }]);
  });
});

describe('real logic on a mock', () => {
  class Safe {
    #code = 1;
    open() {
      return this.#code;
    }
    async openLater() {
      return this.#code;
    }
    fail(error) {
      throw error;
    }
  }
  const real = (method) => {
    const safe = mock(Safe);
    Mega(safe[method]).useRealLogic();
    return safe;
  };

  test('explains that it has no private fields, and keeps the cause', () => {
    const error = thrown(() => real('open').open());
    expect([error.message, error.cause.name]).toEqual([
      'useRealLogic() cannot run Safe.open on a mock: it needs #private fields or internal state, ' +
        'which only a real instance has. Use spy(instance) on a real one, and stub the methods that must not run.',
      'TypeError',
    ]);
  });

  test('explains it in a rejection too', async () => {
    await expect(real('openLater').openLater()).rejects.toThrow('cannot run Safe.openLater');
  });

  test.each([new TypeError('another'), new Error('private field'), null])(
    'throws on %s as it is',
    (error) => {
      expect(thrown(() => real('fail').fail(error))).toBe(error);
    },
  );

  test('explains nothing where the receiver is no mock', () => {
    const { open } = real('open');
    expect(open.call(new Safe())).toBe(1);
    expect(() => open.call({})).toThrow(/^Cannot read private member/);
  });

  test("explains nothing of a test's own function", () => {
    const safe = mock(Safe);
    Mega(safe.open).runs(function (this: Safe) {
      return Safe.prototype.open.call(this);
    });
    expect(() => safe.open()).toThrow(/^Cannot read private member/);
  });
});

describe("a child mock's call, apply and bind", () => {
  test.each([{}, null, undefined])("are the language's when given %s as this", (self) => {
    const { send } = mock<any>();
    send.call(self, 1);
    send.apply(self, [2]);
    send.bind(self)(3);
    expect(Mega(send).calls.map(({ args }) => args)).toEqual([[1], [2], [3]]);
  });

  test('are methods when given nothing', () => {
    const { rpc } = mock<any>();
    const [, line] = [rpc.call(), here()];
    expect([Mega(rpc).callCount, Mega(rpc.call).lastCall.site.line]).toEqual([0, line]);
  });

  test("are the language's again after a reset", () => {
    const { rpc } = mock<any>();
    Mega(rpc.call).returns(1).reset();
    rpc.call({});
    expect(Mega(rpc).callCount).toBe(1);
  });

  test("are always the language's on a known function", () => {
    expect(mock(Cart).add.call).toBe(Function.prototype.call);
  });
});
