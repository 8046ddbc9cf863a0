/** The leak switches' reports, each cut to a screen however much has changed. */
import { adviceLines, changeLines, type FoundChange } from '../changes/found.js';
import { plural, printable, truncate } from '../runtime/text.js';
import { shownNameIn } from './shared-state.js';
import { cluesOf, likeliestFirst, type Clues } from './suspects.js';

export const SCREEN = 25;
const WIDTH = 120;
const MOST_ADVICE = 2;

export const NAME_WHY =
  'Any change, even to a cache, can break a later test. `npx megaspy why` proves which test and line did.';

interface Layout {
  title: string;
  /** The lines that end it. */
  closing: readonly string[];
  height: number;
  /** The changes are all one test's, so its name is left out. */
  isOneTest?: boolean;
  clues?: () => Clues;
}

/** In the given order where all of it fits. Otherwise the likeliest, and a count of the rest. */
export function screenText(changes: readonly FoundChange[], layout: Layout): string {
  const { title, closing, height, isOneTest = false } = layout;
  const room = height - 1 - closing.length;
  let lines = changes.length <= room && [...rows(changes, isOneTest), ...adviceLines(changes)];
  if (!lines || lines.length > room) {
    const ranked = likeliestFirst(changes, layout.clues?.());
    let count = Math.min(room, ranked.length);
    do lines = foldedLines(ranked, count--, isOneTest);
    while (lines.length > room && count > 0);
  }
  return [title, ...lines, ...closing].join('\n');
}

export function earlierScreen(
  changes: readonly FoundChange[],
  test: { title: string; failure: string },
  closing: readonly string[],
  height = SCREEN,
): string {
  const clues = (): Clues => cluesOf(test.title, test.failure);
  return screenText(changes, { title: 'Left changed by earlier tests:', closing, height, clues });
}

function foldedLines(ranked: FoundChange[], count: number, isOneTest: boolean): string[] {
  const [shown, rest] = [ranked.slice(0, count), ranked.slice(count)];
  const lines = rows(shown, isOneTest);
  if (rest.length > 0) {
    const by = isOneTest ? '' : ` by ${plural(new Set(rest.map(({ test }) => test)).size, 'test')}`;
    lines.push(namesLine(`  … and ${plural(rest.length, 'more change')}${by}, in `, rest));
  }
  return [...lines, ...adviceLines(shown).slice(0, MOST_ADVICE)];
}

function rows(changes: readonly FoundChange[], isOneTest: boolean): string[] {
  const indented = (own: readonly FoundChange[], indent: string): string[] =>
    changeLines(own, Infinity).map((line) => indent + narrowed(line, WIDTH - indent.length));
  if (isOneTest) return indented(changes, '  ');
  return [...new Set(changes.map(({ test }) => test))].flatMap((test) => [
    `  ${withoutMiddle(printable(truncate(test ?? '', Infinity)), WIDTH - 2)}`,
    ...indented(
      changes.filter((each) => each.test === test),
      '    ',
    ),
  ]);
}

/** As many of the changes' module-level names as one line holds, and a count of the others. */
export function namesLine(start: string, changes: readonly FoundChange[]): string {
  const names = [...new Set(changes.map(({ step }) => shownNameIn(step)))];
  const shown = names.slice(0, 20).map((name) => withoutMiddle(printable(name), 35));
  const line = (): string => {
    const others = names.length - shown.length;
    return start + shown.join(', ') + (others > 0 ? ` and ${plural(others, 'other')}` : '');
  };
  while (shown.length > 1 && line().length > WIDTH) shown.pop();
  return line();
}

/** Shortens the longest parts of a row, so that its path, both values and its site all stay. */
function narrowed(row: string, width: number): string {
  const parts = row.split(/( → | {3}) */);
  let line = row;
  for (let most = width; line.length > width && most > 10; most--)
    line = parts.map((part) => withoutMiddle(part, most)).join('');
  return truncate(line, width);
}

/** A title ends with the test's own name, and a site with its line. */
function withoutMiddle(text: string, width: number): string {
  if (text.length <= width) return text;
  const head = truncate(text, Math.ceil(width / 2));
  return head + text.slice(head.length - width).replace(/^[\udc00-\udfff]/, '');
}
