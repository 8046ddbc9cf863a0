/** What a saved page holds. Texts, frames and stacks repeat, so events refer to them by index. */

export interface PageData {
  title: string;
  /** The test's own error, and the reason for its latest false check. */
  failure: string;
  /** Milliseconds since the epoch. */
  startedAt: number;
  dropped: number;
  /** One name for each double. */
  lanes: string[];
  texts: string[];
  /** Each file's path, its package if it is in one, and those of its lines that lie around a frame, by line number. */
  files: { path: string; package: string; lines: Record<number, string> }[];
  frames: [file: number, line: number, column: number, name: string][];
  /** The frames of each stack, and which of them is the site (-1 for none). */
  stacks: [site: number, frames: number[]][];
  events: PackedEvent[];
  /** The first of `changeCount`; those that earlier tests left come first. */
  changes: PageChange[];
  changeCount: number;
}

export interface PageChange {
  path: string;
  before: string;
  after: string;
  beforeAtLength: string;
  afterAtLength: string;
  /** The earlier test that left it; empty for this test's. */
  test: string;
  advice: string;
  /** An index into `events`; -1 where its event is not among them. */
  event: number;
  /** What made it, and an index into `stacks`. */
  action: string;
  stack: number;
}

/** `kind` and all from `key` on are indexes into `texts`; a `duration` of -1 means none. */
export type PackedEvent = [
  kind: number,
  lane: number,
  start: number,
  duration: number,
  depth: number,
  stack: number,
  /** The same number for all events of one property of one object; -1 for other events. */
  property: number,
  key: number,
  status: number,
  action: number,
  result: number,
  /** The arguments or the value, and then the result, at length; empty where the short text says all. */
  input: number,
  output: number,
];
