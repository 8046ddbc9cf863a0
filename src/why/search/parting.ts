/** Where the steps of failing runs part from those of passing ones. */
import { isWithin, type Place } from '../protocol/places.js';
import type { Moment, Step, Trace } from '../runs/trace.js';
import type { Line, Parting, Way } from './findings.js';
import { lineOf } from './line.js';

/** A run's moments, each with a number that the same moment has in every run. */
interface Path {
  moments: Moment[];
  keys: number[];
  draws: [at: number, moment: Moment][];
}

const LINES_SHOWN = 3;
const DRAWS_SHOWN = 3;

export class Paths {
  private readonly numbers = new Map<string, number>();

  constructor(private readonly test: Place) {}

  /** The test's own steps, with those of its hooks and of its file's loading. */
  of({ moments: all }: Trace): Path {
    const path: Path = { moments: [], keys: [], draws: [] };
    const keys = new Map<Step | undefined, number>();
    for (const moment of all) {
      const { step, drew, threw } = moment;
      if (!isWithin(this.test, step.activity.owner)) continue;
      if (drew) {
        if (step.site) path.draws.push([path.keys.length, moment]);
        continue;
      }
      const key = this.numberOf(
        threw ? `${keys.get(step)} threw` : `${keys.get(step.parent)} ${step.turn} ${step.id}`,
      );
      if (!threw) keys.set(step, key);
      if (!step.site) continue;
      path.moments.push(moment);
      path.keys.push(key);
    }
    return path;
  }

  private numberOf(name: string): number {
    const number = this.numbers.get(name) ?? this.numbers.size;
    this.numbers.set(name, number);
    return number;
  }
}

/** Whether anything but the test's own input could decide its way. */
export function isLeftToChance(trace: Trace, test: Place): boolean {
  const { draws, moments } = new Paths(test).of(trace);
  return (
    draws.length > 0 || moments.some(({ step }) => step.isLate && step.activity.kind !== 'load')
  );
}

interface Fork {
  failing: Path;
  passing: Path;
  /** The positions of the first moments that differ. */
  at: [failing: number, passing: number];
}

/** The first moment after which all failing runs go one way and no passing run does. Harmless chance is passed over. */
function sharedFork(failing: Path[], passing: Path[]): Fork | undefined {
  const followers = ({ keys }: Path): Map<number, number | undefined> =>
    new Map(keys.map((key, i) => [key, keys[i + 1]]));
  const forkOf = (ours: Path[], theirs: Path[]): number | undefined => {
    const [inOurs, inTheirs] = [ours.map(followers), theirs.map(followers)];
    return ours[0]?.keys.find((key) => {
      const next = inOurs[0]?.get(key);
      return (
        inOurs.every((each) => each.has(key) && each.get(key) === next) &&
        inTheirs.every((each) => each.get(key) !== next) &&
        inTheirs.some((each) => each.has(key))
      );
    });
  };
  const forks = [forkOf(failing, passing), forkOf(passing, failing)].flatMap((key = -1): Fork[] => {
    const [failed, passed] = [failing, passing].map((paths) =>
      paths.find(({ keys }) => keys.includes(key)),
    );
    if (!failed || !passed) return [];
    return [
      {
        failing: failed,
        passing: passed,
        at: [failed.keys.indexOf(key) + 1, passed.keys.indexOf(key) + 1],
      },
    ];
  });
  return forks.toSorted((a, b) => a.at[0] - b.at[0])[0];
}

/** Of the two runs that agree for longest. */
function latestFork(failing: Path[], passing: Path[]): Fork | undefined {
  const forks = failing.flatMap((failed) =>
    passing.flatMap((passed): Fork[] => {
      const at = [...failed.keys, undefined].findIndex((key, i) => key !== passed.keys[i]);
      return at < 0 ? [] : [{ failing: failed, passing: passed, at: [at, at] }];
    }),
  );
  return forks.toSorted((a, b) => b.at[0] - a.at[0])[0];
}

function linesIn(moments: Moment[]): Line[] {
  return moments
    .flatMap(({ step, threw }) =>
      step.site?.kind === 'statement' && !threw ? (lineOf(step) ?? []) : [],
    )
    .filter(({ file, line }, i, all) => all[i - 1]?.line !== line || all[i - 1]?.file !== file);
}

function wayOf({ moments, draws }: Path, at: number): Way {
  return {
    lines: linesIn(moments.slice(at, at + 100)).slice(0, LINES_SHOWN),
    draws: draws
      .filter(([position]) => position <= at)
      .slice(-DRAWS_SHOWN)
      .flatMap(([, { step, drew }]) =>
        drew && step.site ? { ...drew, file: step.site.file, line: step.site.line } : [],
      ),
    throws: moments[at]?.threw === true,
    chose:
      moments[at]?.step.site?.kind === 'choice' ? moments[at].step.id.endsWith('true') : undefined,
  };
}

/** The statement or expression that chose between two moments. */
function deciding(moments: (Moment | undefined)[]): Step | undefined {
  const steps = moments.flatMap((moment) => {
    if (!moment) return [];
    const { step, threw } = moment;
    return threw || step.site?.kind === 'choice' ? step : (step.parent ?? []);
  });
  const [deepest] = steps.toSorted((a, b) => b.lineage.length - a.lineage.length);
  return deepest?.lineage.find(({ site }) => site?.kind === 'statement' || site?.kind === 'choice');
}

function partingAt({ failing, passing, at }: Fork): Parting | undefined {
  const next = [failing.moments[at[0]], passing.moments[at[1]]];
  const ways = { failing: wayOf(failing, at[0]), passing: wayOf(passing, at[1]) };
  // Each run takes the other's step too, only later.
  const isSwapped =
    passing.keys.includes(failing.keys[at[0]] ?? -1) &&
    failing.keys.includes(passing.keys[at[1]] ?? -1);
  const isRace = isSwapped || next.some((moment) => moment?.step.isLate && !moment.threw);
  // Where only a check tells the runs apart, they have differed since they drew the value.
  const isCheck =
    ways.failing.throws &&
    next[0]?.step.activity.kind === 'body' &&
    next[0].step.lineage.length <= 3;
  const drawn = isCheck
    ? ways.failing.draws.findLast(({ value }, i) => value !== ways.passing.draws[i]?.value)
    : undefined;
  const site =
    (isRace ? ways.failing.lines[0] : drawn) ?? lineOf(deciding(next)) ?? ways.failing.lines[0];
  const before = failing.moments.slice(Math.max(0, at[0] - 100), at[0]);
  const activity = before.at(-1)?.step.activity;
  const common = linesIn(before.filter(({ step }) => step.activity === activity)).slice(
    -LINES_SHOWN,
  );
  return site && { site: { file: site.file, line: site.line }, isRace, common, ...ways };
}

export function findParting(test: Place, failed: Trace[], passed: Trace[]): Parting | undefined {
  const paths = new Paths(test);
  const [failing, passing] = [
    failed.map((trace) => paths.of(trace)),
    passed.map((trace) => paths.of(trace)),
  ];
  const forks = [sharedFork(failing, passing), latestFork(failing, passing)];
  // The check that fails tells all runs apart, but the runs that agree for longest may part before it.
  const isAtThrow = (fork: Fork): boolean => fork.failing.moments[fork.at[0]]?.threw === true;
  const fork = forks.find((each) => each && !isAtThrow(each)) ?? forks.find(Boolean);
  return fork && partingAt(fork);
}
