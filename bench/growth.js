// Ten times the stubs, calls or wanted calls should cost about ten times as much.
import { arg, Mega, MegaAssertionError, mock } from 'megaspy';
import { cpuMilliseconds, median, printRatio } from './measure.js';

const [FEW, MANY] = [200, 2000];
const ROUNDS = Number(process.env.ROUNDS ?? 7);

class User {
  constructor(id) {
    this.id = id;
  }
}

const number = (i) => i;
const object = (i) => ({ kind: 'user', where: { id: i } });
const instance = (i) => new User(i);
const same = () => 'same';
const range = (count) => Array.from({ length: count }, (_, i) => i);

function insist(isRight) {
  if (!isRight) throw new Error('The benchmark got a wrong answer.');
}

/** Making the stubs, and a call for each. */
const stubs = (stub, call) => (count) => () => {
  const fn = mock.fn();
  const mega = Mega(fn);
  for (const i of range(count)) stub(mega, i);
  for (const i of range(count)) insist(call(fn, i) === i);
  mega.verifyStubsUsed();
};

const whens = (make) =>
  stubs(
    (mega, i) => mega.when(make(i)).returns(i),
    (fn, i) => fn(make(i)),
  );

/** The check alone, over calls that are already made. */
const check = (make, ask) => (count) => {
  const fn = mock.fn();
  for (const i of range(count)) fn(make(i));
  const wanted = range(count).map((i) => [make(i)]);
  return () => ask(Mega(fn), wanted, fn);
};

function fails(verify) {
  try {
    verify();
  } catch (error) {
    return insist(error instanceof MegaAssertionError);
  }
  insist(false);
}

/** Asking for the error builds its message. */
const isFalse = (answer) => insist(!answer && Mega.lastAssertionError.message !== '');
const inOrder = (mega, wanted) => insist(mega.hasCalls(wanted));
const anyOrder = (mega, wanted) => insist(mega.hasCalls(wanted.toReversed(), { anyOrder: true }));
const lacking = (anyOrder) => (mega, wanted) =>
  isFalse(mega.hasCalls([...wanted.slice(wanted.length / 2), ['other']], { anyOrder }));

function verifyEach(mega, wanted) {
  for (const args of wanted) mega.verify(...args).once();
  mega.verifyNoOtherCalls();
}

const CASES = {
  'when, numbers': whens(number),
  'when, a matcher and a number': stubs(
    (mega, i) => mega.when(arg.any(), i).returns(i),
    (fn, i) => fn('a', i),
  ),
  'when, objects': whens(object),
  'when, wide objects': whens((i) => ({
    id: i,
    name: `n${i}`,
    tags: ['a', 'b'],
    at: { x: i, y: 0 },
  })),
  'when, instances': whens(instance),
  'when, arg.containing': stubs(
    (mega, i) => mega.when(arg.containing({ id: i })).returns(i),
    (fn, i) => fn({ id: i }),
  ),
  'when, predicates alone': stubs(
    (mega, i) => mega.when(arg.that((n) => n === i)).returns(i),
    (fn, i) => fn(i),
  ),
  once: stubs(
    (mega, i) => mega.once().returns(i),
    (fn) => fn(),
  ),
  'when and times': stubs(
    (mega, i) => mega.when(i).times(2).returns(i),
    (fn, i) => (fn(i), fn(i)),
  ),
  'when and yields': stubs(
    (mega, i) => mega.when(i).yields(i),
    (fn, i) => fn(i, number),
  ),
  'A stub on each of many methods': (count) => () => {
    const it = mock();
    for (const i of range(count)) Mega(it[`m${i}`]).returns(i);
    for (const i of range(count)) insist(it[`m${i}`]() === i);
  },
  'verifyStubsUsed, failing': (count) => {
    const mega = Mega(mock.fn());
    for (const i of range(count)) mega.when(i).returns(i);
    return () => fails(() => mega.verifyStubsUsed());
  },
  hasCalls: check(object, inOrder),
  'hasCalls, failing': check(object, lacking(false)),
  'hasCalls, failing among equal calls': check(same, lacking(false)),
  'hasCalls in any order, numbers': check(number, anyOrder),
  'hasCalls in any order, objects': check(object, anyOrder),
  'hasCalls in any order, instances': check(instance, anyOrder),
  'hasCalls in any order, equal calls': check(same, anyOrder),
  'hasCalls in any order, failing': check(object, lacking(true)),
  'hasCalls in any order, one equal call short': check(
    (i) => i > 0,
    (mega, wanted) => isFalse(mega.hasCalls(wanted.with(0, [true]), { anyOrder: true })),
  ),
  calledWith: check(object, (mega) => insist(mega.calledWith(object(0)))),
  'calledWith, failing': check(object, (mega) => isFalse(mega.calledWith(object(-1)))),
  verify: check(object, (mega) => mega.verify(object(0)).once()),
  'verify, failing': check(object, (mega) => fails(() => mega.verify(object(0)).never())),
  'verifyNoOtherCalls, failing': check(number, (mega) => fails(() => mega.verifyNoOtherCalls())),
  'untilCalledWith, met by the last call': (count) => () => {
    const fn = mock.fn();
    void Mega(fn).untilCalledWith(object(count - 1));
    for (const i of range(count)) fn(object(i));
  },
  'A verify for each call, numbers': check(number, verifyEach),
  'A verify for each call, objects': check(object, verifyEach),
  'A verify for each call, arg.containing': check(object, (mega, wanted) => {
    for (const [{ where }] of wanted) mega.verify(arg.containing({ where })).once();
  }),
  'A calledWith after each call': (count) => () => {
    const fn = mock.fn();
    for (const i of range(count)) {
      fn(object(i));
      insist(Mega(fn).calledWith(object(i)));
    }
  },
  'A verify for each of many methods': (count) => {
    const it = mock();
    const methods = range(count).map((i) => it[`m${i}`]);
    for (const method of methods) method();
    return () => methods.forEach((method) => Mega(method).verify().once());
  },
  'An untilCalledWith for each call, all at once': (count) => () => {
    const fn = mock.fn();
    for (const i of range(count)) void Mega(fn).untilCalledWith(i);
    for (const i of range(count)) fn(i);
  },
};

/** The small size runs ten times over, so that both do the same work and meet as many collections. */
function cost(prepare, count) {
  const runs = range(MANY / count).map(() => prepare(count));
  globalThis.gc();
  return cpuMilliseconds(() => runs.forEach((run) => run())) / runs.length;
}

export async function growth() {
  const chosen = new RegExp(process.env.CASES ?? '');
  for (const [name, prepare] of Object.entries(CASES).filter(([name]) => chosen.test(name))) {
    const [few, many] = [[], []];
    for (let round = -1; round < ROUNDS; round++) {
      // Lets go of the last round's doubles: a WeakRef holds its target until the job ends.
      await new Promise(setImmediate);
      few.push(cost(prepare, FEW));
      many.push(cost(prepare, MANY));
    }
    printRatio(name, median(many.slice(1)), median(few.slice(1)), 'ms');
  }
}
