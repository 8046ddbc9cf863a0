/** The hook for Node's loader thread. Such a hook cannot be removed, so each gives way to the next. */
import { shared } from '../../runtime/state.js';
import { rewrite, type Loaded } from './loader.js';

interface Turns {
  newest: string;
}

const turns = shared<Turns>('loaderTurns', () => ({ newest: '' }));
turns.newest = import.meta.url;

export async function load(
  url: string,
  context: object,
  next: (url: string, context: object) => Promise<Loaded>,
): Promise<Loaded> {
  const loaded = await next(url, context);
  return turns.newest === import.meta.url ? rewrite(url, loaded) : loaded;
}
