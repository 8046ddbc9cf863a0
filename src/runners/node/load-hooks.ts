/** The hooks that give a rewrite each of the user's files once, in whichever way Node loads it. */
import { host } from '../../host/index.js';
import { capture, framesOf } from '../../stack/capture.js';
import type { Loaded } from './script-reader.js';
import { hasSoundInThreadHooks, TEXTLESS } from './versions.js';

const { readFileSync } = process.getBuiltinModule('node:fs');

/** `id` is what the runner calls the file, so that an imported and a required instance are known as one module. */
export type Rewrite = (url: string, loaded: Loaded, id?: string) => Loaded;

export type InThreadHook = (
  url: string,
  context: { conditions?: Iterable<string> },
  next: (url: string, context: object) => Loaded,
) => Loaded;

export interface ThreadHooks {
  resolve(
    specifier: string,
    context: { parentURL?: string },
    next: (specifier: string, context: object) => Promise<{ url: string }>,
  ): Promise<{ url: string }>;
  load(
    url: string,
    context: object,
    next: (url: string, context: object) => Promise<Loaded>,
  ): Promise<Loaded>;
}

/** What goes on to `_compile` is left for then, when the hooks of `require` have run. */
export function inThreadHook(rewrite: Rewrite): InThreadHook {
  return function load(url, context, next) {
    const loaded = next(url, context);
    if (!isUsers(url) || new Set(context.conditions).has('require')) return loaded;
    if (!loaded.format?.startsWith('commonjs') || isCompiledInPlace(loaded))
      return rewrite(url, loaded);
    // What such a file requires is compiled in place too.
    const callers = framesOf(capture(6, load));
    const isRequired = callers.some((each) => each.functionName?.includes('RequireInImportedCJS'));
    return isRequired ? rewrite(url, withSource(url, loaded)) : loaded;
  };
}

/** A hook on Node's loader thread cannot be removed, so each gives way to the next. `ownUrl` tells them apart. */
export function threadHooks(
  ownUrl: string,
  thread: { newest: string; inPlace: Set<string> },
  rewrite: Rewrite,
): ThreadHooks {
  thread.newest = ownUrl;
  /** The rewrite has moved to an in-thread hook, and such hooks need a text for every file. */
  const givesOnlyText = new URL(ownUrl).searchParams.has('onlyText');
  return {
    async resolve(specifier, context, next) {
      // The `require` of such a file asks for a full URL.
      const isRequired =
        specifier.startsWith('file:') && thread.inPlace.has(context.parentURL ?? '');
      const resolved = await next(specifier, context);
      if (isRequired) thread.inPlace.add(resolved.url);
      return resolved;
    },

    async load(url, context, next) {
      const loaded = await next(url, context);
      if (thread.newest !== ownUrl) return loaded;
      if (url === TEXTLESS) return { format: 'builtin' };
      if (givesOnlyText) return url.startsWith('file:') ? withSource(url, loaded) : loaded;
      if (!isUsers(url)) return loaded;
      if (!loaded.format?.startsWith('commonjs')) return rewrite(url, loaded);
      if (!loaded.source && !thread.inPlace.has(url)) return loaded;
      thread.inPlace.add(url);
      return rewrite(url, withSource(url, loaded));
    },
  };
}

/**
 * Imported CommonJS skips `_compile` if a loader gave its text: only Node's own step gives a Buffer. Some versions
 * treat TypeScript alike, and say so.
 */
function isCompiledInPlace({ source, shouldBeReloadedByCJSLoader }: Loaded): boolean {
  if (!source) return false;
  if (!hasSoundInThreadHooks()) return true;
  return !Buffer.isBuffer(source) || shouldBeReloadedByCJSLoader === false;
}

export function withSource(url: string, loaded: Loaded): Loaded {
  return { ...loaded, source: loaded.source ?? readFileSync(new URL(url)) };
}

export function isUsers(url: string): boolean {
  return (
    url.startsWith('file:') &&
    !url.includes('/node_modules/') &&
    !host.paths.fromLocation(url).startsWith(host.paths.ownFolder)
  );
}
