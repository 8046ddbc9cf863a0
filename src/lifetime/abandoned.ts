/**
 * A test that times out goes on running beside the later ones. Async context would tell its code from
 * theirs, but on Node 20 and 22 that slows every promise. So it is turned on only at the first timeout.
 * All that starts afterwards has an origin, and code with none is taken for the abandoned test's.
 */
import { host } from '../host/index.js';
import { shared } from '../runtime/state.js';
import { currentLifetime, processLifetime, type Lifetime } from './lifetime.js';

const state = shared.abandoned;

export function abandon(lifetime: Lifetime, title: string): void {
  if (!host.hasAsyncContext) return;
  if (state.latest === undefined) processLifetime().undo.push(() => state.origins.disable());
  state.latest = title;
  state.titles.set(lifetime, title);
}

/** A lifetime that was running at the timeout has code with no origin, unless the runner starts each piece anew. */
export function noteOpened(lifetime: Lifetime, startsEachPiece: boolean): void {
  if (startsEachPiece || state.latest !== undefined) state.marked.add(lifetime);
}

export function withOrigin<R>(lifetime: Lifetime, body: () => R): R {
  return state.latest === undefined ? body() : state.origins.run(lifetime, body);
}

/** The title of the abandoned test whose code is running now. */
export function abandonedOrigin(): string | undefined {
  if (state.latest === undefined) return undefined;
  const origin = state.origins.getStore();
  if (origin) return state.titles.get(origin);
  return state.marked.has(currentLifetime()) ? state.latest : undefined;
}

/** The errors with which such code has been stopped. */
export const { refusals } = state;
