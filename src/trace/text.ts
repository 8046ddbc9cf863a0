/** The timeline as text: one line an event. */
import { host } from '../host/index.js';
import { actionText, durationText, resultText, siteText } from '../events/text.js';
import type { History } from '../record/history.js';
import type { Entry } from '../record/log.js';
import { plural } from '../runtime/text.js';
import { framesOf } from '../stack/capture.js';
import { frameText } from '../stack/frame-text.js';
import type { FormatOptions } from './types.js';

const VALUE_SIZE = 60;
const WIDEST_COLUMN = 80;
const DEEPEST_INDENT = 12;

const [DIM, RED, GREEN, YELLOW, BLUE, MAGENTA, CYAN] = [2, 31, 32, 33, 34, 35, 36];
const KIND_COLORS = {
  get: CYAN,
  set: YELLOW,
  define: YELLOW,
  delete: RED,
  call: GREEN,
  new: MAGENTA,
  has: BLUE,
  keys: BLUE,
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
interface Note {
  note: string;
  leftOut: number;
}

export type Line = Row | Note;

type Cells = Record<'time' | 'action' | 'outcome' | 'times' | 'site', string> & {
  entry: Entry;
  width: number;
};

/** Each entry, with how many of the listed calls it happened inside. */
export function nested(entries: readonly Entry[]): { entry: Entry; depth: number }[] {
  const bySeq = new Map<number | undefined, number>();
  return entries.map((entry) => {
    const depth = (bySeq.get(entry.parent) ?? -1) + 1;
    if (entry.isCall) bySeq.set(entry.seq, depth);
    return { entry, depth };
  });
}

export function rowsOf(entries: readonly Entry[], stacks: boolean): Row[] {
  const rows: Row[] = [];
  nested(entries).forEach(({ entry, depth }, i, all) => {
    const action = '  '.repeat(Math.min(depth, DEEPEST_INDENT)) + actionText(entry, VALUE_SIZE);
    const result = resultText(entry, VALUE_SIZE);
    const row = { entry, entries: [entry], action, result, site: siteText(entry) };
    const last = rows.at(-1);
    const hasChildren = (all[i + 1]?.depth ?? 0) > depth;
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

export function timelineText(history: History, options: FormatOptions = {}): string {
  const { limit = Infinity, stacks = false } = options;
  const leftOut = Math.max(0, history.entries.length - limit);
  const lines: Line[] = rowsOf(history.entries.slice(leftOut), stacks);
  if (leftOut > 0) lines.unshift({ note: plural(leftOut, 'earlier event'), leftOut });
  return linesText(lines, history, options);
}

function cellsOf({ entry, entries, action, result, site }: Row, origin: number): Cells {
  const { duration } = entry;
  const waited = entry.extras?.promise && entries.length === 1 && duration !== undefined;
  const outcome = result && ` → ${result}${waited ? ` in ${durationText(duration)}` : ''}`;
  const times = entries.length > 1 ? `  ×${entries.length}` : '';
  const time = `+${(entry.time - origin).toFixed(2)}ms`;
  return { entry, time, action, outcome, times, site, width: (action + outcome + times).length };
}

export function linesText(lines: Line[], history: History, options: FormatOptions = {}): string {
  const color = options.color && !host.env.NO_COLOR;
  const paint = (code: number, text: string): string =>
    color && text ? `\x1b[${code}m${text}\x1b[0m` : text;
  const origin = history.entries[0]?.time ?? 0;
  const table = lines.map((line) => ('note' in line ? line.note : cellsOf(line, origin)));
  const { dropped } = history;
  const were = dropped === 1 ? 'was' : 'were';
  if (dropped > 0)
    table.push(`${plural(dropped, 'more event')} came after maxEvents and ${were} not kept`);

  const widest = (widthOf: (row: Cells) => number): number =>
    table.reduce((most, row) => (typeof row === 'string' ? most : Math.max(most, widthOf(row))), 0);
  const timeWidth = widest(({ time }) => time.length + 1);
  const kindWidth = widest(({ entry }) => Math.max(4, entry.kind.length));
  // One long line does not push every other line's site off the screen.
  const textWidth = widest(({ width }) => (width > WIDEST_COLUMN ? 0 : width));
  const indent = ' '.repeat(timeWidth + kindWidth + 6);

  const texts = table.flatMap((row) => {
    if (typeof row === 'string') return paint(DIM, ` … ${row}`);
    const { entry, time, action, outcome, times, site, width } = row;
    const gap = site && ' '.repeat(Math.max(0, textWidth - width) + 3);
    const text =
      `${paint(DIM, time.padStart(timeWidth))}  ` +
      `${paint(KIND_COLORS[entry.kind], entry.kind.padEnd(kindWidth))}  ` +
      `${action}${entry.failed ? paint(RED, outcome) : outcome}${times}${gap}${paint(DIM, site)}`;
    const frames = options.stacks ? framesOf(entry.stack) : [];
    return [text, ...frames.map((frame) => paint(DIM, `${indent}at ${frameText(frame)}`))];
  });
  return texts.join('\n') || '(no events)';
}
