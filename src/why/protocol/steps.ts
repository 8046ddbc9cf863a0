/**
 * A run is a tree of steps. Its roots are activities: a file's loading, a hook or a test's body. Below them,
 * statements and calls alternate. A callback lies below the statement that scheduled it.
 */
import type { Place } from './places.js';

/** The global through which instrumented code counts its steps. */
export const STEPPER = '__megaspy_why';

/** `callback` is any other function that the runner calls for a test. */
export type ActivityKind =
  'load' | 'beforeAll' | 'beforeEach' | 'body' | 'afterEach' | 'afterAll' | 'callback';

/** The way to a step, which holds from run to run: at each level a site, and which of its turns there. */
export type Address = [site: string, turn: number][];

export function activitySite(kind: ActivityKind, owner: Place): string {
  return `${kind} ${owner}`;
}

export function activityOf(site: string): { kind: ActivityKind; owner: Place } {
  const space = site.indexOf(' ');
  return { kind: site.slice(0, space) as ActivityKind, owner: site.slice(space + 1) };
}

export interface Site {
  kind: 'statement' | 'call' | 'round' | 'catch' | 'finally' | 'choice';
  file: string;
  line: number;
  /** The site of the statement that follows in the same block. */
  next?: string;
  canOmit?: boolean;
}

export interface Draw {
  source: string;
  value: number | string;
}

/** Steps are numbered in the order in which they begin. A root's parent is -1, and it has a time. */
export type TraceRecord =
  | [parent: number, site: string, time?: number]
  | { step: number; threw?: true; isLate?: true; drew?: Draw };

export const SITES_PREFIX = 'sites-';
export const TRACE_PREFIX = 'trace-';
