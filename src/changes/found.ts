/** A change as checks, reports and pages get it. */
import { pathText, siteText } from '../events/text.js';
import { eventOf } from '../events/view.js';
import type { Change } from '../record/events.js';
import type { Entry } from '../record/log.js';
import { plural, printable, truncate } from '../runtime/text.js';
import { MISSING } from '../values/contents.js';
import { contrast } from '../values/difference.js';
import { argumentsText } from '../values/print.js';
import { pathOf, type Step } from './diff.js';
import type { Move } from './moves.js';
import type { Sides } from './values.js';

export interface FoundChange extends Sides {
  readonly step: Step;
  readonly entry: Entry | undefined;
  /** The entry only handed the object out; the change came after it, and had no event. */
  readonly isLoan?: boolean | undefined;
  /** Why it has no event, or what would find its line. */
  readonly advice: string | undefined;
  /** Set where an earlier test left it. */
  readonly test?: string;
}

export function changeOf({ step, before, after, entry }: FoundChange): Change {
  const shown = (value: unknown): unknown => (value === MISSING ? undefined : value);
  return {
    path: pathOf(step),
    before: shown(before),
    after: shown(after),
    event: entry && eventOf(entry),
  };
}

export function changeText({ step, before, after }: FoundChange): string {
  return `${pathText({ path: pathOf(step) })}: ${contrast(before, after, 60).join(' → ')}`;
}

function causeText({ entry, isLoan }: FoundChange): string {
  if (!entry) return '';
  if (isLoan) return `after it was handed out at ${siteText(entry) || 'an unknown line'}`;
  return `${entry.isCall ? `by ${printable(String(entry.subject.key))}()   ` : ''}${siteText(entry)}`;
}

interface Row {
  text: string;
  cause: string;
}

const MOST_CAUSES = 3;

function moveRow(move: Move, first: FoundChange, all: readonly FoundChange[]): Row {
  const causes = [...new Set(all.filter((each) => each.move === move).map(causeText))];
  const cause = causes.filter(Boolean).slice(0, MOST_CAUSES).join('; ');
  const { step, left, came, before, after } = move;
  if (left.length + came.length === 0) {
    const order = contrast(before, after, 60).join(' → ');
    return { text: changeText(first), cause: `${cause}   (reordered: ${order})`.trimStart() };
  }
  const told = (items: unknown[], verb: string): string[] =>
    items.length > 0 ? [`${argumentsText(items, { size: 60 })} ${verb}`] : [];
  const path = pathText({ path: step.parent ? pathOf(step.parent) : step.root.path });
  return { text: `${path}: ${[...told(left, 'left'), ...told(came, 'came')].join(', ')}`, cause };
}

/** Those of the changes that the text does not tell already. One line tells all of a move. */
export function untoldIn(text: string, changes: readonly FoundChange[]): FoundChange[] {
  const isTold = new Map<Move, boolean>();
  return changes.filter((change) => {
    const { move } = change;
    if (!move) return !text.includes(changeText(change));
    if (!isTold.has(move)) isTold.set(move, text.includes(moveRow(move, change, [change]).text));
    return !isTold.get(move);
  });
}

/** One line a change, with its site. The changes that moved a list's items share one. */
export function changeLines(changes: readonly FoundChange[], most = 20): string[] {
  const moves = new Set<Move>();
  const told = changes.filter(({ move }) => !move || (!moves.has(move) && moves.add(move)));
  const rows = told
    .slice(0, most)
    .map((change): Row =>
      change.move
        ? moveRow(change.move, change, changes)
        : { text: changeText(change), cause: causeText(change) },
    );
  const width = Math.min(70, Math.max(...rows.map(({ text }) => text.length)));
  const lines = rows.map(({ text, cause }) => `${text.padEnd(width)}   ${cause}`.trimEnd());
  if (told.length > most) lines.push(`… ${plural(told.length - most, 'more change')}`);
  return lines;
}

export function adviceLines(changes: readonly FoundChange[]): string[] {
  return [...new Set(changes.flatMap(({ advice }) => advice ?? []))].slice(0, 5);
}

export function changesText(title: string, changes: readonly FoundChange[], most = 20): string {
  const lines = changeLines(changes, most).map((line) => `  ${line}`);
  return [title, ...lines, ...adviceLines(changes.slice(0, most))].join('\n');
}

const MOST_TESTS = 8;

/** Grouped by test. Where there are many, the first and the latest are shown. */
export function earlierText(
  title: string,
  changes: readonly FoundChange[],
  mostTests = MOST_TESTS,
): string {
  const tests = [...new Set(changes.flatMap(({ test }) => test ?? []))];
  const shown = tests.filter((_, i) => i < mostTests / 2 || i >= tests.length - mostTests / 2);
  const lines = shown.flatMap((test) => [
    `  ${printable(truncate(test, 200))}`,
    ...changeLines(
      changes.filter((each) => each.test === test),
      6,
    ).map((line) => `    ${line}`),
  ]);
  if (tests.length > shown.length)
    lines.push(`  … and ${plural(tests.length - shown.length, 'more test')}`);
  return [title, ...lines, ...adviceLines(changes)].join('\n');
}
