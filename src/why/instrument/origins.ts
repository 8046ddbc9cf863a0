/** Leads from a position in compiled code to the line that the user wrote. */
import { existsSync, readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import {
  AnyMap,
  decodedMappings,
  type SourceMapInput,
  type TraceMap,
} from '@jridgewell/trace-mapping';
import type { Node } from 'acorn';

export interface Origin {
  file: string;
  line: number;
}

/** Gives nothing for what a compiler added, or took from a package. */
export type OriginOf = (node: Node) => Origin | undefined;

const MAP_COMMENT = /\/\/[#@] sourceMappingURL=(?:data:[^,]*,(\S+)|(\S+))\s*$/;
/** Compilers put a little of their own before a statement, as in `(0, module.call)()`. */
const LONGEST_PREFIX = 120;

export function textOf(file: string): string | undefined {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return undefined;
  }
}

function lineCount(text: string): number {
  return text.trimEnd().split('\n').length;
}

/** The map that the code names, and the folder that its sources are relative to. */
function namedMap(code: string, file: string): [map: string | undefined, folder: string] {
  const [, inline, beside] =
    MAP_COMMENT.exec(code.slice(code.lastIndexOf('sourceMappingURL=') - 4)) ?? [];
  if (!beside) return [inline && Buffer.from(inline, 'base64').toString(), dirname(file)];
  const path = resolve(dirname(file), beside);
  return [textOf(path), dirname(path)];
}

/** Node runs code whose map is broken, so we do too. */
function mapOf(input: unknown): TraceMap | undefined {
  try {
    const map = input ? new AnyMap(input as SourceMapInput) : undefined;
    return map && decodedMappings(map) && map;
  } catch {
    return undefined;
  }
}

/** Babel writes each of its helpers on one line, and maps all of that to one place in the user's code. */
function isHelper(text: string | undefined, segments: readonly (readonly number[])[]): boolean {
  const [, , line, column] = segments[0] ?? [];
  const isOneFunction = text?.startsWith('function ') === true && text.endsWith('}');
  return (
    isOneFunction &&
    segments.length > 1 &&
    segments.every((each) => each[2] === line && each[3] === column)
  );
}

export function originsIn(code: string, file: string, given: unknown): OriginOf {
  const [input, folder] = given ? [given, dirname(file)] : namedMap(code, file);
  const map = mapOf(input);
  if (!map || map.sources.length === 0) {
    // Code that was compiled with no map would be given lines that are not its own.
    const written = textOf(file);
    const isAsWritten =
      written !== undefined && [0, 1, 2].includes(lineCount(code) - lineCount(written));
    return ({ loc }) => (isAsWritten && loc ? { file, line: loc.start.line } : undefined);
  }

  const sources = map.resolvedSources.map((source) => {
    const path = source.startsWith('file:') ? fileURLToPath(source) : resolve(folder, source);
    if (/[/\\]node_modules[/\\]/.test(path)) return undefined;
    return map.sources.length === 1 && !existsSync(path) ? file : path;
  });
  const texts = code.split('\n');
  const lines = decodedMappings(map).map((segments, i) =>
    isHelper(texts[i], segments) ? [] : segments,
  );
  return ({ loc }) => {
    if (!loc) return undefined;
    const { start, end } = loc;
    const limit = Math.min(
      start.column + LONGEST_PREFIX,
      end.line === start.line ? end.column : Infinity,
    );
    const segments = lines[start.line - 1] ?? [];
    for (let i = firstFrom(segments, start.column); i < segments.length; i++) {
      const [column = limit, source, line = 0] = segments[i] ?? [];
      if (column >= limit) break;
      const path = source === undefined ? undefined : sources[source];
      if (path) return { file: path, line: line + 1 };
    }
    return undefined;
  };
}

/** A minified file is one line, so its segments are searched by halves. */
function firstFrom(segments: readonly (readonly number[])[], column: number): number {
  let [low, high] = [0, segments.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((segments[middle]?.[0] ?? 0) < column) low = middle + 1;
    else high = middle;
  }
  return low;
}
