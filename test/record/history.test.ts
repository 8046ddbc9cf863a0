import { configure, EventLimitError, Mega, mock, spy, trace } from 'megaspy';
import { describe, expect, test } from 'vitest';
import { currentLifetime } from '../../src/lifetime/lifetime.js';
import { clock } from '../../src/record/clock.js';
import { doubleOf } from '../../src/record/doubles.js';
import { historyOfLifetime, isCleared } from '../../src/record/history.js';
import { contract } from '../../src/runners/contract/contract.js';
import { thrown } from '../support/here.js';
import { innerTest } from '../support/lifetimes.js';

const pair = (options = {}): any =>
  spy({ a: (n) => n, b: (n) => n, n: 0, inner: { n: 0 } }, { name: 'it', ...options });
const seen = (double) => Mega<any>(double).events.map((event: any) => event.args?.[0] ?? event.key);

describe('an inner lifetime', () => {
  test("sees the outer one's events before its own, and takes its own with it", () => {
    const it = pair();
    it.a(1);
    innerTest(() => {
      it.b(2);
      expect(seen(it)).toEqual([1, 2]);
      expect(trace().events.map(({ path }) => path)).toEqual(['it.b']);
    });
    it.a(3);
    expect(seen(it)).toEqual([1, 3]);
  });

  test("sees in order what the outer one's late set-up did", () => {
    const [it, outer] = [pair(), currentLifetime()];
    innerTest(() => {
      it.a(1);
      contract.visit(outer, (leave) => [it.a(2), leave()]);
      it.a(3);
      expect(seen(it)).toEqual([1, 2, 3]);
    });
  });

  test("hides the outer one's events by clear(), up to that moment and for its own length", () => {
    const it = pair();
    it.a(1);
    it.b(2);
    innerTest(() => {
      Mega(it.a).clear();
      it.a(3);
      expect(seen(it)).toEqual([2, 3]);
      Mega(it.b).clear();
      expect(seen(it)).toEqual([3]);
    });
    expect(seen(it)).toEqual([1, 2]);
  });

  test("hides the outer one's stubs by reset() alone, and a later clear() leaves them hidden", () => {
    const it = pair();
    Mega<any>(it.a).returns('a');
    Mega<any>(it.b).returns('b');
    innerTest(() => {
      Mega(it.a).clear();
      expect(it.a(1)).toBe('a');
      Mega(it.a).reset().clear();
      expect([it.a(1), it.b(1)]).toEqual([1, 'b']);
    });
    expect(it.a(1)).toBe('a');
  });

  test("does not own a concurrent test's double", () => {
    const [first, second] = [1, 2].map(() => contract.open(currentLifetime(), true));
    const fn = contract.run(first, () => mock.fn());
    contract.run(second, () => fn());
    const counts = [first, second].map((each) => historyOfLifetime(each).entries.length);
    for (const each of [first, second]) contract.endSuite(each, []);
    expect(counts).toEqual([1, 0]);
  });
});

describe('clearing', () => {
  test("a method leaves its neighbour's events and stubs", () => {
    const it = pair();
    Mega<any>(it.a).returns('a');
    Mega<any>(it.b).returns('b');
    it.a(1);
    it.b(2);
    Mega(it.a).reset();
    expect([it.a(3), it.b(4), seen(it)]).toEqual([3, 'b', [2, 3, 4]]);
  });

  test('again and again piles nothing up', () => {
    const it = pair();
    Mega(it).clear().clear().reset().reset();
    expect(doubleOf(it).subject.log.layer.clearings).toHaveLength(1);
  });

  test("starts a new history, in which the runner numbers a function's calls anew", () => {
    const it = pair();
    const { layer } = doubleOf(it).subject.log;
    const before = layer.historyId;
    Mega(it).clear();
    expect(layer.historyId).toBeGreaterThan(before);
  });

  test('covers an item of its very moment, and none later', () => {
    const it = pair();
    const { subject } = doubleOf(it);
    Mega(it).clear();
    const cleared = (seq) => isCleared({ subject, seq }, subject.log.seen, false);
    expect([cleared(clock.seq), cleared(clock.seq + 1)]).toEqual([true, false]);
  });
});

describe('past maxEvents', () => {
  function overfull() {
    const it = pair({ maxEvents: 2 });
    [1, 2, 3].forEach((n) => it.a(n));
    return it;
  }

  test('questions are refused, with the limit and the remedy', () => {
    const it = overfull();
    const error = thrown(() => Mega(it).events);
    expect(error).toBeInstanceOf(EventLimitError);
    expect(error.message).toMatchInlineSnapshot(
      `"it passed its limit of 2 events and stopped recording, so no answer about it can be trusted. Raise maxEvents in its options or in configure(), or call Mega(double).clear() as the test goes."`,
    );
    expect(() => Mega<any>(it.a).callCount).toThrow(error.message);
  });

  test('a trace says how many were not kept, once for each double', () => {
    const [it, other] = [overfull(), overfull()];
    expect(trace(it, it.a).format()).toMatch(
      /\n … 1 more event came after maxEvents and was not kept$/,
    );
    expect(trace(it, other).format()).toMatch(
      / 2 more events came after maxEvents and were not kept$/,
    );
    expect(trace().format()).toMatch(/ 2 more events came/);
  });

  test('an inner lifetime is refused too, until it clears', () => {
    const it = overfull();
    innerTest(() => {
      expect(() => Mega(it).events).toThrow(EventLimitError);
      Mega(it).clear();
      it.a(4);
      it.a(5);
      expect(seen(it)).toEqual([4, 5]);
    });
  });

  test("the outer lifetime's events count", () => {
    const it = pair({ maxEvents: 2 });
    it.a(1);
    innerTest(() => {
      it.a(2);
      expect(seen(it)).toEqual([1, 2]);
      it.a(3);
      expect(() => seen(it)).toThrow(EventLimitError);
    });
  });

  test('clearing a method makes room for just as many', () => {
    const it = pair({ maxEvents: 3 });
    [it.a(1), it.a(2), it.b(3)];
    Mega(it.a).clear();
    [it.a(4), it.a(5)];
    expect(seen(it)).toEqual([3, 4, 5]);
    it.a(6);
    expect(() => seen(it)).toThrow(EventLimitError);
  });

  test("neither the test's own read nor that of a call counts as dropped", () => {
    const it = pair({ maxEvents: 1 });
    it.a(1);
    expect(Mega<any>(it.a).callCount).toBe(1);
    it.a(2);
    expect(trace(it).format()).toContain(' 1 more event came');
  });

  test("a double's own limit wins over a later configure()", () => {
    const [own, plain] = [pair({ maxEvents: 5 }), pair()];
    [own.n, plain.n];
    configure({ maxEvents: 1 });
    [own.n, plain.n];
    expect(seen(own)).toEqual(['n', 'n']);
    expect(() => seen(plain)).toThrow('limit of 1 events');
  });
});

describe('a gap in the record', () => {
  function withGap(keys?: string[], within = (it) => it) {
    const it = pair({ deep: true });
    const { subject } = doubleOf(within(it));
    subject.log.layer.gaps.push({ subject, seq: clock.seq, keys, explain: () => 'it got out.' });
    return it;
  }
  const REFUSAL = 'The record of it cannot answer this: it got out.';

  test.each([
    (it) => it.read('n'),
    (it) => it.written('n'),
    (it) => it.touched('n'),
    (it) => it.untouched(),
    (it) => it.onlyTouched('a'),
    (it) => it.unread,
    (it) => it.verifyNoOtherCalls(),
  ])('refuses %s', (ask) => {
    expect(() => ask(Mega(withGap(['n'])))).toThrow(REFUSAL);
    expect(() => ask(Mega(withGap()))).toThrow(REFUSAL);
  });

  test('leaves answers about other keys', () => {
    const it = withGap(['n', 'a']);
    expect([Mega<any>(it).read('b'), Mega<any>(it).onlyTouched('n', 'a')]).toEqual([false, true]);
    expect(Mega<any>(it.b).callCount).toBe(0);
    expect(() => Mega<any>(it.a).callCount).toThrow(REFUSAL);
  });

  test('in a nested object counts for its holder, whatever the keys', () => {
    const it = withGap(['n'], (it) => it.inner);
    expect(() => Mega<any>(it).read('b')).toThrow(REFUSAL);
  });

  test('in the holder does not count for a nested object', () => {
    expect(Mega<any>(withGap().inner).read('n')).toBe(false);
  });

  test('is forgotten by clear()', () => {
    expect(Mega<any>(withGap()).clear().untouched()).toBe(true);
  });
});
