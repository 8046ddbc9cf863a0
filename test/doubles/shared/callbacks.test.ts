import fs from 'node:fs';
import { promisify } from 'node:util';
import { arg, Mega, mock, patch, spy } from 'megaspy';
import sinon from 'sinon';
import { describe, expect, test, vi } from 'vitest';
import { thrown } from '../../support/here.js';

const real: (...args: any[]) => any = () => 'real';

describe.each([
  ['a mock', () => mock.fn()],
  ['a spy', () => spy({ real }).real],
  [
    'a patch',
    () => {
      const owner = { real };
      patch.object(owner, 'real');
      return owner.real;
    },
  ],
])('callback stubs on %s', (_, make: () => typeof real) => {
  /** What was called, in order, and what the call gave. */
  async function story(fn: typeof real): Promise<unknown[]> {
    const told: unknown[] = [];
    const named =
      (name: string) =>
      (...args: unknown[]) => (told.push([name, args]), name);
    const [first, second] = [named('first'), named('second')];
    told.push(fn(null, { ok: 1 }, first, { ok: named('ok') }, second, { ok: named('later') }));
    await new Promise(setImmediate);
    return told;
  }

  test.each<[string, (it: any) => unknown, ((it: any) => unknown)?]>([
    ['yields', (it) => it.yields(null, 'a')],
    ['yields nothing', (it) => it.yields()],
    ['yieldsAsync', (it) => it.yieldsAsync(null, 'a')],
    ['yieldsTo', (it) => it.yieldsTo('ok', 1, 2)],
    ['callsArg', (it) => it.callsArg(4)],
    ['callsArg with values', (it) => it.callsArg(4, 'a'), (it) => it.callsArgWith(4, 'a')],
    ['a result after', (it) => it.yields(1).returns(2)],
    ['a result before', (it) => it.resolves(2).yieldsAsync(1)],
    ['the newest of each', (it) => it.yields(1).returns(2).yields(3).returns(4)],
  ])('%s does as in sinon', async (_, ours, theirs = ours) => {
    const [fn, stub] = [make(), sinon.stub()];
    ours(Mega(fn));
    theirs(stub);
    expect(await story(fn)).toEqual(await story(stub));
  });

  test('they go with when, once and times', () => {
    const fn = make();
    Mega(fn).yields('plain').when('b', arg.any()).callsArg(1, 'when');
    Mega(fn).once().yields('once').when('b', arg.any()).times(2).yields('twice');
    const answers = [...'aabbba'].map((key) => fn(key, (it: string) => it));
    expect(answers).toEqual(['once', 'plain', 'twice', 'twice', 'when', 'plain']);
    Mega(fn).verifyStubsUsed();
  });
});

test('a result with a condition, and any other verb, takes the place of the callback', () => {
  const [fn, done] = [mock.fn(), mock.fn()];
  Mega(fn).yields().once().returns(1).when('a', done).returns(2);
  expect([fn(done), fn('a', done)]).toEqual([1, 2]);
  Mega(fn).runs(() => 3);
  expect(fn(done)).toBe(3);
  Mega(fn).returns(4);
  expect(fn(done)).toBe(4);
  Mega(done).verify().never();
});

test('a callback stub takes the place of an older error, and both stubs of a pair count as used', () => {
  const fn = mock.fn();
  Mega(fn).throws(new Error('old')).yields(1);
  expect(fn((n: number) => n)).toBe(1);
  Mega(fn).reset().yields(1).returns(2);
  expect(fn(() => {})).toBe(2);
  Mega(fn).verifyStubsUsed();
});

test('yieldsTo calls a method on its object, and the callback is recorded', () => {
  const fn = mock.fn();
  const observer = spy({
    seen: 0,
    next(n: number) {
      this.seen = n;
    },
  });
  Mega(fn).yieldsTo('next', 5);
  fn(observer);
  expect(observer.seen).toBe(5);
  Mega(observer.next).verify(5).once();
});

test('yieldsAsync needs no tick of fake timers', async ({ onTestFinished }) => {
  vi.useFakeTimers({ toFake: ['nextTick', 'queueMicrotask', 'setTimeout', 'setImmediate'] });
  onTestFinished(() => void vi.useRealTimers());
  const fn = mock.fn();
  Mega(fn).yieldsAsync('late');
  expect(await new Promise(fn)).toBe('late');
});

test('a patch of fs.readFile yields through promisify', async () => {
  patch.object(fs, 'readFile').yields(null, 'text');
  expect(await promisify(fs.readFile)('missing.txt', 'utf8')).toBe('text');
});

test.each<[(it: any) => unknown, string, string]>([
  [(it) => it.yields(1), 'no function among its arguments', 'yields(1)'],
  [(it) => it.yieldsAsync(), 'no function among its arguments', 'yieldsAsync()'],
  [(it) => it.yieldsTo('ok', 1), "no object with a function under 'ok'", "yieldsTo('ok', 1)"],
  [(it) => it.callsArg(1, 2), 'no function at index 1', 'callsArg(1, 2)'],
])('a call with no such callback shows what it got: %#', (stub, lack, written) => {
  const load = mock.fn(undefined, { name: 'load' });
  stub(Mega(load));
  const { message } = thrown(() => load('a', { ok: 1 }));
  expect(message).toContain(`load('a', { ok: 1 }) has ${lack}`);
  expect(message).toContain(`${written}   test/doubles/shared/callbacks.test.ts:`);
  Mega(load).clear();
});

test.fails('that error fails the test although it is caught', () => {
  const load = mock.fn();
  Mega(load).yields();
  thrown(() => load());
});

test('an unused one is shown as it was written', () => {
  const mega = Mega(mock.fn()).once().yieldsTo('ok', 1);
  expect(() => mega.verifyStubsUsed()).toThrow("once().yieldsTo('ok', 1)");
});

test('when need not name a callback that comes last', () => {
  const [load, done] = [mock.fn(), mock.fn(undefined)];
  Mega(load).when('a').yields(1).when('b', arg.any()).yields(2).when('c').callsArg(1, 3);
  Mega(load).when('d').returns(4);

  for (const key of ['a', 'b', 'c']) load(key, done);
  expect([load('a', 'more', done), load('a', done, 'more'), load('d', done)]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);

  expect(Mega(done).calls.map((call) => call.args)).toEqual([[1], [2], [3]]);
});

test('a bad index or key is refused', () => {
  const mega: any = Mega(mock.fn());
  expect(() => mega.callsArg(-1)).toThrow('The index of callsArg()');
  expect(() => mega.yieldsTo({})).toThrow('The key of yieldsTo()');
});
