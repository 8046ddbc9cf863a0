/** A change as checks, reports and pages get it. */
import { pathText, siteText } from '../events/text.js';
import { eventOf } from '../events/view.js';
import type { Change } from '../record/events.js';
import type { Entry } from '../record/log.js';
import { plural, printable, truncate } from '../runtime/text.js';
import { MISSING } from '../values/contents.js';
import { pathOf, type Step } from './diff.js';
import { sideText, type Sides } from './values.js';

export interface FoundChange extends Sides {
  readonly step: Step;
  readonly entry: Entry | undefined;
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
  const [was, is] = [sideText(before), sideText(after)];
  return `${pathText({ path: pathOf(step) })}: ${was} → ${is}${was === is ? ' (another one)' : ''}`;
}

function causeText({ entry }: FoundChange): string {
  if (!entry) return '';
  return `${entry.isCall ? `by ${printable(String(entry.subject.key))}()   ` : ''}${siteText(entry)}`;
}

/** One line a change, with its site. */
function changeLines(changes: readonly FoundChange[], most = 20): string[] {
  const rows = changes.slice(0, most).map((change) => ({ change, text: changeText(change) }));
  const width = Math.min(70, Math.max(...rows.map(({ text }) => text.length)));
  const lines = rows.map(({ change, text }) =>
    `${text.padEnd(width)}   ${causeText(change)}`.trimEnd(),
  );
  if (changes.length > most) lines.push(`… ${plural(changes.length - most, 'more change')}`);
  return lines;
}

function adviceLines(changes: readonly FoundChange[]): string[] {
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
