export interface Frame {
  /** Absolute path of the original source file; a `node:` id for Node's own code. */
  readonly file: string;
  /** Line and column both count from 1. */
  readonly line: number;
  readonly column: number;
  readonly functionName: string | undefined;
}
