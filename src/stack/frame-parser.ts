import { host } from '../host/index.js';
import type { CallSite } from '../host/interface.js';
import { lazy } from '../runtime/lazy.js';
import type { Frame } from './frame.js';

const parser = lazy('error-stack-parser');

const PATH_START = String.raw`(?:[/\\]|[a-z]:[/\\]|file:|node:|https?:)`;
const NAMED = new RegExp(String.raw`^(.*?) \((${PATH_START}.*):(\d+):(\d+)\)$`, 'is');
const ANONYMOUS = new RegExp(String.raw`^()(${PATH_START}.*):(\d+):(\d+)$`, 'is');

/**
 * Reads one V8 frame, given without its leading `at`. Gives nothing for a frame with no position.
 *
 * This is the one place that makes up for `error-stack-parser`, which drops parentheses from
 * paths, leaves `async ` in the file name of an anonymous frame and keeps `file://` URLs encoded.
 */
export function parseFrame(text: string): Frame | undefined {
  const frame = text.replace(/^async /, '');
  const [, name, path, line, column] = ANONYMOUS.exec(frame) ?? NAMED.exec(frame) ?? [];
  const safe =
    path === undefined ? frame : `${name && `${hide(name)} `}(${hide(path)}:${line}:${column})`;
  const [parsed] = parser().parse({ stack: `Error\n    at ${safe}` } as Error);
  if (!parsed?.fileName || !parsed.lineNumber) return undefined;
  const restore = path === undefined ? String : reveal;
  return {
    file: host.paths.fromLocation(restore(parsed.fileName)),
    line: parsed.lineNumber,
    column: parsed.columnNumber ?? 1,
    functionName: parsed.functionName && restore(parsed.functionName),
  };
}

function hide(text: string): string {
  return text.replace(/[%():\s]/g, (char) => `%${char.charCodeAt(0)};`);
}

function reveal(text: string): string {
  return text.replace(/%(\d+);/g, (_, code: string) => String.fromCharCode(Number(code)));
}

/** For an engine that gives no raw frames. */
export function sitesInText(stack: string): CallSite[] {
  return stack.split('\n').flatMap((line) => {
    const text = /^\s+at (.*)$/.exec(line)?.[1];
    const frame = text && parseFrame(text);
    if (!frame) return [];
    return {
      getScriptNameOrSourceURL: () => frame.file,
      getLineNumber: () => frame.line,
      getColumnNumber: () => frame.column,
      getFunctionName: () => frame.functionName ?? 'anonymous',
      isAsync: () => text.startsWith('async '),
      toString: () => text,
    };
  });
}
