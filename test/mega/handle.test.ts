import { Mega, mock, patch, spy } from 'megaspy';
import { describe, expect, test, vi } from 'vitest';
import { discarding, polling, returning } from '../../src/mega/discarded.js';
import { Cart } from '../support/cart.js';
import { thrown } from '../support/here.js';
import { innerTest, steady } from '../support/lifetimes.js';

test("a Mega of a Mega, or of a patch's handle, is that very thing", () => {
  const handle = patch.object({ run() {} }, 'run');
  expect(Mega(handle)).toBe(handle);
});

test('target is the real object, also of a spy in place', () => {
  const [real, other] = [new Cart(), new Cart()];
  expect(Mega(spy(real)).target).toBe(real);
  expect(Mega(spy.inPlace(other)).target).toBe(other);
});

test('unread has the enumerable keys that were neither read nor called', () => {
  const real = { read: 1, written: 1, idle: 1, called() {} };
  const it = spy(Object.defineProperty(real, 'hidden', { value: 1 }));
  it.written = it.read;
  it.called();
  expect(Mega(it).unread).toEqual(['written', 'idle']);
});

test('unread leaves out a key that a spy in place does not see', () => {
  const it: any = spy.inPlace({ a: 1 });
  it.b = 2;
  expect(Mega<any>(it).unread).toEqual(['a']);
});

test('a key of a nested object is not taken for the same key of its holder', () => {
  const it = spy({ n: 0, inner: { n: 0 } }, { deep: true });
  it.inner.n++;
  expect([Mega(it).reads('n'), Mega(it).writes('n')]).toEqual([[], []]);
  expect([Mega(it).touched('inner'), Mega(it.inner).written('n', 1)]).toEqual([true, true]);
});

describe('instance', () => {
  test('of a spy is the latest that was made', () => {
    const Spied = spy(
      class {
        constructor(readonly n: number) {
          if (n < 0) throw new RangeError('negative');
        }
      },
    );
    new Spied(1);
    const latest = new Spied(2);
    thrown(() => new Spied(-1));
    expect(Mega(Spied).instance).toBe(latest);
  });

  test('of a mock is what new will give', () => {
    const Mocked = mock.class(Cart);
    const before = Mega(Mocked).instance;
    expect(new Mocked()).toBe(before);
    const [standing, passing] = [new Cart(), new Cart()];
    Mega(Mocked).returns(standing).once().returns(passing);
    expect(Mega(Mocked).instance).toBe(standing);
  });
});

describe('result', () => {
  test('is what an unstubbed call of a mock gives, and no call', () => {
    const fn = mock.fn();
    expect([Mega(fn).result === fn(), Mega(fn).callCount]).toEqual([true, 1]);
  });

  test('is not known of a spy', () => {
    expect(thrown(() => Mega(spy(function run() {})).result).message).toMatchInlineSnapshot(
      `"run has no result to give without a call: unstubbed, it runs a function, or is strict. Make the value yourself, and stub it with returns(value)."`,
    );
  });
});

describe('a stub', () => {
  test('takes its count before or after its arguments', () => {
    const fn: any = mock.fn();
    const it: any = Mega(fn);
    it.returns('else').once().when(1).returns('a').when(2).once().returns('b');
    expect([2, 2, 1, 1].map((n) => fn(n))).toEqual(['b', 'else', 'a', 'else']);
  });

  test('has one count only', () => {
    const counted: any = Mega(mock.fn()).once();
    expect(() => counted.times(2)).toThrow('This stub has a count already. Give it a verb first');
    counted.returns(1);
  });

  test('keeps the sequence as it was given', () => {
    const [fn, values] = [mock.fn(), [1, 2]];
    Mega(fn).returnsSequence(values);
    values.reverse();
    expect([fn(), fn()]).toEqual([1, 2]);
  });

  test.each([(it, p) => it.returns(p), (it, p) => it.returnsSequence([1, p])])(
    'handles the rejection of a promise that waits for its call (%#)',
    (stub) => {
      const promise = new Promise(() => {});
      const handling = vi.spyOn(promise, 'catch');
      stub(Mega(mock.fn()), promise);
      expect(handling).toHaveBeenCalledOnce();
    },
  );

  test('that is a count with no verb fails the test', () => {
    const { errors } = innerTest(() => {
      Mega(mock.fn()).once();
      Mega(mock.fn()).when().times(2);
      Mega(mock.fn()).when();
    });
    expect(errors).toMatchInlineSnapshot(`
      [
        "once() at <site> has no verb after it, so it neither stubs nor checks fn. To stub, write once().returns(value); to check, write verify().once().",
        "times(2) at <site> has no verb after it, so it neither stubs nor checks fn. To stub, write times(2).returns(value); to check, write verify().times(2).",
      ]
    `);
  });

  test('has each verb', async () => {
    const owner: any = { fn: mock.fn() };
    const it: any = Mega(owner.fn);
    const error = new Error('no');
    it.once().resolves(1).once().rejects(error).once().throws(error).once().returnsThis();
    it.runs((n) => n * 2);
    await expect(owner.fn()).resolves.toBe(1);
    await expect(owner.fn()).rejects.toBe(error);
    expect(thrown(() => owner.fn())).toBe(error);
    expect(owner.fn()).toBe(owner);
    expect(owner.fn(2)).toBe(4);
  });
});

describe('a check whose answer is thrown away', () => {
  const discard = (name, called = true, fn = mock.fn()): any => discarding(Mega(fn), name, called);

  test('throws, and fails the test even so', () => {
    const { errors } = innerTest(() => {
      thrown(() => discard('calledWith').calledWith(1));
      thrown(() => discard('verify').verify());
      thrown(() => discard('called', false));
    });
    expect(errors).toMatchInlineSnapshot(`
      [
        "The answer of Mega(…).calledWith(…) at <site> is thrown away, so that line asserts nothing. Write expect(Mega(…).calledWith(…)).toBe(true).",
        "The answer of Mega(…).verify() at <site> is thrown away, so that line asserts nothing. Write Mega(…).verify().once(), or another count.",
        "The answer of Mega(…).called() at <site> is thrown away, so that line asserts nothing. Write expect(Mega(…).called()).toBe(true).",
      ]
    `);
  });

  test("throws for a runner's mock", () => {
    expect(() => discard('called', true, vi.fn()).called()).toThrow('is thrown away');
  });

  test('leaves its own error to a check that throws', () => {
    expect(() => discard('called').called(1)).toThrow('called() takes no arguments');
  });

  test('is not what another object has of that name', () => {
    const other = { called: () => true };
    expect(discarding(other, 'called', true)).toBe(other);
    expect(returning(other, 'called', true, test)).toBe(other);
  });

  test.each([
    [{ skip: 1, only: 1 }, true],
    [{ skip: 1, runOnly: 1 }, true],
    [{ skip: 1 }, false],
    [{ only: 1 }, false],
    [undefined, false],
  ])('is one that a callback of %j returns: %s', (callee, isDiscarded) => {
    const it = Mega(mock.fn());
    expect(returning(it, 'called', true, callee) !== it).toBe(isDiscarded);
  });
});

describe('the callback of waitFor', () => {
  const poll = (callback, ...args) => (polling(callback) as any).call('self', ...args);

  test('throws the reason of a false check that it returns', async () => {
    const it = Mega(mock.fn());
    expect(() => poll(() => it.called())).toThrow('fn was never called; wanted at least once.');
    await expect(poll(async () => it.calledOnce())).rejects.toThrow('wanted once.');
  });

  test('gives no stale reason where it negates a true check', () => {
    const it = Mega(mock.fn());
    it.called();
    expect(() => poll(() => !it.notCalled())).toThrow(
      'The callback of waitFor() still returns false.',
    );
  });

  test('may not return a verify() with no count', () => {
    expect(
      steady(thrown(() => poll(() => Mega(mock.fn()).verify())).message),
    ).toMatchInlineSnapshot(
      `"The callback of waitFor() returns verify() with no count, which asserts nothing. Add .once(), or another count."`,
    );
  });

  test('is otherwise left as it is', () => {
    expect([poll(() => false), poll(() => Mega(mock.fn()).notCalled())]).toEqual([false, true]);
    expect(
      poll(function (n) {
        return [this, n];
      }, 1),
    ).toEqual(['self', 1]);
    expect(polling('selector')).toBe('selector');
  });
});
