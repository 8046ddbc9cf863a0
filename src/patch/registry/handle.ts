/// <reference lib="esnext.disposable" preserve="true" />
export interface PatchHandle<T = unknown> extends Disposable {
  /** What stands in the original's place. */
  readonly value: T;
  readonly original: T;
  readonly active: boolean;
  /** Puts the original back. Stopping twice does nothing. */
  stop(): void;
  /** Starts a stopped patch again: for its own lifetime if this test stopped it, else for this test. */
  start(): void;
}
