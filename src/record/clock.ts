import { shared } from '../runtime/state.js';

/** The order of events, across all doubles. */
export const clock = shared('clock', () => ({
  seq: 0,
  /** `seq` of the recorded call that is running. */
  call: undefined as number | undefined,
  nesting: 0,
  histories: 0,
  /** The latest place given out in the runner's order of mock calls. */
  order: 0,
}));
