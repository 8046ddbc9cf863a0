import { ForbiddenAccessError, Mega, patch, spy } from 'megaspy';
import { describe, expect, test } from 'vitest';
import { Cart } from '../support/cart.js';
import { here, thrown } from '../support/here.js';
import { innerTest } from '../support/lifetimes.js';

describe('forbid', () => {
  test('fails the test although the error was caught', () => {
    const cart = spy(new Cart());
    const { errors } = innerTest(() => {
      Mega(cart).forbid('discount');
      const [error, line] = [thrown(() => (cart.discount = 1)), here()];
      expect(error).toBeInstanceOf(ForbiddenAccessError);
      expect(error.stack).toMatch(new RegExp(`after it.\n +at .*watchers.test.ts:${line}:`));
    });
    expect(errors).toMatchInlineSnapshot(`
      [
        "'discount' of Cart is forbidden, but <site> touched it:
        set Cart.discount = 1
      It was forbidden at <site>. If the test expects this error, call Mega(double).clear() after it.",
      ]
    `);
    expect(cart.discount).toBe(0);
  });

  test('is forgiven by clear(), but not for what comes later', () => {
    const cart = spy(new Cart());
    const { errors } = innerTest(() => {
      Mega(cart).forbid('discount', 'items');
      thrown(() => cart.discount);
      Mega(cart).clear();
      thrown(() => cart.items);
    });
    expect(errors).toEqual([expect.stringMatching(/^'items' of Cart is forbidden/)]);
  });

  test("lets the test's own read of a method pass, and fails for the program's at the end", () => {
    const cart = spy(new Cart());
    const errorsAfter = (body) => innerTest(() => body(Mega(cart).forbid('add'))).errors;
    expect(errorsAfter(() => expect(Mega(cart.add).notCalled()).toBe(true))).toEqual([]);
    expect(errorsAfter(() => cart.add)).toEqual([expect.stringContaining('\n  get Cart.add\n')]);
    expect(errorsAfter(() => thrown(() => cart.add('tea')))).toEqual([
      expect.stringContaining(`\n  call Cart.add('tea')\n`),
    ]);
  });

  test('lets a probe pass', async () => {
    const it = spy<any>({});
    Mega<any>(it).forbid('then');
    expect(await it).toBe(it);
  });
});

describe('forbidChanges', () => {
  function errorsOf(change: (it: any, real: any) => unknown): string[] {
    const real = {
      n: 0,
      bump() {
        this.n++;
      },
      peek() {},
    };
    return innerTest(() => {
      const it = spy(real, { name: 'it' });
      Mega(it).forbidChanges();
      change(it, real);
    }).errors;
  }

  test('stops a write before it happens', () => {
    expect(errorsOf((it) => thrown(() => it.n++))).toMatchInlineSnapshot(`
      [
        "Changes of it are forbidden, but <site> tried one:
        set it.n = 1
      They were forbidden at <site>. If the test expects this error, call Mega(double).clear() after it.",
      ]
    `);
  });

  test('tells once of a change that a method made', () => {
    expect(errorsOf((it) => thrown(() => it.bump()))).toMatchInlineSnapshot(`
      [
        "Changes of it are forbidden, but <site> made one with it.bump():
        it.n: 0 → 1   by bump()   <site>
      They were forbidden at <site>. If the test expects this error, call Mega(double).clear() after it.",
      ]
    `);
  });

  test('blames no call for a change that went round the spy', () => {
    const errors = errorsOf((it, real) => {
      real.n++;
      it.peek();
    });
    expect(errors).toMatchInlineSnapshot(`
      [
        "Changes of it are forbidden, but it was changed:
        it.n: 0 → 1
      A change with no line went round the spy, through a reference to the real object. spy.inPlace(object, { deep: true }) would have seen it.
      They were forbidden at <site>.",
      ]
    `);
  });

  test('takes no read and no patch for a change', () => {
    expect(errorsOf((it) => it.n)).toEqual([]);
    expect(errorsOf((_, real) => patch.assign(real, { n: 5 }))).toEqual([]);
  });

  test('of an outer scope fails only the test that made the change', () => {
    const real = { n: 0 };
    Mega(spy(real)).forbidChanges();
    expect(innerTest(() => real.n++).errors).toEqual([expect.stringContaining('.n: 0 → 1')]);
    expect(innerTest(() => {}).errors).toEqual([]);
  });
});

describe('onAccess', () => {
  function listenTo(double) {
    const heard: string[] = [];
    const stop = Mega<any>(double).onAccess(({ kind, path }) => heard.push(`${kind} ${path}`));
    return { heard, stop };
  }

  test('tells of a method that was only read in the next microtask, or on stopping', async () => {
    const cart = spy(new Cart());
    const { heard, stop } = listenTo(cart);
    cart.add;
    expect(heard).toEqual([]);
    await null;
    expect(heard).toEqual(['get Cart.add']);
    cart.pay;
    stop();
    cart.discount;
    await null;
    expect(heard).toEqual(['get Cart.add', 'get Cart.pay']);
  });

  test('on a method hears nothing of its neighbours', () => {
    const cart = spy(new Cart());
    const { heard } = listenTo(cart.add);
    cart.discount;
    cart.add('tea');
    expect(heard).toEqual(['call Cart.add']);
  });

  test('gives the listener ten more frames, and records nothing that it does', () => {
    const cart = spy(new Cart());
    const limit = Error.stackTraceLimit;
    let seen;
    Mega(cart).onAccess(() => (seen = [Error.stackTraceLimit, cart.items]));
    cart.discount;
    expect([seen, Error.stackTraceLimit]).toEqual([[limit + 10, []], limit]);
    expect(Mega(cart).events).toHaveLength(1);
  });
});
