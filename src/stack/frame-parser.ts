import type { StackFrame } from 'error-stack-parser';
import { host } from '../host/index.js';
import type { CallSite } from '../host/interface.js';
import { lazy } from '../runtime/lazy.js';
import type { Frame } from './frame.js';

const parser = lazy('error-stack-parser');

const PATH_START = String.raw`(?:[/\\]|[a-z]:[/\\]|file:|node:|https?:)`;
const NAMED = new RegExp(String.raw`^(.*?) \((${PATH_START}.*):(\d+):(\d+)\)$`, 'is');
const ANONYMOUS = new RegExp(String.raw`^()(${PATH_START}.*):(\d+):(\d+)$`, 'is');

/** Reads one V8 frame, given without its leading `at`. Gives nothing for a frame with no position. */
export function parseFrame(text: string): Frame | undefined {
  const frame = text.replace(/^async /, '');
  const { fileName, lineNumber, columnNumber = 1, functionName } = partsOf(frame);
  if (!fileName || !lineNumber) return undefined;
  const file = host.paths.fromLocation(fileName);
  return { file, line: lineNumber, column: columnNumber, functionName: functionName || undefined };
}

/** `error-stack-parser` drops the parentheses from a path, so it gets only the frames with no plain one. */
function partsOf(frame: string): Partial<StackFrame> {
  const [, functionName, fileName, line, column] = ANONYMOUS.exec(frame) ?? NAMED.exec(frame) ?? [];
  if (!fileName) return parser().parse({ stack: `Error\n    at ${frame}` } as Error)[0] ?? {};
  return { functionName, fileName, lineNumber: Number(line), columnNumber: Number(column) };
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
