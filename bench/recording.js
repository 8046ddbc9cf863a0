import { mock as nodeMock } from 'node:test';
import { spyOn } from '@vitest/spy';
import { Mega, mock, spy, trace } from 'megaspy';
import sinon from 'sinon';
import {
  atDepth,
  heap,
  median,
  milliseconds,
  printRatio,
  printRow,
  race,
  raceInCpuTime,
} from './measure.js';

/** Enough that every contender's record outgrows the young generation, and pays for its collection. */
const COUNT = 50_000;
const COUNT_WITHOUT_STACKS = 200_000;
const FEW = 20;

class Counter {
  total = 0;
  add(n) {
    return (this.total += n);
  }
}

/** The least that any recorder with stacks can do: keep a time and one unread error. */
function floorProxy() {
  const log = [];
  const counter = new Counter();
  counter.add = counter.add.bind(counter); // Or its read of `total` would be a second capture.
  return new Proxy(counter, {
    get(target, key) {
      log.push({ time: performance.now(), error: new Error() });
      return target[key];
    },
  });
}

// Compiled anew for each contender, so that none inherits another's inline caches.
const loop = (statement) =>
  new Function('it', 'count', `for (let i = 0; i < count; i++) ${statement};`);

function contender(statement, make, stop) {
  const repeat = loop(statement);
  return () => {
    const it = make();
    return { run: (count) => repeat(it, count), stop: () => stop?.(it) };
  };
}

const spiedBy = (install) => () => {
  const counter = new Counter();
  install(counter, 'add');
  return counter;
};

export function withoutStacks(spyOnMethod) {
  return raceInCpuTime(
    {
      ours: contender(
        'it.add(i)',
        () => spy(new Counter(), { stackDepth: 0 }),
        (it) => Mega(it).clear(),
      ),
      vitest: contender('it.add(i)', spiedBy(spyOnMethod), (it) => it.add.mockRestore()),
    },
    COUNT_WITHOUT_STACKS,
  );
}

/** As in a test of ordinary size: a spy is made, and gets a few calls. */
function fewCalls(make, stop) {
  const repeat = loop('it.add(i)');
  const run = (count) => {
    for (let made = 0; made < count; made += FEW) repeat(make(), FEW);
  };
  return () => ({ run, stop });
}

export async function firstCalls() {
  const calls = await raceInCpuTime(
    {
      ours: fewCalls(() => spy(new Counter())),
      sinon: fewCalls(spiedBy(sinon.spy), () => sinon.restore()),
      node: fewCalls(
        spiedBy((it, key) => nodeMock.method(it, key)),
        () => nodeMock.reset(),
      ),
    },
    COUNT / 10,
  );
  printRatio('A new spy and 20 calls, against sinon.spy', calls.ours, calls.sinon, 'µs a call');
  printRatio("The same against node:test's mock", calls.ours, calls.node, 'µs a call');
}

export async function speed() {
  const calls = await raceInCpuTime(
    {
      ours: contender('it.add(i)', () => spy(new Counter())),
      sinon: contender('it.add(i)', spiedBy(sinon.spy), () => sinon.restore()),
      node: contender(
        'it.add(i)',
        spiedBy((it, key) => nodeMock.method(it, key)),
        () => nodeMock.reset(),
      ),
      floor: contender('it.add(i)', floorProxy),
    },
    COUNT,
  );
  printRatio('A method call, against sinon.spy', calls.ours, calls.sinon, 'µs');
  printRatio("A method call, against node:test's mock", calls.ours, calls.node, 'µs');
  printRatio('A method call, against the floor', calls.ours, calls.floor, 'µs');

  const same = (n) => n;
  const functions = await raceInCpuTime(
    {
      spy: contender('it(i)', () => spy(same)),
      mock: contender('it(i)', () => mock.fn(same)),
      node: contender(
        'it(i)',
        () => nodeMock.fn(same),
        () => nodeMock.reset(),
      ),
    },
    COUNT,
  );
  printRatio("A spied function's call, against node:test's", functions.spy, functions.node, 'µs');
  printRatio("A mock.fn's call, against node:test's", functions.mock, functions.node, 'µs');

  const reads = await raceInCpuTime(
    {
      ours: contender('it.total', () => spy(new Counter())),
      floor: contender('it.total', floorProxy),
    },
    COUNT,
  );
  printRatio('A property read, against the floor', reads.ours, reads.floor, 'µs');

  const bare = await withoutStacks(spyOn);
  printRatio('A call with stackDepth: 0, against vi.spyOn', bare.ours, bare.vitest, 'µs');
}

export async function creating() {
  const object = () => ({ a: 1, b: 2, c: 3, d: 4, e: 5, f: 'f', g: 'g', h: true, i: null, j: 10 });
  const making = (options) => contender('it()', () => () => spy(object(), options));
  const { copied, bare } = await race(
    { copied: making({ snapshot: true }), bare: making({ snapshot: false }) },
    5000,
    41,
  );
  printRatio('A spy on ten values, against one with no copy', copied, bare, 'µs');
}

function recorded(statement, count) {
  const it = spy(new Counter());
  const before = heap();
  const took = atDepth(() => milliseconds(() => loop(statement)(it, count)));
  return { it, took, bytes: (heap() - before) / count };
}

export function memory() {
  for (const [name, statement] of [
    ['call', 'it.add(i)'],
    ['read', 'it.total'],
  ]) {
    const bytes = median([1, 2, 3].map(() => recorded(statement, 20_000).bytes));
    printRow(`Memory per ${name}`, `${(bytes / 1024).toFixed(2)} KB`);
  }
}

export function scaling() {
  const perEvent = (count) => {
    const { it, took, bytes } = recorded('it.add(i)', count);
    const each = (ms) => (ms * 1000) / count;
    const check = () => Mega(it.add).calledWith(-1) || Mega(it).onlyTouched('add');
    return {
      'Recording time': each(took),
      Memory: bytes,
      'Check time': each(median([1, 2, 3].map(() => milliseconds(check)))),
      'Text trace time': each(milliseconds(() => trace(it).format())),
      'HTML trace time': each(milliseconds(() => trace(it).toHTML())),
    };
  };
  const rounds = [1, 2, 3].map(() => [perEvent(200_000), perEvent(20_000)]);
  for (const work of Object.keys(rounds[0][0])) {
    const [large, small] = [0, 1].map((size) => median(rounds.map((round) => round[size][work])));
    printRatio(
      `${work} per event, 200,000 against 20,000`,
      large,
      small,
      work === 'Memory' ? 'B' : 'µs',
    );
  }
}
