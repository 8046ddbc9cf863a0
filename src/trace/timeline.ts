/** What `trace()` gives. */
import { knownChanges, leftBefore } from '../changes/following.js';
import { checkOptions, checkValue, FLAG, TEXT, wholeNumber, type Rule } from '../config/options.js';
import { currentLifetime } from '../lifetime/lifetime.js';
import { valueText } from '../values/print.js';
import { eventOf } from '../events/view.js';
import type { SpyEvent } from '../record/events.js';
import type { History } from '../record/history.js';
import type { Entry, Subject } from '../record/log.js';
import { isRegExp } from '../runtime/builtins.js';
import { isKey, toKey } from '../runtime/objects.js';
import { quietly, unrecorded } from '../runtime/quiet.js';
import { runner } from '../runtime/runner.js';
import { slashed } from '../runtime/text.js';
import { framesOf } from '../stack/capture.js';
import { chromeTrace } from './chrome.js';
import { saveFile } from './files.js';
import { pageHtml } from './page-data.js';
import { timelineText } from './text.js';
import type { ChromeTrace, FormatOptions, Trace, TraceFilter } from './types.js';

const KINDS = ['get', 'set', 'call', 'new', 'has', 'delete', 'keys', 'define'];
const PRINT_RULES = { limit: wholeNumber(0, true), stacks: FLAG };
const FILTER_RULES: Record<keyof TraceFilter, Rule> = {
  kind: {
    wanted: `one of ${KINDS.join(', ')}`,
    type: 'string',
    allows: (kind) => KINDS.includes(kind),
  },
  key: { wanted: 'a string, a number or a symbol', type: 'any', allows: isKey },
  file: {
    wanted: 'a string or a RegExp',
    type: 'any',
    allows: (file: unknown) => typeof file === 'string' || isRegExp(file),
  },
};

function entryTest(by: TraceFilter | ((event: SpyEvent) => boolean)): (entry: Entry) => boolean {
  if (typeof by === 'function') {
    return (entry) => {
      const event = eventOf(entry);
      return unrecorded(() => by(event));
    };
  }
  const { kind, key, file } = checkOptions('filter()', by ?? null, FILTER_RULES);
  const isIn = (path: string, wanted: string | RegExp): boolean =>
    typeof wanted === 'string' ? path.includes(wanted) : path.search(wanted) >= 0;
  return (entry) =>
    (kind === undefined || entry.kind === kind) &&
    (key === undefined || entry.key === toKey(key)) &&
    (file === undefined || framesOf(entry.stack).some((f) => isIn(slashed(f.file), file)));
}

export class Timeline implements Trace {
  readonly #history: History;
  readonly #spies: Subject[];

  constructor(history: History, spies: Subject[]) {
    this.#history = history;
    this.#spies = spies;
  }

  get events(): SpyEvent[] {
    return quietly(() => this.#history.entries.map(eventOf));
  }

  filter(by: TraceFilter | ((event: SpyEvent) => boolean)): Trace {
    const { entries, dropped } = this.#history;
    const kept = quietly(() => entries.filter(entryTest(by)));
    return new Timeline({ entries: kept, dropped }, this.#spies);
  }

  format(options?: FormatOptions): string {
    const checked = checkOptions('format()', options, { ...PRINT_RULES, color: FLAG });
    return quietly(() => timelineText(this.#history, checked));
  }

  print(options?: Omit<FormatOptions, 'color'>): void {
    const color = runner.printsToTerminal();
    console.log(this.format({ ...checkOptions('print()', options, PRINT_RULES), color }));
  }

  toHTML(): string {
    return quietly(() => {
      const earlier = this.#spies.flatMap((spy) => leftBefore(spy, currentLifetime()));
      return pageHtml(this.#history, [...earlier, ...this.#spies.flatMap(knownChanges)]);
    });
  }

  toChromeTrace(): ChromeTrace {
    return quietly(() => chromeTrace(this.#history));
  }

  save(path: string): void {
    checkValue('The path of save()', path, TEXT);
    const formats: Record<string, (() => string) | undefined> = {
      '.html': () => this.toHTML(),
      '.json': () => JSON.stringify(this.toChromeTrace()),
      '.txt': () => `${this.format()}\n`,
    };
    quietly(() => {
      const render = formats[/\.\w+$/.exec(path)?.[0].toLowerCase() ?? ''];
      if (render) return saveFile(path, render());
      throw new TypeError(
        `Cannot tell which format ${valueText(path)} should have. End the path with .html for a ` +
          `page, .json for Perfetto or .txt for text.`,
      );
    });
  }
}
