import type { SourceMapping } from 'node:module';
import type SourceMapSupport from 'source-map-support';
import type { Position } from './interface.js';
import { load, withRealFs } from './node-files.js';
import { paths } from './node-paths.js';

const { findSourceMap } = process.getBuiltinModule('node:module');
const { isAbsolute } = process.getBuiltinModule('node:path');

// Only `mapSourcePosition` is used: `install()` would change the user's own errors.
let support: typeof SourceMapSupport | undefined;
const { defineProperty, getOwnPropertyDescriptor: describeOwn } = Reflect;

export function originalPosition(position: Position, scriptName: string): Position {
  if (!isAbsolute(position.file)) return position;
  try {
    return fromNode(position, scriptName) ?? fromDisk(position);
  } catch {
    return position;
  }
}

/** Maps that Node holds under `--enable-source-maps`, a loader's in-memory ones among them. */
function fromNode(position: Position, scriptName: string): Position | undefined {
  const entry: Partial<SourceMapping> | undefined = findSourceMap(scriptName)?.findEntry(
    position.line - 1,
    position.column - 1,
  );
  if (!entry?.originalSource) return undefined;
  const { originalSource, originalLine = 0, originalColumn = 0 } = entry;
  return {
    file: paths.fromLocation(originalSource),
    line: originalLine + 1,
    column: originalColumn + 1,
  };
}

/** Under jsdom or happy-dom the library would take itself to be in a browser, and fetch each file. */
function offline<R>(body: () => R): R {
  const request = describeOwn(globalThis, 'XMLHttpRequest');
  if (request) defineProperty(globalThis, 'XMLHttpRequest', { value: undefined });
  try {
    return withRealFs(body);
  } finally {
    if (request) defineProperty(globalThis, 'XMLHttpRequest', request);
  }
}

function fromDisk(position: Position): Position {
  const library = (support ??= load('source-map-support') as typeof SourceMapSupport);
  const { source, line, column } = offline(() =>
    library.mapSourcePosition({
      source: position.file,
      line: position.line,
      column: position.column - 1,
    }),
  );
  return { file: paths.fromLocation(source), line, column: column + 1 };
}
