/** The answer as text. */
import { existsSync, readFileSync } from 'node:fs';
import { stripVTControlCharacters, styleText } from 'node:util';
import { paragraphs, plural, printable, truncate } from '../../runtime/text.js';
import { isFile, shortPath } from '../protocol/places.js';
import {
  nameOf,
  type Cause,
  type Finding,
  type Line,
  type Parting,
  type Verdict,
  type Way,
} from '../search/findings.js';
import { nameOfCause, type Answer } from './answer.js';

const VERDICTS: Record<Verdict, string> = {
  polluted: 'polluted: passes alone, fails after others',
  dependent: 'dependent: fails alone, passes after others',
  flaky: 'flaky: passes and fails with the same tests before it',
  broken: 'broken: fails alone, so no earlier test is to blame',
  unexplained: 'unexplained',
};
const MOST_LISTED = 5;
const WIDEST = 100;

/** The first few, and how many there are besides. */
function listed(items: string[], indent = '  '): string[] {
  const rest = items.length > MOST_LISTED ? [`and ${items.length - MOST_LISTED} more`] : [];
  return [...items.slice(0, MOST_LISTED), ...rest].map((item) => indent + item);
}

function block(...lines: (string | string[] | false | undefined)[]): string {
  return lines
    .flat()
    .filter(Boolean)
    .map((line) => `  ${line}`)
    .join('\n');
}

export class Report {
  constructor(
    private readonly answer: Answer,
    private readonly hasColour: boolean,
  ) {}

  get text(): string {
    const { findings, notes, runs, seconds, seed } = this.answer;
    // Tests with one cause are told of once.
    const groups = new Map<unknown, [Finding, ...Finding[]]>();
    for (const finding of findings) {
      const group = groups.get(finding.causes);
      if (group) group.push(finding);
      else groups.set(finding.causes, [finding]);
    }
    const shuffled = seed === undefined ? '' : ` Shuffled with --seed ${seed}.`;
    return paragraphs(
      ...[...groups.values()].map(([first, ...others]) => this.finding(first, others)),
      ...notes,
      this.styled('dim', `${plural(runs, 'run')} in ${seconds.toFixed(1)} s.${shuffled}`),
    );
  }

  private styled(style: Parameters<typeof styleText>[0], text: string): string {
    return this.hasColour ? styleText(style, text) : text;
  }

  private place({ file, line }: Line): string {
    return `${printable(shortPath(this.answer.root, file))}:${line}`;
  }

  private source(site: Line): string {
    const lines = existsSync(site.file)
      ? readFileSync(site.file, 'utf8').split(/\r\n|[\n\r\u2028\u2029]/)
      : [];
    const code = printable(truncate(lines[site.line - 1]?.trim() ?? '', WIDEST));
    return `${this.styled('cyan', this.place(site))}   ${code}`;
  }

  private finding(finding: Finding, others: Finding[]): string {
    const { test, verdict, failure, causes, suspects, parting, tally, notes } = finding;
    const [message = ''] = stripVTControlCharacters(failure.message).trim().split(/:?\n/);
    const name = this.styled('bold', printable(nameOf(test)));
    return paragraphs(
      `${this.styled('red', '✗')} ${name}   ${this.styled('yellow', VERDICTS[verdict])}\n` +
        block(
          this.styled(
            'dim',
            printable(`${test.file}: ${truncate(`${failure.name}: ${message}`, WIDEST)}`),
          ),
        ),
      ...causes.map((cause, i) => this.cause(cause, verdict, i > 0)),
      tally &&
        block(
          `It failed in ${tally.failed} of ${tally.runs} runs.`,
          parting ? this.parting(parting) : 'No line was found at which the runs part.',
        ),
      suspects.length > 0 &&
        block(
          `Not cleared: ${plural(suspects.length, 'suspect')}, nearest first`,
          listed(
            suspects.toReversed().map((each) => printable(`${nameOf(each)}   (${each.file})`)),
          ),
        ),
      others.length > 0 &&
        block(
          `The same cause ${verdict === 'polluted' ? 'breaks' : 'is relied on by'} ${plural(others.length, 'other test')}:`,
          listed(others.map((other) => printable(nameOf(other.test)))),
        ),
      block(
        notes.map(printable),
        `${verdict === 'unexplained' ? 'Try' : 'See'} it: ${printable(this.answer.commandOf(finding))}`,
      ),
    );
  }

  private cause(cause: Cause, verdict: Verdict, isFurther: boolean): string {
    const { unit, within, site, changes, skipped } = cause;
    const callers = [...new Set(cause.callers?.map((caller) => this.place(caller)))];
    const opening = verdict === 'polluted' ? 'It is broken by' : 'It relies on';
    const kind = isFile(unit.place) ? (within?.kind ?? 'load') : (within?.kind ?? 'body');
    const parts: Partial<Record<typeof kind, string>> = {
      body: '',
      load: 'the loading of ',
      callback: 'a callback of ',
    };
    const part = parts[kind] ?? `${kind.startsWith('a') ? 'an' : 'a'} ${kind} hook of `;
    const begins =
      within?.begins && kind !== 'load' ? this.place(within.begins) : printable(unit.file);
    const name = printable(nameOfCause(cause));
    const outer =
      callers.length > MOST_LISTED
        ? [...callers.slice(0, MOST_LISTED - 1), ...callers.slice(-1)]
        : callers;
    return paragraphs(
      block(
        `${isFurther ? 'together with' : opening}  ${part}${this.styled('bold', name)}${begins === name ? '' : `   (${begins})`}`,
        site && `at  ${this.source(site)}`,
        outer.map((caller) => `    called from ${caller}`),
      ),
      block(
        this.proof(cause, verdict),
        cause.isLate &&
          'The line runs in a callback, after the code that scheduled it has gone on.',
        skipped && [
          `An exception at ${this.place(skipped.thrownAt)} then skipped`,
          `    ${this.source(skipped.line)}`,
        ],
        listed(
          changes.map(({ path, before, after }) =>
            printable(`Left changed: ${path}: ${before} → ${after}`),
          ),
          '',
        ),
      ),
    );
  }

  private proof(
    { site, proved, isPassing, omittedWith, isSearched }: Cause,
    verdict: Verdict,
  ): string {
    const [without, withIt] = verdict === 'polluted' ? ['passes', 'fails'] : ['fails', 'passes'];
    if (omittedWith) {
      const others = omittedWith.map((line) => ` and ${this.place(line)}`).join('');
      return `With just that line${others} left out, the later test ${without}.`;
    }
    if (proved)
      return `Stopped before that line, the later test ${without}; stopped after it, it ${withIt}.`;
    if (!isSearched) return 'The search for the line was not finished.';
    if (isPassing)
      return 'Not proved: what that line changes is taken back later, so the cause lies between the two. --omit can find it.';
    return site
      ? 'The line is not proved: runs that stopped before and after it did not show the same again.'
      : 'No line was found.';
  }

  private parting({ site, isRace, common, failing, passing }: Parting): string[] {
    const way = (title: string, { lines, draws, throws, chose }: Way): string[] => [
      title,
      ...draws.map((draw) => `  drew ${draw.value} from ${draw.source} at ${this.place(draw)}`),
      ...(chose === undefined ? [] : [`  found the condition ${chose}`]),
      ...(throws ? ['  threw'] : lines.map((line) => `  ${this.source(line)}`)),
      ...(throws || lines.length > 0 ? [] : ['  ended']),
    ];
    return [
      `The runs part at  ${this.source(site)}`,
      ...(isRace ? ['It is a race: the same steps come in another order.'] : []),
      'Both ran',
      ...common.map((line) => `  ${this.source(line)}`),
      ...way('A failing run', failing),
      ...way('A passing run', passing),
    ];
  }
}
