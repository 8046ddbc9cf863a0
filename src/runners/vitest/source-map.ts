import {
  decodedMappings,
  encodedMappings,
  TraceMap,
  type EncodedSourceMap,
  type SourceMapSegment,
} from '@jridgewell/trace-mapping';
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
  soFar.mappings = moved(soFar, own as EncodedSourceMap);
  return null;
}

/**
 * Each segment of `soFar`, in the place to which our edits have moved it. A usual join drops those that
 * repeat a position, as in a template's map, and Istanbul would then count other statements.
 */
function moved(soFar: EncodedSourceMap, own: EncodedSourceMap): string {
  const before = decodedMappings(new TraceMap(soFar)).map(
    (line) => new Map(line.map((segment) => [segment[0], segment])),
  );
  const mappings = decodedMappings(new TraceMap(own)).map((line) =>
    line.flatMap(([column, , fromLine = -1, fromColumn = -1]) => {
      const segment = before[fromLine]?.get(fromColumn);
      return segment ? [[column, ...segment.slice(1)] as SourceMapSegment] : [];
    }),
  );
  return encodedMappings(new TraceMap({ ...soFar, mappings }));
}
