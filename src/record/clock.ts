import { shared } from '../runtime/state.js';

/** The order of events, across all doubles. */
export const { clock } = shared;
