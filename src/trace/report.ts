/** What a failing test's report ends with. */
import { host } from '../host/index.js';
import { settingsOf, type Lifetime } from '../lifetime/lifetime.js';
import { historyOfLifetime, type History } from '../record/history.js';
import type { Entry } from '../record/log.js';
import { quietly } from '../runtime/quiet.js';
import { runner } from '../runtime/runner.js';
import { plural, truncate } from '../runtime/text.js';
import { siteOf } from '../stack/capture.js';
import { shortPath } from '../stack/frame-text.js';
import { saveUnique } from './files.js';
import { pageHtml } from './html.js';
import { timelineText } from './text.js';

const LAST_EVENTS = 20;

/** Never throws, since that would hide the test's own failure. */
export function failureReport(lifetime: Lifetime, title: string, failure: string): string {
  return quietly(() => {
    const history = withoutRunnersLooks(historyOfLifetime(lifetime));
    const reason = guarded(() => reasonText(lifetime, failure));
    const summary = [truncate(host.plainText(failure), 10_000), reason];
    return [
      reason,
      guarded(() => savePage(lifetime, history, title, summary.filter(Boolean).join('\n\n'))),
      guarded(() => eventsText(history)),
    ]
      .filter(Boolean)
      .join('\n\n');
  });
}

/** To print a failed `expect(spy)`, the runner reads the spy; that must not push the test's events out. */
function withoutRunnersLooks({ entries, dropped }: History): History {
  const tail: Entry[] = [];
  let end = entries.length;
  while (end > 0 && tail.length < LAST_EVENTS) {
    const entry = entries[--end]!;
    // The runner may also call a double for the user, as `toThrow` does.
    const isOwnCall = entry.isCall && !entry.subject.parent;
    if (isOwnCall || !runner.ownsFile(siteOf(entry.stack)?.file ?? '')) tail.unshift(entry);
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
  const { message } = falseCheck?.error() ?? {};
  // The test may have thrown `Mega.lastAssertionError` itself.
  if (!falseCheck || !message || failure.includes(message)) return '';
  const site = falseCheck.site();
  return `The latest false check${site && `, at ${site}`}:\n${message.replace(/^(?=.)/gm, '  ')}`;
}

function eventsText(history: History): string {
  const count = history.entries.length;
  if (count === 0) return '';
  const heading =
    count > LAST_EVENTS
      ? `The last ${LAST_EVENTS} events:`
      : `This test's ${plural(count, 'event')}:`;
  return `${heading}\n${timelineText(history, { limit: LAST_EVENTS })}`;
}

function savePage(lifetime: Lifetime, history: History, title: string, failure: string): string {
  const folder = settingsOf(lifetime).traceDir ?? host.env.MEGASPY_TRACE_DIR;
  if (!folder) return '';
  return `Full trace: ${shortPath(saveUnique(folder, title, pageHtml(history, title, failure)))}`;
}
