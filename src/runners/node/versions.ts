/** What differs between the versions of Node in how they load modules. */
const [major = 0, minor = 0, patch = 0] = process.versions.node.split('.').map(Number);

const SOUND_SINCE: Record<number, [minor: number, patch: number]> = {
  22: [22, 3],
  24: [11, 1],
  25: [1, 0],
};

/**
 * Before these versions, any in-thread hook takes `require.cache` from the CommonJS that is imported, and makes that
 * import fail once a loader has started the loader thread.
 */
export function hasSoundInThreadHooks(): boolean {
  const since = SOUND_SINCE[major];
  if (!since) return major > 25;
  return minor > since[0] || (minor === since[0] && patch >= since[1]);
}

/** The loader thread answers this with no text, which an unsound in-thread hook refuses. */
export const TEXTLESS = 'data:text/javascript,megaspy';
