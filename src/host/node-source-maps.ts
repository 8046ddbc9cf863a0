import { findSourceMap, type SourceMapping } from 'node:module';
import { isAbsolute } from 'node:path';
import type SourceMapSupport from 'source-map-support';
import { defineProperty, describeOwn } from '../runtime/builtins.js';
import { lazy, withRealFs } from './node-files.js';
import type { Frame } from '../record/events.js';
import { toPath } from '../stack/frame-parser.js';

// Only `mapSourcePosition` is used: `install()` would change the user's own errors.
const support = lazy<typeof SourceMapSupport>('source-map-support');

/** The frame in its original source. With a missing or broken map, the frame as it ran. */
export function toOriginal(frame: Frame, scriptName: string): Frame {
  if (!isAbsolute(frame.file)) return frame;
  try {
    return fromNode(frame, scriptName) ?? fromDisk(frame);
  } catch {
    return frame;
  }
}

/** Maps that Node holds under `--enable-source-maps`, a loader's in-memory ones among them. */
function fromNode(frame: Frame, scriptName: string): Frame | undefined {
  const entry: Partial<SourceMapping> | undefined = findSourceMap(scriptName)?.findEntry(
    frame.line - 1,
    frame.column - 1,
  );
  if (!entry?.originalSource) return undefined;
  const { originalSource, originalLine = 0, originalColumn = 0 } = entry;
  return {
    ...frame,
    file: toPath(originalSource),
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

function fromDisk(frame: Frame): Frame {
  const { source, line, column } = offline(() =>
    support().mapSourcePosition({ source: frame.file, line: frame.line, column: frame.column - 1 }),
  );
  return { ...frame, file: toPath(source), line, column: column + 1 };
}
