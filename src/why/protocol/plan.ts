/** What the command asks of one run. It lies in the run's folder, which an environment variable names. */
import type { Place } from './places.js';
import type { Address } from './steps.js';

export const FOLDER_VARIABLE = 'MEGASPY_WHY';
export const PLAN_FILE = 'plan.json';
export const EVENTS_FILE = 'events';

export interface Cut {
  step: Address;
  side: 'before' | 'after';
  /** How long the test or hook lasts when it is not cut. It is made to last as long, so that what it began can end. */
  lasts: number;
}

export interface Experiment {
  /** The files and tests to run, in order. With none, the command runs as it always does. */
  only?: Place[];
  /** Record each step; with `choices`, also which way each `?:`, `&&`, `||` and `??` went. */
  trace?: 'steps' | 'choices';
  cut?: Cut;
  omit?: Address[];
  /** The statement whose changes are to be reported. */
  watch?: Address;
}

export interface Plan extends Experiment {
  /** Paths in places are relative to this. */
  root: string;
  /** Holds files as they were before any test wrote to them. */
  kept: string;
  /** Files that the run does not see: what it reads or writes there lies in its own folder. */
  hidden: string[];
  /** What was put at the start of these variables, for the runner to take out again. */
  added: { NODE_OPTIONS: string; PATH: string };
}

export function countsSteps({ trace, cut, omit, watch }: Experiment): boolean {
  return Boolean(trace ?? cut ?? watch ?? omit?.length);
}
