/** Names a double by the variable that it was assigned to, where its own name says nothing. */
import { testPattern } from '../runtime/builtins.js';
import { shared } from '../runtime/state.js';
import type { Capture } from './capture.js';
import type { Frame } from './frame.js';
import { innermostOf } from './packages.js';
import { sourceLines } from './source-lines.js';

const state = shared.variableNames;

const NAME = String.raw`([\p{ID_Start}$_][\p{ID_Continue}$]*)`;
/** The position of a call is that of its last name, as `fn` in `mock.fn`, or of its parenthesis. */
const CALLEE_START = /(?:[\w$]+\s*\.\s*)*(?:[\w$]+(?:<(?:[^=]|=>)*>)?)?$/;
const DECLARED = new RegExp(
  String.raw`(?:const|let|var)\s+${NAME}\s*(?::(?:[^=;]|=>)+)?=\s*$`,
  'u',
);
const ASSIGNED = new RegExp(String.raw`${NAME}\s*(?:\?\?|\|\|)?=\s*$`, 'u');
const PROPERTY = new RegExp(String.raw`[{,]\s*${NAME}\s*:\s*$`, 'u');
const ARGUMENT = new RegExp(String.raw`^(?:spy|inPlace)\(\s*(?:[\w$]+\.)*${NAME}\s*[,)]`, 'u');

/** Reports and pages are written inside this. All else keeps the names that programs compare. */
export function withVariableNames<R>(body: () => R, shown = true): R {
  const outer = state.shown;
  state.shown = shown;
  try {
    return body();
  } finally {
    state.shown = outer;
  }
}

export function shownVariable(madeAt: Capture): string | undefined {
  if (!state.shown) return undefined;
  if (!state.found.has(madeAt)) state.found.set(madeAt, variableAt(innermostOf(madeAt)));
  return state.found.get(madeAt);
}

function variableAt(frame: Frame | undefined): string | undefined {
  if (!frame) return undefined;
  const lines = sourceLines(frame.file);
  const line = lines[frame.line - 1] ?? '';
  const before = `${lines[frame.line - 2] ?? ''}\n${line.slice(0, frame.column - 1)}`
    .slice(-300)
    .replace(CALLEE_START, '');
  const found = DECLARED.exec(before) ?? ASSIGNED.exec(before) ?? PROPERTY.exec(before);
  return (found ?? ARGUMENT.exec(line.slice(frame.column - 1)))?.[1];
}

/** Asked as each double is made, so it calls no built-in that a test may have patched. */
export function saysNothing(name: string): boolean {
  return testPattern(/^(Object|Array|Map|Set|mock|fn)$/, name) !== null;
}
