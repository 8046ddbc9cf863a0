/** What happened in one run. */
import type { Change, Failure, Outcome, SentEvent, TestInfo } from '../protocol/events.js';
import { fileOf, isFile, isWithin, type Place } from '../protocol/places.js';
import type { Ending } from './command.js';
import type { Trace } from './trace.js';

/** A test, or the loading of a file, which has no titles. */
export interface Unit extends TestInfo {
  process: string;
  outcome: Outcome;
  /** Positions among the events of the run. */
  start: number;
  end: number;
}

export function isFailure(outcome: Outcome | undefined): outcome is Failure {
  return typeof outcome === 'object';
}

const HANG: Failure = { name: 'Hang', message: 'The test did not end.', frames: [] };
const CRASH: Failure = { name: 'Crash', message: 'Its process ended during the test.', frames: [] };

export class Run {
  readonly units = new Map<Place, Unit>();

  constructor(
    private readonly events: readonly SentEvent[],
    readonly ending: Ending,
    /** The last of what it printed. */
    readonly output: string,
    readonly trace?: Trace,
  ) {
    const unended = ending.wasKilled ? HANG : CRASH;
    events.forEach((event, at) => {
      const { process } = event;
      if (event.type === 'load') {
        const { place, file } = event;
        this.units.set(place, {
          place,
          file,
          titles: [],
          process,
          outcome: 'passed',
          start: at,
          end: at,
        });
      } else if (event.type === 'loadFailed') {
        const unit = this.units.get(event.place);
        if (unit) unit.outcome = event.failure;
      } else if (event.type === 'start' || event.type === 'end') {
        const start = this.units.get(event.test.place)?.start ?? at;
        const [outcome, end] = event.type === 'end' ? [event.outcome, at] : [unended, Infinity];
        this.units.set(event.test.place, { ...event.test, process, outcome, start, end });
      }
    });
  }

  all<Type extends SentEvent['type']>(type: Type): Extract<SentEvent, { type: Type }>[] {
    return this.events.filter((event) => event.type === type) as Extract<
      SentEvent,
      { type: Type }
    >[];
  }

  get tests(): Unit[] {
    return [...this.units.values()].filter(
      ({ place, outcome }) => !isFile(place) && outcome !== 'skipped',
    );
  }

  get failed(): Unit[] {
    return this.tests.filter(({ outcome }) => isFailure(outcome));
  }

  get unloaded(): Unit[] {
    return [...this.units.values()].filter(
      ({ place, outcome }) => isFile(place) && isFailure(outcome),
    );
  }

  /** What the watched statement changed, and what was left of that when the last test began. */
  get changes(): { made: Change[]; left: Change[] } {
    const reports = this.all('changes');
    return { made: reports[0]?.changes ?? [], left: reports.at(-1)?.changes ?? [] };
  }

  outcomeOf(place: Place): Outcome | undefined {
    return this.units.get(place)?.outcome;
  }

  /** What began before a test had ended, as one order: first what other processes ran, then what its own did. */
  before(place: Place): Unit[] {
    const test = this.units.get(place);
    if (!test) return [];
    const earlier = [...this.units.values()].filter(
      (unit) =>
        unit.start < test.end &&
        unit.outcome !== 'skipped' &&
        !(!isFile(unit.place) && isWithin(place, unit.place)),
    );
    const isOwn = (unit: Unit): number => Number(unit.process === test.process);
    return earlier.toSorted((a, b) => isOwn(a) - isOwn(b));
  }
}

/** The list that runs `chosen` and then `last`, with their files loaded in the turns that they have in `order`. */
export function listOf(order: readonly Unit[], chosen: readonly Unit[], last: Place): Place[] {
  const places = [...chosen.map(({ place }) => place), last];
  const wanted = new Set([...places, ...places.map(fileOf)]);
  return [...order.map(({ place }) => place).filter((place) => wanted.has(place)), last];
}
