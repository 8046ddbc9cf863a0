/** Runs a text with step counters in this process, as a run of `megaspy why` would. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { withSteps, type Instrumented } from '../../../src/why/instrument/instrument.js';
import { Activities } from '../../../src/why/probe/activities.js';
import { Stepper, type Surroundings } from '../../../src/why/probe/stepper.js';
import type { Experiment } from '../../../src/why/protocol/plan.js';
import { STEPPER, type Address, type Site } from '../../../src/why/protocol/steps.js';

export const folder = mkdtempSync(join(tmpdir(), 'megaspy-steps-'));
export const FILE = join(folder, 'code.js');
afterAll(() => rmSync(folder, { recursive: true }));

let latest: string | undefined;

export function counted(code: string, experiment: Experiment = {}, written = code): Instrumented {
  if (written !== latest) writeFileSync(FILE, (latest = written));
  const made = withSteps(code, FILE, undefined, experiment);
  if (!made) throw new Error(`This got no counters:\n${code}`);
  return made;
}

export interface Taken extends Partial<Site> {
  address: Address;
  isLate?: true;
  threw?: true;
}

export class Trial {
  readonly log: unknown[] = [];
  readonly stepper: Stepper;
  readonly activities: Activities;
  readonly made: Instrumented;
  cuts = 0;

  constructor(
    code: string,
    experiment: Experiment = {},
    { written, ...surroundings }: Partial<Surroundings> & { written?: string } = {},
  ) {
    this.made = counted(code, experiment, written);
    let load;
    this.stepper = new Stepper(experiment, {
      strayActivity: () => (load ??= this.stepper.begin('load a#0', undefined)),
      onCut: () => {
        this.cuts++;
        this.activities.cutWasMade();
      },
      watch() {},
      onWatched() {},
      ...surroundings,
    });
    this.activities = new Activities(this.stepper, experiment.cut?.lasts ?? 0);
  }

  /** Gives what the text returns at its top. `names` are its globals, beside `log`. */
  load<T>(names: object = {}): T {
    const log = (value: unknown) => (this.log[this.log.length] = value);
    const all = { [STEPPER]: this.stepper, log, ...names };
    const module = new Function(...Object.keys(all), this.made.code);
    return this.stepper.within(undefined, () => module(...Object.values(all)) as T);
  }

  /** The steps so far, in order. */
  steps(): Taken[] {
    const steps: Taken[] = [];
    const turns = new Map<string, number>();
    for (const record of this.stepper.takeRecords()) {
      if (!Array.isArray(record)) {
        Object.assign(steps[record.step]!, record);
        continue;
      }
      const [parent, site] = record;
      const turn = turns.get(`${parent} ${site}`) ?? 0;
      turns.set(`${parent} ${site}`, turn + 1);
      const address: Address = [...(steps[parent]?.address ?? []), [site, turn]];
      steps.push({ ...this.made.sites[site.replace(/\?\w+$/, '')], address });
    }
    return steps;
  }

  /** The first turn of the statement that begins the line with `// here`. */
  marked(): Address {
    const line = this.made.code.split('\n').findIndex((text) => text.includes('// here')) + 1;
    return this.steps().find((step) => step.kind === 'statement' && step.line === line)!.address;
  }
}
