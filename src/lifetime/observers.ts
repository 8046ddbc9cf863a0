/** Lets the core act around each suite and test. With nothing to watch, the list is empty. */
import { shared } from '../runtime/state.js';
import type { Lifetime } from './lifetime.js';

export interface Observer<Earlier = unknown> {
  began(lifetime: Lifetime): void;
  /** After its patches are undone. A suite or a file has no `title`. */
  ended(lifetime: Lifetime, title: string | undefined): Observed<Earlier>;
}

export interface Observed<Earlier = unknown> {
  errors?: Error[];
  /** For the report: what earlier tests had left changed when this one began. */
  earlier?(): Earlier[];
  /** Words that part of the report, from what all the observers gave. */
  earlierText?(all: Earlier[], failure: string): string;
}

export const { observers } = shared;
