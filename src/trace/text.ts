/** The timeline as text: one line an event. */
import { host } from '../host/index.js';
import { actionText, durationText, resultText, siteText } from '../events/text.js';
import type { History } from '../record/history.js';
import type { Entry } from '../record/log.js';
import { plural } from '../runtime/text.js';
import { framesOf } from '../stack/capture.js';
import { frameText } from '../stack/frame-text.js';
import { depthsOf } from './nesting.js';
import type { FormatOptions } from './types.js';

const VALUE_SIZE = 60;
const WIDEST_COLUMN = 80;
const DEEPEST_INDENT = 12;

const DIM = 2;
const RED = 31;
const KIND_COLORS = {
  get: 36,
  set: 33,
  define: 33,
  delete: 31,
  call: 32,
  new: 35,
  has: 34,
  keys: 34,
};

/** An event, and the equal ones that came straight after it. */
interface Row {
  entry: Entry;
  entries: Entry[];
  action: string;
  result: string;
  site: string;
}

/** A line that stands for events which are not shown one by one. */
export interface Note {
  note: string;
  leftOut: number;
}

export type Line = Row | Note;

export function rowsOf(entries: readonly Entry[], stacks: boolean): Row[] {
  const depths = depthsOf(entries);
  const rows: Row[] = [];
  entries.forEach((entry, i) => {
    const depth = depths[i]!;
    const action = '  '.repeat(Math.min(depth, DEEPEST_INDENT)) + actionText(entry, VALUE_SIZE);
    const row = {
      entry,
      action,
      result: resultText(entry, VALUE_SIZE),
      site: siteText(entry),
      entries: [entry],
    };
    const last = rows.at(-1);
    const hasChildren = (depths[i + 1] ?? 0) > depth;
    if (last && !hasChildren && repeats(last, row, stacks)) last.entries.push(entry);
    else rows.push(row);
  });
  return rows;
}

function repeats(a: Row, b: Row, stacks: boolean): boolean {
  const stack = (row: Row): string => framesOf(row.entry.stack).map(frameText).join();
  return (
    a.entry.kind === b.entry.kind &&
    a.entry.subject === b.entry.subject &&
    a.action === b.action &&
    a.result === b.result &&
    a.site === b.site &&
    (!stacks || stack(a) === stack(b))
  );
}

function droppedText(dropped: number): string {
  return `${plural(dropped, 'more event')} came after maxEvents and ${dropped === 1 ? 'was' : 'were'} not kept`;
}

export function timelineText(history: History, options: FormatOptions = {}): string {
  const { limit = Infinity, stacks = false } = options;
  const leftOut = Math.max(0, history.entries.length - limit);
  const earlier = leftOut > 0 ? [{ note: plural(leftOut, 'earlier event'), leftOut }] : [];
  return linesText(
    [...earlier, ...rowsOf(history.entries.slice(leftOut), stacks)],
    history,
    options,
  );
}

export function linesText(
  given: Line[],
  { entries, dropped }: History,
  options: FormatOptions = {},
): string {
  const { stacks = false } = options;
  const color = options.color === true && !host.env.NO_COLOR;
  const paint = (code: number, text: string): string =>
    color && text ? `\x1b[${code}m${text}\x1b[0m` : text;
  const origin = entries[0]?.time ?? 0;
  const cells = given
    .filter((line): line is Row => 'entry' in line)
    .map(({ entry, action, result, site, entries: { length: count } }) => {
      const { duration } = entry;
      const waited = entry.extras?.promise && count === 1 && duration !== undefined;
      const outcome = result && ` → ${result}${waited ? ` in ${durationText(duration)}` : ''}`;
      const times = count > 1 ? `  ×${count}` : '';
      const time = `+${(entry.time - origin).toFixed(2)}ms`;
      return {
        entry,
        time,
        action,
        outcome,
        times,
        site,
        width: (action + outcome + times).length,
      };
    });
  const widest = (width: (cell: (typeof cells)[number]) => number): number =>
    cells.reduce((most, cell) => Math.max(most, width(cell)), 0);
  const timeWidth = widest((cell) => cell.time.length) + 1;
  const kindWidth = Math.max(
    4,
    widest((cell) => cell.entry.kind.length),
  );
  // One long line does not push every other line's site off the screen.
  const textWidth = widest((cell) => (cell.width > WIDEST_COLUMN ? 0 : cell.width));

  const lines: string[] = [];
  let next = 0;
  for (const line of given) {
    if ('note' in line) {
      lines.push(paint(DIM, ` … ${line.note}`));
      continue;
    }
    const { entry, time, action, outcome, times, site, width } = cells[next++]!;
    const gap = site && ' '.repeat(Math.max(0, textWidth - width) + 3);
    lines.push(
      `${paint(DIM, time.padStart(timeWidth))}  ` +
        `${paint(KIND_COLORS[entry.kind], entry.kind.padEnd(kindWidth))}  ` +
        `${action}${entry.failed ? paint(RED, outcome) : outcome}${times}${gap}${paint(DIM, site)}`,
    );
    for (const frame of stacks ? framesOf(entry.stack) : []) {
      lines.push(paint(DIM, `${' '.repeat(timeWidth + kindWidth + 6)}at ${frameText(frame)}`));
    }
  }
  if (dropped > 0) lines.push(paint(DIM, ` … ${droppedText(dropped)}`));
  return lines.join('\n') || '(no events)';
}
