import { arg, configure, Mega, MegaAssertionError, mock, patch, spy } from 'megaspy';
import sinon from 'sinon';
import { expect, test, vi } from 'vitest';
import { host } from '../../src/host/index.js';
import { doubleOf } from '../../src/record/doubles.js';
import { contract } from '../../src/runners/contract/contract.js';
import { innerTest, steady } from '../support/lifetimes.js';

const named = () => mock.fn<(...args: any[]) => any>(undefined, { name: 'save' });
const turn = () => new Promise(setImmediate);
const failureOf = (wait: Promise<unknown>) =>
  wait.then(
    () => expect.unreachable(),
    (error: Error) => error,
  );

test('it gives the call of that number, once it has returned', async () => {
  const cart = spy({ add: (n: number) => n * 2, other() {} });
  let isDone = false;
  const wait = Mega(cart.add)
    .untilCalled(2)
    .finally(() => (isDone = true));
  cart.add(1);
  cart.other();
  await turn();
  expect(isDone).toBe(false);
  cart.add(2);
  cart.add(3);
  expect(await wait).toMatchObject({ args: [2], outcome: { kind: 'returned', value: 4 } });
});

test('a call that was made already needs no waiting, and counts as verified', async () => {
  const save = named();
  save('a');
  save('b', 1);
  expect((await Mega(save).untilCalled({ timeout: 0 })).args).toEqual(['a']);
  expect(() => Mega(save).verifyNoOtherCalls()).toThrow("save('b', 1)");
  expect((await Mega(save).untilCalledWith('b', arg.rest())).args).toEqual(['b', 1]);
  Mega(save).verifyNoOtherCalls();
});

test('it waits for these arguments, on the handle of a patch', async () => {
  const store = { save: (row: { id: number }) => row };
  const wait = patch.object(store, 'save').untilCalledWith(arg.containing({ id: 2 }));
  for (const id of [1, 2, 3]) setImmediate(() => store.save({ id }));
  expect((await wait).args).toEqual([{ id: 2 }]);
});

test('it waits for a new, and counts afresh after clear()', async () => {
  const Point = mock.class(
    class {
      constructor(readonly x: number) {}
    },
  );
  const wait = Mega(Point).untilCalled(2);
  new Point(1);
  Mega(Point).clear();
  new Point(2);
  new Point(3);
  expect((await wait).args).toEqual([3]);
});

test('a timeout gives the reason of the check, at the line of the wait', async () => {
  const save = named();
  configure({ waitTimeout: 5 });
  const wait = Mega(save).untilCalledWith({ id: 1 });
  save({ id: 2 });
  const error = await failureOf(wait);
  expect(Mega(save).calledWith({ id: 1 })).toBe(false);
  expect(error).toBeInstanceOf(MegaAssertionError);
  expect(error.message).toContain(Mega.lastAssertionError!.message);
  expect(steady(error.message)).toContain('untilCalledWith() at <site> gave up after 5 ms');
  expect(error.stack).toMatch(/\n {4}at .*waiting\.test\.ts/);
});

test.each([
  ['Vitest', () => (vi.useFakeTimers(), () => vi.useRealTimers())],
  ['sinon', () => sinon.useFakeTimers({ toFake: ['setTimeout', 'nextTick'] }).restore],
])('the timeout runs under the fake timers of %s', async (_, install) => {
  const restore = install();
  const error = await failureOf(Mega(named()).untilCalled(2, { timeout: 5 })).finally(restore);
  expect(error.message).toContain('save was never called; wanted at least');
});

test('advancing fake timers uses none of its time', async ({ onTestFinished }) => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const save = named();
  setTimeout(save, 60_000, 'late');
  const wait = Mega(save).untilCalled();
  expect(vi.getTimerCount()).toBe(1);
  vi.advanceTimersByTime(60_000);
  expect((await wait).args).toEqual(['late']);
});

test('what a predicate throws rejects the wait, and spares the caller', async () => {
  const save = named();
  const wait = Mega(save).untilCalledWith(arg.that((row: any) => row.id === 1));
  save(null);
  expect(await failureOf(wait)).toBeInstanceOf(TypeError);
});

test('the end of the test fails a wait, which then stays open', async () => {
  const save = named();
  const settled = vi.fn();
  const { errors } = innerTest(() => {
    void Mega(save).untilCalled({ timeout: 1 }).then(settled, settled);
    void Mega(save).untilCalled(2, { timeout: Infinity });
  });
  expect(errors).toEqual([
    expect.stringMatching(/^save was never called[^]*still waiting when the test ended\.$/),
    expect.stringMatching(/^save was never called[^]*ended\. Put await before it\.$/),
  ]);
  save();
  await new Promise((resolve) => setTimeout(resolve, 20));
  expect(settled).not.toHaveBeenCalled();
});

test('a record that cannot answer at the end fails the test with that', () => {
  const save = mock.fn(undefined, { maxEvents: 1 });
  const { errors } = innerTest(() => {
    void Mega(save).untilCalled(5);
    for (const each of [1, 2]) save(each);
  });
  expect(errors).toEqual([expect.stringContaining('maxEvents')]);
});

test('a timeout that nobody awaited fails the test', async () => {
  const lifetime = contract.open(contract.current(), false);
  void Mega(named()).untilCalled({ timeout: 0 });
  await failureOf(Mega(mock.fn()).untilCalled({ timeout: 5 }));
  const { errors } = contract.endTest(lifetime, { title: 'inner', errors: [] });
  expect(errors.map(({ message }) => message)).toEqual([expect.stringContaining('after 0 ms')]);
});

test('no timer and no listener is left', async ({ onTestFinished }) => {
  const stop = vi.fn();
  const start = vi.spyOn(host, 'startTimer').mockReturnValue(stop);
  onTestFinished(() => start.mockRestore());
  const save = named();
  innerTest(() => void Mega(save).untilCalled());
  expect(stop).toHaveBeenCalledTimes(1);
  const wait = Mega(save).untilCalled();
  save();
  await wait;
  expect(stop).toHaveBeenCalledTimes(2);
  expect(doubleOf(save)!.subject.log.layer.watchers).toEqual([]);
});

test('bad input is refused at once', () => {
  const mega: any = Mega(named());
  expect(() => mega.untilCalled(0)).toThrow('The count of untilCalled()');
  expect(() => mega.untilCalled(1, { timeout: -1 })).toThrow('timeout');
  expect(() => mega.untilCalled({ id: 1 })).toThrow(/untilCalled\(\).*\bid\b/);
  expect(() => Mega(vi.fn()).untilCalled()).toThrow('untilCalled() cannot wait for a vi.fn()');
  expect(() => (Mega(spy({})) as any).untilCalled()).toThrow('Use one of its methods');
});

test('many waits for one function each end with their own call, also those that start later', async () => {
  const send = mock.fn();
  const query = { id: 'first' };
  const waits = [
    Mega(send).untilCalledWith(2),
    Mega(send).untilCalledWith(query),
    Mega(send).untilCalled(2),
    Mega(send).untilCalledWith(2),
  ];
  send(1);
  query.id = 'changed';
  send({ id: 'changed' });
  send(2);
  waits.push(Mega(send).untilCalledWith(3));
  send(3);
  const calls = await Promise.all(waits);
  expect(calls.map(({ args }) => args)).toEqual([[2], [query], [query], [2], [3]]);
});

test('a long wait still ends, and calls are no longer held against the waits that have ended beside it', async () => {
  const send = mock.fn();
  const last = Mega(send).untilCalledWith('done');
  const queries = Array.from({ length: 5 }, (_, id) => ({ id }));
  const waits = queries.map((query) => Mega(send).untilCalledWith(query));
  waits.push(Mega(send).untilCalledWith({ id: 4 }));
  for (const { id } of queries) send({ id });
  await Promise.all(waits);
  const read = vi.fn(() => 0);
  Object.defineProperty(queries[0], 'id', { get: read });
  send('done');
  expect((await last).args).toEqual(['done']);
  expect(read).not.toHaveBeenCalled();
});
