import { pathOf } from '../changes/diff.js';
import type { FoundChange } from '../changes/found.js';
import { sideText } from '../changes/values.js';
import { host } from '../host/index.js';
import { actionText, pathText, resultText } from '../events/text.js';
import { valueText } from '../values/print.js';
import type { History } from '../record/history.js';
import type { Entry, Subject } from '../record/log.js';
import { timeOrigin, type Key } from '../runtime/builtins.js';
import { isObject } from '../runtime/objects.js';
import { masked } from '../runtime/secrets.js';
import { printable, truncate } from '../runtime/text.js';
import { framesOf, type Capture } from '../stack/capture.js';
import { shortPath } from '../stack/frame-text.js';
import type { Frame } from '../stack/frame.js';
import { packageOf, siteOf } from '../stack/packages.js';
import { sourceLines } from '../stack/source-lines.js';
import { withVariableNames } from '../stack/variables.js';
import type { PackedEvent, PageChange, PageData } from './page/data.js';
import { nested } from './text.js';

const LINES_AROUND = 5;
const SHORT = 100;
const MOST_CHANGES = 500;
/** Long values share about this many characters, so that a page's size is bounded. */
const DETAIL_BUDGET = 20_000_000;

/** Numbers each distinct key, and keeps one item for it. */
class Table<K, T> {
  readonly items: T[] = [];
  private readonly indexes = new Map<K, number>();

  indexOf(key: K, create: () => T): number {
    let index = this.indexes.get(key);
    if (index === undefined) this.indexes.set(key, (index = this.items.push(create()) - 1));
    return index;
  }
}

class Packer {
  readonly texts = new Table<string, string>();
  readonly lanes = new Table<Subject, string>();
  readonly files = new Table<string, PageData['files'][number]>();
  readonly frames = new Table<Frame, PageData['frames'][number]>();
  readonly stacks = new Table<string, PageData['stacks'][number]>();

  private readonly namesakes = new Map<string, number>();
  /** Only their numbers are kept. */
  private readonly parts = new Table<Subject | Key, 0>();
  private readonly properties = new Table<string, 0>();

  constructor(
    private readonly origin: number,
    private readonly detailSize: number,
  ) {}

  pack(entry: Entry, depth: number): PackedEvent {
    const round = (ms: number): number => Math.round(ms * 1000) / 1000;
    const text = (value: string): number => this.texts.indexOf(value, () => value);
    const inputs = entry.isCall ? entry.args : [entry.value];
    return [
      text(entry.kind),
      this.lane(entry.subject.root),
      round(entry.time - this.origin),
      entry.duration === undefined ? -1 : round(entry.duration),
      depth,
      this.stack(entry.stack),
      this.property(entry),
      text(entry.key === undefined ? '' : printable(truncate(String(entry.key), SHORT))),
      text(entry.status),
      text(actionText(entry, SHORT)),
      text(resultText(entry, SHORT)),
      text(inputs.some(isLong) ? inputs.map((value) => this.detail(value)).join(',\n') : ''),
      text(isLong(entry.result) ? this.detail(entry.result) : ''),
    ];
  }

  change(change: FoundChange, event: number): PageChange {
    const { step, entry, before, after, test = '', advice = '' } = change;
    return {
      path: pathText({ path: pathOf(step) }),
      before: sideText(before),
      after: sideText(after),
      beforeAtLength: sideText(before, 2000),
      afterAtLength: sideText(after, 2000),
      test: printable(truncate(test, 300)),
      advice,
      event,
      action: entry ? actionText(entry, SHORT) : '',
      stack: this.stack(entry?.stack),
    };
  }

  private detail(value: unknown): string {
    return valueText(value, { size: this.detailSize, depth: 8, wrapAt: 60 });
  }

  private lane(root: Subject): number {
    return this.lanes.indexOf(root, () => {
      const name = pathText(root) || 'MEGASPY_SPY';
      const nth = (this.namesakes.get(name) ?? 0) + 1;
      this.namesakes.set(name, nth);
      return nth > 1 ? `${name} #${nth}` : name;
    });
  }

  private property({ subject, key, kind, isCall }: Entry): number {
    if (isCall || key === undefined || kind === 'has') return -1;
    const parts = [subject, key].map((part) => this.parts.indexOf(part, () => 0));
    return this.properties.indexOf(parts.join(), () => 0);
  }

  private stack(stack: Capture | undefined): number {
    const frames = framesOf(stack);
    const indexes = frames.map((frame) => this.frames.indexOf(frame, () => this.frame(frame)));
    const site = (): number => frames.findIndex((frame) => frame === siteOf(stack));
    return this.stacks.indexOf(indexes.join(), () => [site(), indexes]);
  }

  private frame(frame: Frame): PageData['frames'][number] {
    const { file, line, column, functionName = '' } = frame;
    const index = this.files.indexOf(file, () => ({
      path: shortPath(file),
      package: packageOf(frame) ?? (file.startsWith('node:') ? 'node' : ''),
      lines: {},
    }));
    const first = Math.max(1, line - LINES_AROUND);
    const around = sourceLines(file).slice(first - 1, line + LINES_AROUND);
    const lines = this.files.items[index]?.lines ?? {};
    around.forEach((text, i) => (lines[first + i] = truncate(text, 300)));
    return [index, line, column, printable(functionName)];
  }
}

function isLong(value: unknown): boolean {
  return isObject(value) || (typeof value === 'string' && value.length > SHORT / 2);
}

export function pageData(
  { entries, dropped }: History,
  changes: FoundChange[],
  title: string,
  failure: string,
): PageData {
  const origin = entries[0]?.time ?? 0;
  const detailSize = Math.min(5000, Math.max(SHORT, DETAIL_BUDGET / entries.length));
  const packer = new Packer(origin, detailSize);
  const events = nested(entries).map(({ entry, depth }) => packer.pack(entry, depth));
  const packed = changes
    .slice(0, MOST_CHANGES)
    .map((change) => packer.change(change, change.entry ? entries.indexOf(change.entry) : -1));
  return {
    title: masked(title),
    failure,
    changes: packed,
    changeCount: changes.length,
    startedAt: timeOrigin + origin,
    dropped,
    lanes: packer.lanes.items,
    texts: packer.texts.items,
    files: packer.files.items,
    frames: packer.frames.items,
    stacks: packer.stacks.items,
    events,
  };
}

/** One self-contained page. The user's text enters it only as JSON, which the script writes as text. */
export function pageHtml(
  history: History,
  changes: FoundChange[],
  title = 'Trace',
  failure = '',
): string {
  // The build makes this from `page/`, with the script and the styles inlined.
  const template = host.files.read(`${host.paths.ownFolder}trace/page.html`);
  if (!template) throw new Error(`megaspy's trace/page.html is missing. Install megaspy again.`);
  const data = withVariableNames(() => pageData(history, changes, title, failure));
  return template.replace('"TRACE_DATA"', () => JSON.stringify(data).replaceAll('<', '\\u003c'));
}
