/** The steps of a run, read back as trees. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Place } from '../protocol/places.js';
import {
  activityOf,
  SITES_PREFIX,
  TRACE_PREFIX,
  type ActivityKind,
  type Address,
  type Draw,
  type Site,
  type TraceRecord,
} from '../protocol/steps.js';
import { readLines } from './lines.js';

export class Step {
  readonly children: Step[] = [];
  /** How many steps it holds, itself among them. */
  size = 1;
  threw = false;
  /** A call from a timer, a promise or the like. */
  isLate = false;

  constructor(
    readonly id: string,
    readonly turn: number,
    readonly site: Site | undefined,
    readonly parent: Step | undefined,
    readonly activity: Activity,
  ) {
    parent?.children.push(this);
  }

  /** Itself, and then each step that it lies in. */
  get lineage(): Step[] {
    const steps: Step[] = [this];
    for (let each = this.parent; each; each = each.parent) steps.push(each);
    return steps;
  }

  get address(): Address {
    return this.lineage.reverse().map(({ id, turn }) => [id, turn]);
  }
}

export interface Activity {
  kind: ActivityKind;
  owner: Place;
  /** In milliseconds, until the next one begins. */
  lasts: number;
}

/** A step begins, throws or draws a value. */
export interface Moment {
  step: Step;
  threw?: true | undefined;
  drew?: Draw | undefined;
}

export class Trace {
  readonly sites: Record<string, Site> = {};
  readonly roots: Step[] = [];
  /** In order, for each process. */
  readonly moments: Moment[] = [];

  constructor(folder: string) {
    const files = (prefix: string): string[] =>
      readdirSync(folder)
        .filter((name) => name.startsWith(prefix))
        .map((name) => join(folder, name));
    for (const file of files(SITES_PREFIX)) Object.assign(this.sites, ...readLines<object>(file));
    for (const file of files(TRACE_PREFIX)) this.readProcess(readLines<TraceRecord[]>(file).flat());
  }

  private readProcess(records: TraceRecord[]): void {
    const steps: Step[] = [];
    const turns = new Map<string, number>();
    let latest: { activity: Activity; time: number } | undefined;
    for (const record of records) {
      if (!Array.isArray(record)) {
        const step = steps[record.step];
        if (!step) continue;
        if (record.threw) step.threw = true;
        if (record.isLate) step.isLate = true;
        else this.moments.push({ step, threw: record.threw, drew: record.drew });
        continue;
      }
      const [above, id, time = 0] = record;
      const parent = steps[above];
      const turn = turns.get(`${above} ${id}`) ?? 0;
      turns.set(`${above} ${id}`, turn + 1);
      const activity = parent?.activity ?? { ...activityOf(id), lasts: 0 };
      const step = new Step(id, turn, this.sites[id.replace(/\?\w+$/, '')], parent, activity);
      steps.push(step);
      this.moments.push({ step });
      if (parent) continue;
      this.roots.push(step);
      if (latest) latest.activity.lasts = time - latest.time;
      latest = { activity, time };
    }
    for (const step of steps.reverse()) if (step.parent) step.parent.size += step.size;
  }
}
