import { arg, Mega, mock, spy } from 'megaspy';
import { expect, test, vi } from 'vitest';
import { doubleOf } from '../../src/record/doubles.js';
import { callsOf } from '../../src/record/history.js';
import { isVerified } from '../../src/mega/verdict.js';
import { CallIndex } from '../../src/values/call-index.js';
import { argumentsMatch } from '../../src/values/equality.js';
import { pairUp } from '../../src/values/pairing.js';
import { WantedIndex } from '../../src/values/wanted-index.js';
import { fc } from '../properties/settings.js';
import { innerTest } from '../support/lifetimes.js';

class Box {
  constructor(public a: unknown) {}
}

class Safe {
  #a: unknown;
  constructor(a: unknown) {
    this.#a = a;
  }
  get a() {
    return this.#a;
  }
}

const { value } = fc.letrec<{ value: any }>((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    fc.constantFrom<any>(0, 0, 1, 1, -0, '1', NaN, null, undefined, arg.any()),
    fc
      .tuple(
        tie('value'),
        fc.constantFrom<(a: unknown) => unknown>(
          (a) => ({ a }),
          (a) => ({ a }),
          (a) => ({ b: 1, a }),
          (a) => ({ b: 0, a }),
          (a) => [a],
          (a) => new Box(a),
          (a) => new Safe(a),
          (a) => spy({ a }),
          (a) => arg.containing({ a }),
          (a) => Object.create({ a }),
          (a) => new Map([['a', a]]),
          (a) => Object.defineProperty({}, 'a', { get: () => a, enumerable: true }),
        ),
      )
      .map(([inner, wrap]) => wrap(inner)),
  ),
}));
const list = fc.array(value, { maxLength: 2 });
const pool = fc.array(list, { minLength: 6, maxLength: 6 });
const picks = (maxLength: number) => fc.array(fc.nat(5), { maxLength, size: 'max' });

function change([first]: any[]) {
  if (typeof first === 'object' && first && Object.hasOwn(first, 'a')) Reflect.set(first, 'a', 1);
}

const fewer = (by: number) => ({ numRuns: Math.ceil(fc.readConfigureGlobal().numRuns! / by) });
const entriesOf = (fn: object) => callsOf(doubleOf(fn)!.subject);

test('the index never rules out a list that matches, as given or as recorded', () => {
  fc.assert(
    fc.property(fc.array(list, { minLength: 30, maxLength: 30 }), picks(3), (lists, changed) => {
      const fn = mock.fn();
      for (const args of lists) fn(...args);
      for (const i of changed) change(lists[i]);
      const all = [...lists, ...entriesOf(fn).map(({ args }) => args)];
      const index = new WantedIndex();
      for (const args of all) index.add(args);
      for (const given of all) {
        const kept = index.groupsFor(given).flat();
        const lost = all.filter((args, i) => !kept.includes(i) && argumentsMatch(args, given));
        expect([lost.length, new Set(kept).size]).toEqual([0, kept.length]);
      }
    }),
    fewer(20),
  );
});

test('the index of calls never rules out one that matches, whatever changes meanwhile', () => {
  const lists = fc.array(list, { minLength: 30, maxLength: 30 });
  fc.assert(
    fc.property(lists, picks(6), fc.boolean(), (lists, changed, snapshot) => {
      const fn = mock.fn(undefined, { snapshot });
      for (const args of lists) fn(...args);
      const calls = entriesOf(fn);
      const index = new CallIndex(calls);
      for (const args of lists) index.candidates(args);
      for (const i of changed) change(lists[i]);
      for (const wanted of [...lists, ...calls.map(({ args }) => args)]) {
        const kept = index.candidates(wanted) ?? [...calls.keys()];
        const matching = (positions: number[]) =>
          positions.filter((i) => argumentsMatch(wanted, calls[i].args));
        expect(matching(kept)).toEqual(matching([...calls.keys()]));
      }
    }),
    fewer(20),
  );
});

test('checks among many calls follow later calls, clearings and inner tests', () => {
  const save = mock.fn();
  const options = { retries: 1 };
  for (let id = 0; id < 60; id++) save(options, { id });
  expect(new CallIndex(entriesOf(save)).candidates([options, { id: 7 }])).toEqual([7]);
  Mega(save).verify(options, { id: 7 }).once();
  options.retries++;
  save(options, { id: 7 });
  Mega(save).verify(options, { id: 7 }).times(2);
  innerTest(() => Mega(save).clear().verify(options, { id: 7 }).never());
  Mega(save).verify({ retries: 1 }, { id: 7 }).once();
  Object.assign(Mega(save).calls[0].args[1] as object, { id: 'edited' });
  Mega(save).verify(options, { id: 'edited' }).once();
  expect(Mega(save).clear().calledWith(options, { id: 7 })).toBe(false);
});

test('checks between the calls see each new one, and a message keeps the calls of its moment', () => {
  const store = mock();
  expect(Mega(store.save).calledWith({ id: 0 })).toBe(false);
  for (let id = 0; id < 60; id++) {
    const { save, load } = store;
    load(id);
    save({ id });
    expect([Mega(save).calledWith({ id }), Mega(load).calledWith(id)]).toEqual([true, true]);
  }
  expect(Mega(store.load).calledTimes(1)).toBe(false);
  store.load(60);
  expect(Mega(store.load).callCount).toBe(61);
  expect(Mega.lastAssertionError?.message).toContain('60 times');
  expect(Mega.lastAssertionError?.message).not.toContain('load(60)');
});

test('the index follows tests that have each added calls of their own to the same outer ones', () => {
  const save = mock.fn();
  for (let id = 0; id < 60; id++) save(id);
  for (const id of ['a', 'b'])
    innerTest(() => {
      save(id);
      Mega(save).verify(id).once();
    });
});

test.each([2, 60])('taking an argument from an event leaves the record of %i calls', (count) => {
  const read = mock.fn();
  for (let id = 0; id < count; id++) read(id, 'utf8');
  (Mega(read).calls[1].args as unknown[]).pop();
  Mega(read).verify(1, 'utf8').once();
});

test("checks among many calls of a runner's mock follow an edit of its record", () => {
  const save = vi.fn();
  for (let id = 0; id < 60; id++) save(id);
  Mega(save).verify(7).once();
  save.mock.calls[0][0] = 7;
  Mega(save).verify(7).times(2);
});

test('arg.containing is looked up by its members, and still finds those behind a getter', () => {
  const index = new WantedIndex();
  for (const a of [0, 1, 2]) index.add([arg.containing({ a })]);
  expect(index.groupsFor([{ a: 1, b: 2 }]).flat()).toEqual([1]);
  const find = mock.fn();
  const part = { a: 1 };
  Mega(find).returns('none').when(arg.containing(part)).returns('found');
  expect(find(new Safe(1))).toBe('found');
  part.a = 2;
  expect([find({ a: 1 }), find({ a: 2 })]).toEqual(['none', 'found']);
  for (let a = 3; a < 60; a++) find({ a });
  Mega(find)
    .verify(arg.containing({ a: 1 }))
    .times(2);
});

test('arg.containing finds among many calls a member that a class has gained since the last check', () => {
  class Job {}
  const run = mock.fn();
  for (let i = 0; i < 60; i++) run(new Job());
  const urgent = Mega(run).verify(arg.containing({ isUrgent: true }));
  urgent.never();
  Object.assign(Job.prototype, { isUrgent: true });
  urgent.times(60);
});

test('looking up stubs and waits runs no trap of a proxy that an argument inherits from', async () => {
  const has = vi.fn(() => false);
  const find = mock.fn();
  Mega(find).returns('none').when({ id: 1 }).returns('found');
  const wait = Mega(find).untilCalledWith({ id: 1 });
  expect([find(Object.create(new Proxy({}, { has }))), find({ id: 1 })]).toEqual(['none', 'found']);
  await wait;
  expect(has).not.toHaveBeenCalledWith({}, 'id');
});

test('it rules out lists with other primitives, also inside objects', () => {
  const index = new WantedIndex();
  for (const id of [0, 1, 2]) index.add([arg.any(), id]);
  for (const id of [0, 1, 2]) index.add([{ user: new Box(id) }]);
  expect(index.groupsFor(['a', 1]).flat()).toEqual([1]);
  expect(index.groupsFor([{ user: { a: 2 } }]).flat()).toEqual([5]);
});

test('a when wants its object as that is at the call', () => {
  const find = mock.fn();
  const query = { where: { id: 1 } };
  Mega(find).returns('none').when(query).returns('found');
  expect(find({ where: { id: 1 } })).toBe('found');
  query.where = { id: 2 };
  expect([find({ where: { id: 1 } }), find({ where: { id: 2 } })]).toEqual(['none', 'found']);
});

test('a when is found by a member that changed before it was needed to tell two apart', () => {
  const find = mock.fn();
  const query = { table: 'users', id: 1 };
  Mega(find).returns('none').when(query).returns('first');
  expect(find({ table: 'users', id: 1 })).toBe('first');
  query.id = 3;
  Mega(find).when({ table: 'users', id: 2 }).returns('second');
  const ask = (table) => [3, 2, 1].map((id) => find({ table, id }));
  expect(ask('users')).toEqual(['first', 'second', 'none']);
  query.table = 'pets';
  expect(ask('pets')).toEqual(['first', 'none', 'none']);
});

test('hasCalls answers, and verifies the same calls, as a search of all calls does', () => {
  const fits = (args, call) => argumentsMatch(args, call.args);
  fc.assert(
    fc.property(pool, picks(10), picks(4), fc.boolean(), (lists, made, asked, anyOrder) => {
      const fn = mock.fn();
      for (const i of made) fn(...lists[i]);
      const calls = entriesOf(fn);
      const wanted = asked.map((i) => lists[i]);
      const runs = [...calls, undefined].map((_, i) => calls.slice(i, i + wanted.length));
      const matched = anyOrder
        ? pairUp(wanted, calls, fits)
        : runs.find((run) => wanted.every((args, i) => run[i] && fits(args, run[i])));
      expect(Mega(fn).hasCalls(wanted, { anyOrder })).toBe(matched !== undefined);
      expect(calls.map(isVerified)).toEqual(calls.map((call) => !!matched?.includes(call)));
    }),
  );
});

test('a run is found among nearly equal calls', () => {
  const text = (maxLength: number) =>
    fc.string({ unit: fc.constantFrom('a', 'a', 'b'), maxLength, size: 'max' });
  fc.assert(
    fc.property(text(20), text(6), (made, wanted) => {
      const fn = mock.fn();
      for (const letter of made) fn(letter);
      expect(Mega(fn).hasCalls([...wanted].map((each) => [each]))).toBe(made.includes(wanted));
    }),
  );
});

test('a call gets the stub that a search of all stubs gives, through resets and inner tests', () => {
  const step = fc.record({
    does: fc.constantFrom('stub', 'stub', 'call', 'call', 'call', 'call', 'change', 'reset'),
    pick: fc.nat(5),
    hasWhen: fc.boolean(),
    left: fc.constantFrom(undefined, 1, 2),
  });
  const steps = fc.array(step, { maxLength: 20, size: 'max' });
  fc.assert(
    fc.property(pool, steps, steps, steps, (lists, before, inner, after) => {
      const fn = mock.fn(undefined, { unstubbed: 'undefined' });
      let id = 0;
      const play = (script: typeof before, stubs: any[]) => {
        for (const { does, pick, hasWhen, left } of script) {
          const args = lists[pick];
          if (does === 'change') change(args);
          if (does === 'reset') Mega(fn).reset();
          if (does === 'reset') stubs.length = 0;
          if (does === 'stub') {
            const narrowed: any = hasWhen ? Mega(fn).when(...args) : Mega(fn);
            (left ? narrowed.times(left) : narrowed).returns(++id);
            stubs.push({ id, left, args: hasWhen && args });
          }
          if (does !== 'call') continue;
          const fitting = stubs.filter((each) => !each.args || argumentsMatch(each.args, args));
          const standing = fitting.filter((each) => each.left === undefined);
          const stub =
            fitting.find((each) => each.left > 0) ??
            standing.findLast((each) => each.args) ??
            standing.at(-1);
          if (stub?.left) stub.left--;
          expect(fn(...args)).toBe(stub?.id);
        }
      };
      const outer: any[] = [];
      play(before, outer);
      const inherited = outer.map((each) => ({ ...each }));
      innerTest(() => play(inner, inherited));
      play(after, outer);
    }),
    fewer(4),
  );
});
