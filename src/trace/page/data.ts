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
  /** Each file's path, and those of its lines that lie around a frame, by line number. */
  files: { path: string; lines: Record<number, string> }[];
  frames: [file: number, line: number, column: number, name: string][];
  /** The frames of each stack, and which of them is the site (-1 for none). */
  stacks: [site: number, frames: number[]][];
  events: PackedEvent[];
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
