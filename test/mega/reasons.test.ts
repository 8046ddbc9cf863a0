import { Mega, MegaAssertionError, mock, spy } from 'megaspy';
import { describe, expect, test, vi } from 'vitest';
import { currentLifetime } from '../../src/lifetime/lifetime.js';
import { doubleOf } from '../../src/record/doubles.js';
import { Cart } from '../support/cart.js';
import { here, thrown } from '../support/here.js';
import { innerTest, steady } from '../support/lifetimes.js';

function reason(answer: boolean): string {
  expect(answer).toBe(false);
  return steady(Mega.lastAssertionError.message);
}

function after(...calls: unknown[][]): any {
  const fn: any = mock.fn();
  for (const args of calls) fn(...args);
  return Mega(fn);
}

const verdict = (text: string) => text.split('\n')[0];

describe('the reason for a false check of calls', () => {
  test('with no arguments lists the calls alone', () => {
    expect(reason(after().called())).toBe('fn was never called; wanted at least once.');
    expect(reason(after([1], ['long']).calledOnce())).toMatchInlineSnapshot(`
      "fn was called 2 times; wanted once.

      Actual, 2 calls:
        1. fn(1)        <site>
        2. fn('long')   <site>"
    `);
  });

  test('says that there were no calls', () => {
    expect(reason(after().calledWith(1))).toMatchInlineSnapshot(`
      "fn was never called with these arguments; wanted at least once.

      Wanted:
        fn(1)

      Actual: no calls."
    `);
  });

  test('has a diff against the nearest call, and of equals the later', () => {
    expect(reason(after(['tee'], ['tex'], ['coffee']).calledWith('tea'))).toMatchInlineSnapshot(`
      "fn was never called with these arguments; wanted at least once.

      Wanted:
        fn('tea')

      Actual, 3 calls:
        1. fn('tee')      <site>
        2. fn('tex')      <site>
        3. fn('coffee')   <site>

      Diff against call 2 (- wanted, + actual):
        argument 1
        - 'tea'
        + 'tex'"
    `);
  });

  test('of lastCalledWith has a diff against the last call, however far off', () => {
    expect(reason(after(['tee'], ['coffee']).lastCalledWith('tea'))).toMatchInlineSnapshot(`
      "fn was last called with other arguments.

      Wanted:
        fn('tea')

      Actual, 2 calls:
        1. fn('tee')      <site>
        2. fn('coffee')   <site>

      Diff against call 2 (- wanted, + actual):
        argument 1
        - 'tea'
        + 'coffee'"
    `);
    expect(verdict(reason(after().lastCalledWith()))).toBe('fn was never called.');
  });

  test('of calledOnceWith has a diff only where no call matches', () => {
    expect(reason(after([1], [2]).calledOnceWith(1))).toMatchInlineSnapshot(`
      "fn was called 2 times; wanted exactly one call.

      Wanted:
        fn(1)

      Actual, 2 calls:
        1. fn(1)   <site>
        2. fn(2)   <site>"
    `);
    expect(reason(after([2]).calledOnceWith(1))).toMatchInlineSnapshot(`
      "fn was called once, but with other arguments.

      Wanted:
        fn(1)

      Actual, 1 call:
        1. fn(2)   <site>

      Diff against call 1 (- wanted, + actual):
        argument 1
        - 1
        + 2"
    `);
  });

  test('of hasCalls has a diff for the call that is missing', () => {
    expect(reason(after([1], [20]).hasCalls([[1], [21]]))).toMatchInlineSnapshot(`
      "fn did not get these calls, one straight after another.

      Wanted:
        fn(1)
        fn(21)

      Actual, 2 calls:
        1. fn(1)    <site>
        2. fn(20)   <site>

      Diff against call 2 (- wanted, + actual):
        argument 1
        - 21
        + 20"
    `);
    expect(verdict(reason(after([1]).hasCalls([[1], [1]], { anyOrder: true })))).toBe(
      'fn did not get these calls, each as a call of its own.',
    );
  });

  test('of calledBefore names the one that was never called, or came first', () => {
    const { open, close } = mock<any>({ open() {}, close() {} }, { name: 'db' });
    expect(reason(Mega<any>(open).calledBefore(close))).toMatchInlineSnapshot(
      `"Wanted db.open to be called before db.close, but db.open was never called."`,
    );
    close();
    expect(reason(Mega<any>(close).calledBefore(open))).toMatchInlineSnapshot(`
      "Wanted db.close to be called before db.open, but db.open was never called.

      Calls:
        1. call db.close()   <site>"
    `);
    open();
    expect(reason(Mega<any>(open).calledBefore(close))).toMatchInlineSnapshot(`
      "Wanted db.open to be called before db.close, but db.close came first.

      First calls:
        1. call db.close()   <site>
        2. call db.open()    <site>"
    `);
    expect(Mega<any>(open).calledBefore(open)).toBe(false);
  });

  test('shows a construction as one', () => {
    const Spied = spy(Cart);
    new Spied();
    expect(reason(Mega(Spied).notCalled())).toMatchInlineSnapshot(`
      "Cart was called once; wanted never.

      Actual, 1 call:
        1. new Cart()   <site>"
    `);
  });

  test('keeps both ends of a long list, and the nearest call', () => {
    const calls = Array.from({ length: 40 }, (_, i) => [i === 19 ? 'tee' : i]);
    const numbers = reason(after(...calls).calledWith('tea')).match(/(?<=^ {2})(\d+(?=\.)|….*)/gm);
    expect(numbers.join(' ')).toBe(
      '1 2 3 4 5 6 7 8 9 10 … 9 more 20 … 10 more 31 32 33 34 35 36 37 38 39 40',
    );
  });

  test('is one error, which starts at the line of the check', () => {
    const [, line] = [after().called(), here()];
    const error = Mega.lastAssertionError;
    expect(after([]).called()).toBe(true);
    expect(Mega.lastAssertionError).toBe(error);
    expect(error).toBeInstanceOf(MegaAssertionError);
    expect(error.stack.split('\n')[1]).toContain(`reasons.test.ts:${line}:`);
  });
});

describe('verify', () => {
  test.each([
    ['times', [2], [1, 3], '3 times'],
    ['atLeast', [1, 2], [3], 'at least 3 times'],
    ['atMost', [2, 3], [1], 'at most once'],
    ['moreThan', [1], [3, 2], 'more than 2 times'],
    ['lessThan', [3], [1, 2], 'less than 2 times'],
  ])('%s holds of two calls for %j and not for %j', (bound, holds, fails, words) => {
    const counter = after([], []).verify();
    for (const count of holds) counter[bound](count);
    const messages = fails.map((count) => verdict(thrown(() => counter[bound](count)).message));
    expect(messages.at(-1)).toBe(`fn was called 2 times; wanted ${words}.`);
    expect(() => counter[bound](-1)).toThrow(`The count of ${bound}() must be`);
  });

  test.each([
    ['too few', (it) => it.times(3), true],
    ['far too few', (it) => it.times(9), true],
    ['fewer than the least', (it) => it.atLeast(9), true],
    ['too many', (it) => it.once(), false],
    ['any at all', (it) => it.never(), false],
  ])('with %s matching calls, has a diff or none', (_, count, hasDiff) => {
    const { message } = thrown(() => count(after([1], [1], [2]).verify(1)));
    expect(verdict(message)).toMatch(/^fn was called 2 times with these arguments; wanted /);
    expect(message.includes('Diff against call 3')).toBe(hasDiff);
  });
});

describe('a count that a subtest has taken calls from', () => {
  function calledInSubtest() {
    const fn: any = mock.fn();
    fn(1);
    innerTest(() => fn(2));
    return Mega<any>(fn);
  }

  test.each([(it) => it.calledOnce(), (it) => it.calledOnceWith(1), (it) => it.verify(2).never()])(
    'is refused by %s',
    (check) => {
      currentLifetime().isTest = true;
      expect(() => check(calledInSubtest())).toThrow(
        'The calls of fn cannot be counted here: a subtest made some, and took its events with it. Check inside the subtest.',
      );
      expect(calledInSubtest().calledWith(1)).toBe(true);
    },
  );
});

describe('the reason for a false check of accesses', () => {
  const config = () => spy({ host: 'a', port: 1 }, { name: 'config' });

  test('says that nothing happened', () => {
    const it = Mega(config());
    expect([it.read('host'), it.written('host'), it.touched('host')]).not.toContain(true);
    expect(reason(it.touched('host'))).toBe(
      'config.host was never touched. Nothing touched config at all.',
    );
    expect(reason(it.written('host'))).toMatch(/^config.host was never written\./);
  });

  test('lists what did happen', () => {
    const it = config();
    it.port;
    it.host = 'b';
    expect(reason(Mega(it).read('host'))).toMatchInlineSnapshot(`
      "config.host was never read.

      What did happen:
        1. get config.port         <site>
        2. set config.host = 'b'   <site>"
    `);
    expect(reason(Mega(it).untouched())).toMatchInlineSnapshot(`
      "Wanted config untouched.

      Touched by:
        1. get config.port         <site>
        2. set config.host = 'b'   <site>"
    `);
    expect(reason(Mega(it).onlyTouched('port'))).toMatchInlineSnapshot(`
      "Wanted only 'port' of config touched.

      Also touched:
        1. set config.host = 'b'   <site>"
    `);
    expect(verdict(reason(Mega(it).onlyTouched()))).toBe('Wanted no key of config touched.');
  });

  test('has a diff against the nearest write', () => {
    const it = config();
    it.host = 'tee';
    it.host = 'coffee';
    expect(reason(Mega(it).written('host', 'tea'))).toMatchInlineSnapshot(`
      "config.host was never given this value.

      Wanted:
        config.host = 'tea'

      Actual, 2 writes:
        1. set config.host = 'tee'      <site>
        2. set config.host = 'coffee'   <site>

      Diff against write 1 (- wanted, + actual):
        value
        - 'tea'
        + 'tee'"
    `);
  });

  test('has what an in-place spy could not see, with no line', () => {
    const it: any = spy.inPlace({ a: 1 }, { name: 'it' });
    it.b = 2;
    expect(reason(Mega(it).untouched())).toMatchInlineSnapshot(`
      "Wanted it untouched.

      Touched by:
        1. set it.b = 2"
    `);
  });

  test('has a look that is no event, until it is cleared', () => {
    const it = config();
    Object.hasOwn(it, 'port');
    expect(reason(Mega(it).untouched())).toMatchInlineSnapshot(`
      "Wanted config untouched.

      Touched by:
        1. has config.port"
    `);
    expect(Mega(it).clear().untouched()).toBe(true);
  });

  test('has a look at no key as one at the keys', () => {
    const it = config();
    doubleOf(it).subject.noteLook(undefined);
    expect(reason(Mega(it).untouched())).toMatch(/\n {2}1\. keys config$/);
  });

  test("has no look that is a probe, or another test's", () => {
    const it = config();
    Object.hasOwn(it, 'then');
    expect(Mega(it).untouched()).toBe(true);
    innerTest(() => Object.hasOwn(it, 'port'));
    expect(Mega(it).untouched()).toBe(true);
  });
});

describe('the reason for a false check of changes', () => {
  test('lists the changes', () => {
    const it = spy({ a: 1, b: 1 }, { name: 'it' });
    expect(reason(Mega(it).changed())).toBe(
      'it is as it was. A change that is taken back is none.',
    );
    expect(reason(Mega(it).changed('a'))).toBe('it.a is as it was, and so is all else.');
    it.b = 2;
    expect(reason(Mega(it).changed('a'))).toMatchInlineSnapshot(`
      "it.a is as it was. What did change:
        it.b: 1 → 2   <site>"
    `);
    expect(reason(Mega(it).unchanged())).toMatchInlineSnapshot(`
      "Wanted it unchanged, but it has 1 change:
        it.b: 1 → 2   <site>"
    `);
  });

  test("names a map's or a set's item", () => {
    expect(reason(Mega(spy(new Map())).changed('a'))).toMatch(/^Map.get\('a'\) is as it was,/);
    expect(reason(Mega(spy(new Set())).changed({}))).toMatch(/^Set.has\(\{\}\) is as it was,/);
  });
});

describe('bad input is refused', () => {
  const fn = (): any => Mega(mock.fn());
  const object = (): any => Mega(spy({ a: 1 }, { name: 'it' }));
  const inPlace = (): any => Mega(spy.inPlace({ a: 1 }, { name: 'it' }));

  test.each([
    [() => fn().called(1), 'called() takes no arguments. Use calledWith(...args).'],
    [() => fn().notCalled(1), 'notCalled() takes no arguments. Use verify(...args).never().'],
    [() => fn().calledOnce(1), 'calledOnce() takes no arguments. Use calledOnceWith(...args).'],
    [() => fn().once(1), 'once() takes no arguments. Use once().returns(value).'],
    [() => object().untouched('a'), 'untouched() takes no arguments. Use !touched(key).'],
    [() => object().unchanged('a'), 'unchanged() takes no arguments. Use !changed(key).'],
    [() => object().forbidChanges('a'), 'forbidChanges() takes no arguments. Use forbid(...keys).'],
    [() => object().forbid(), `forbid() needs a key: forbid('discount').`],
    [() => object().onAccess(1), 'The listener of onAccess() must be a function'],
    [() => object().read({}), 'A key is a string, a number or a symbol, but got {}.'],
    [() => object().onlyTouched(['a']), `A key is a string, a number or a symbol, but got ['a'].`],
    [
      () => object().called(),
      'it is recorded as an object, so it has no calls or stubs of its own.',
    ],
    [() => inPlace().read('b'), `spy.inPlace() does not see 'b' of it: the key did not exist`],
    [() => fn().calledTimes(1.5), 'The count of calledTimes() must be'],
    [() => fn().hasCalls(['a']), 'The calls of hasCalls() must be an array with an array of'],
    [() => fn().hasCalls([], { anyorder: true }), `Did you mean 'anyOrder'?`],
    [() => fn().calledBefore(3), 'calledBefore() needs a double, but got 3. Make one with spy('],
    [() => Mega(null), 'Mega() needs a double, but got null.'],
    [() => Mega(new Proxy({}, { has: () => true })), 'Mega() needs a double'],
    [
      () => Mega(vi.fn()).returns(1),
      'Mega can only check the calls of a vi.fn(). Stub it with its',
    ],
    [
      () => fn().changes,
      'fn is a mock, which has no real object to change. Use written(key) on it',
    ],
    [() => fn().target, 'fn is a mock, which has no real object to change.'],
    [
      () => fn().returnsSequence(1),
      'returnsSequence() needs an array with one value for each call, but got 1.',
    ],
    [() => fn().runs(1), 'runs() needs a function, but got 1. For a value, use returns().'],
    [() => fn().useRealLogic(), 'fn has no real logic to use: it stands for an interface'],
    [() => fn().times(0), '(to check that there is no call, use verify().never())'],
    [
      () => Mega(spy(Cart)).instance,
      'Cart has made no instance yet. On a spy, .instance is the latest',
    ],
    [
      () => Mega(spy(new Cart())).changed('total'),
      `changed() cannot tell for 'total' of Cart: it is a getter`,
    ],
    [() => Mega<any>(spy(new Map())).changed('size'), `changed() cannot tell for 'size' of Map`],
  ])('$1', (misuse, message) => {
    expect(misuse).toThrow(message);
  });
});
