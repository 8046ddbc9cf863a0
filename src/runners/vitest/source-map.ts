import remapping, { type EncodedSourceMap } from '@jridgewell/remapping';
import type { ViteConfig } from './browser-server.js';

export interface TransformContext {
  environment: { name: string; getTopLevelConfig(): ViteConfig };
  getCombinedSourcemap(): EncodedSourceMap;
  parse(code: string): unknown;
}

/**
 * Vitest's Istanbul provider misplaces every stack line of a file whose source map has a `file` or an
 * `ignoreList`, and Vite adds both whenever it joins two maps. So this joins ours into the map so far,
 * in place. Returns what is left for Vite to join.
 */
export function joinInPlace(context: TransformContext, own: object): object | null {
  const soFar = context.getCombinedSourcemap();
  // With no earlier transform Vite makes a new map for each call, and has nothing to join.
  if (soFar !== context.getCombinedSourcemap() || soFar.sources.length !== 1) return own;
  const { mappings, names } = remapping([own as EncodedSourceMap, soFar], () => null);
  Object.assign(soFar, { mappings, names });
  return null;
}
