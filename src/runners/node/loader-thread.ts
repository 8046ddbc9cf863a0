/** The hooks for Node's loader thread. Such a hook cannot be removed, so each gives way to the next. */
import { shared } from '../../runtime/state.js';
import { isUsers, rewrite, withSource } from './loader.js';
import type { Loaded } from './script.js';
import { TEXTLESS } from './versions.js';

const thread = shared.loaderThread;
thread.newest = import.meta.url;

/** The transform has moved to an in-thread hook, and such hooks need a text for every file. */
const givesOnlyText = new URL(import.meta.url).searchParams.has('onlyText');

export async function resolve(
  specifier: string,
  context: { parentURL?: string },
  next: (specifier: string, context: object) => Promise<{ url: string }>,
): Promise<{ url: string }> {
  // The `require` of such a file asks for a full URL.
  const isRequired = specifier.startsWith('file:') && thread.inPlace.has(context.parentURL ?? '');
  const resolved = await next(specifier, context);
  if (isRequired) thread.inPlace.add(resolved.url);
  return resolved;
}

export async function load(
  url: string,
  context: object,
  next: (url: string, context: object) => Promise<Loaded>,
): Promise<Loaded> {
  const loaded = await next(url, context);
  if (thread.newest !== import.meta.url) return loaded;
  if (url === TEXTLESS) return { format: 'builtin' };
  if (givesOnlyText) return url.startsWith('file:') ? withSource(url, loaded) : loaded;
  if (!isUsers(url)) return loaded;
  if (!loaded.format?.startsWith('commonjs')) return rewrite(url, loaded);
  if (!loaded.source && !thread.inPlace.has(url)) return loaded;
  thread.inPlace.add(url);
  return rewrite(url, withSource(url, loaded));
}
