/**
 * One line of a call stack.
 *
 * @example
 * const send = mock.fn();
 * send();
 * const frame: Frame = Mega(send).calls[0].stack[0];
 * expect(frame.file).toMatch(/\.test\.ts$/);
 */
export interface Frame {
  /** The absolute path of the original source file, or a `node:` name for Node's own code. */
  readonly file: string;
  /** Line and column both count from 1. */
  readonly line: number;
  readonly column: number;
  readonly functionName: string | undefined;
}
