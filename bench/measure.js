import { setImmediate } from 'node:timers/promises';

const ROUNDS = Number(process.env.ROUNDS ?? 11);
const DEPTH = 15;

export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

/** Runs `body` under 15 frames, as code under test runs under its callers. */
export function atDepth(body, depth = DEPTH) {
  return depth === 0 ? body() : atDepth(body, depth - 1) + 0;
}

export function heap() {
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

export function milliseconds(body) {
  const start = performance.now();
  body();
  return performance.now() - start;
}

/**
 * The median microseconds per operation of each contender. They take turns, in an order that
 * flips each round, and the first two rounds only warm up. A contender is `() => ({ run(count), stop?() })`.
 */
export async function race(contenders, count, rounds = ROUNDS, timer = milliseconds) {
  const times = new Map(Object.keys(contenders).map((name) => [name, []]));
  for (let round = -2; round < rounds; round++) {
    const entries = Object.entries(contenders);
    for (const [name, start] of round % 2 ? entries : entries.toReversed()) {
      // Lets go of the last contender's record: a WeakRef holds its target until the job ends.
      await setImmediate();
      const { run, stop } = start();
      globalThis.gc();
      const took = atDepth(() => timer(() => run(count)));
      stop?.();
      if (round >= 0) times.get(name).push((took * 1000) / count);
    }
  }
  return Object.fromEntries([...times].map(([name, values]) => [name, median(values)]));
}

export function raceInCpuTime(contenders, count) {
  return race(contenders, count, ROUNDS, cpuMilliseconds);
}

export function printRow(work, figure) {
  console.log(`${work.padEnd(56)}${figure}`);
}

export function printRatio(work, ours, theirs, unit) {
  printRow(
    work,
    `${(ours / theirs).toFixed(2)}×  (${ours.toFixed(2)} / ${theirs.toFixed(2)} ${unit})`,
  );
}

/**
 * For runs of seconds, between which a shared machine's speed drifts: the median of each round's own
 * ratio, and the range of the middle half of them.
 */
export function printPaired(work, ours, theirs, unit) {
  const ratios = ours.map((time, round) => time / theirs[round]).toSorted((a, b) => a - b);
  const quarter = Math.floor(ratios.length / 4);
  const [middle, low, high] = [median(ratios), ratios[quarter], ratios.at(-1 - quarter)].map(
    (ratio) => ratio.toFixed(2),
  );
  printRow(work, `${middle}×  (${low}–${high}, of ${median(theirs).toFixed(2)} ${unit})`);
}

/** Other work on the machine changes this less than it does the time on the clock. */
export function cpuMilliseconds(body) {
  const start = process.cpuUsage();
  body();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}
