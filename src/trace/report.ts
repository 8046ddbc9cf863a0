/** What a failing test's report ends with. */
import { knownChanges, spiesOfLifetime } from '../changes/following.js';
import {
  changesText,
  changeText,
  earlierText,
  untoldIn,
  type FoundChange,
} from '../changes/found.js';
import { traceFolder } from '../config/switches.js';
import { host } from '../host/index.js';
import { settingsOf, type Lifetime } from '../lifetime/lifetime.js';
import type { Observed } from '../lifetime/observers.js';
import { missedStubText } from '../mega/missed-stub.js';
import { historyOfLifetime, type History } from '../record/history.js';
import type { Entry } from '../record/log.js';
import { quietly } from '../runtime/quiet.js';
import { runner } from '../runtime/runner.js';
import { paragraphs, plural, truncate } from '../runtime/text.js';
import { shortPath } from '../stack/frame-text.js';
import { innermostOf } from '../stack/packages.js';
import { withVariableNames } from '../stack/variables.js';
import { saveUnique } from './files.js';
import { pageHtml } from './page-data.js';
import { MOST_ROWS, pickLines } from './pick.js';
import { linesText } from './text.js';

const MOST_CHANGES = 10;

/** Never throws, since that would hide the test's own failure. */
export function failureReport(
  lifetime: Lifetime,
  title: string,
  failure: string,
  observed: Observed<FoundChange>[],
): string {
  return quietly(() =>
    withVariableNames(() => {
      const history = withoutRunnersLooks(historyOfLifetime(lifetime));
      const reason = guarded(() => reasonText(lifetime, failure));
      const summary = paragraphs(truncate(host.plainText(failure), 10_000), reason);
      const own = spiesOfLifetime(lifetime).flatMap(knownChanges);
      const earlier = withoutRepeats(observed.flatMap((each) => each.earlier?.() ?? []));
      const untold = untoldIn(summary, own);
      const folder = settingsOf(lifetime).traceDir ?? traceFolder();
      const page = (): string => pageHtml(history, [...earlier, ...own], title, summary);
      return paragraphs(
        reason,
        guarded(() => missedStubText(history.entries) ?? ''),
        earlier.length > 0 && guarded(() => leftText(earlier, observed, failure)),
        untold.length > 0 &&
          guarded(() => changesText('Changed in this test:', untold, MOST_CHANGES)),
        folder && guarded(() => `Full trace: ${shortPath(saveUnique(folder, title, page()))}`),
        history.entries.length > 0 && guarded(() => eventsText(history, own)),
      );
    }),
  );
}

/** A leak switch sees far more than a test's own spies do, so it chooses what to show. */
function leftText(
  earlier: FoundChange[],
  observed: Observed<FoundChange>[],
  failure: string,
): string {
  const ofSwitch = observed.findLast((each) => each.earlierText)?.earlierText?.(earlier, failure);
  return ofSwitch ?? earlierText('Left changed by earlier tests:', earlier);
}

/** With both switches on, a change is found twice. The spy's account has the line. */
function withoutRepeats(changes: FoundChange[]): FoundChange[] {
  const identity = (change: FoundChange): string => `${change.test}\n${changeText(change)}`;
  const withLine = new Set(changes.filter(({ entry }) => entry).map(identity));
  return changes.filter((change) => change.entry ?? !withLine.has(identity(change)));
}

/** To print a failed `expect(spy)`, the runner reads the spy; that must not push the test's events out. */
function withoutRunnersLooks({ entries, dropped }: History): History {
  const tail: Entry[] = [];
  let end = entries.length;
  for (const entry of entries.toReversed()) {
    if (tail.length === MOST_ROWS) break;
    end--;
    // The runner may also call a double for the user, as `toThrow` does.
    const isOwnCall = entry.isCall && !entry.subject.parent;
    if (isOwnCall || !runner.ownsFile(innermostOf(entry.stack)?.file ?? '')) tail.unshift(entry);
  }
  return { entries: [...entries.slice(0, end), ...tail], dropped };
}

function guarded(part: () => string): string {
  try {
    return part();
  } catch (error) {
    return `megaspy: ${(error as Error).message}`;
  }
}

function reasonText({ falseCheck }: Lifetime, failure: string): string {
  const { message } = withVariableNames(() => falseCheck?.error(), false) ?? {};
  // The test may have thrown `Mega.lastAssertionError` itself.
  if (!falseCheck || !message || failure.includes(message)) return '';
  const site = falseCheck.site();
  return `The latest false check${site && `, at ${site}`}:\n${falseCheck.text().replace(/^(?=.)/gm, '  ')}`;
}

function eventsText(history: History, changes: FoundChange[]): string {
  const count = history.entries.length;
  const lines = pickLines(history.entries, new Set(changes.flatMap(({ entry }) => entry ?? [])));
  const [first, ...others] = lines.map((line) => ('note' in line ? line.leftOut : 0));
  let heading = `This test's ${plural(count, 'event')}:`;
  if (others.some(Boolean)) heading = `What matters most of this test's ${plural(count, 'event')}:`;
  else if (first) heading = `The last ${plural(count - first, 'event')}:`;
  return `${heading}\n${linesText(lines, history)}`;
}
