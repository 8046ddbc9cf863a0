import type { PageData } from './data.js';
import { byId } from './dom.js';

export const data = JSON.parse(byId('data').textContent) as PageData;

export interface PageFrame {
  file: PageData['files'][number];
  line: number;
  name: string;
  /** `src/shop.ts:14:22` */
  position: string;
  /** `shop.ts:14` */
  brief: string;
}

/** Where something happened. */
export interface Place {
  stack: PageFrame[];
  site: PageFrame | undefined;
  /** The package that the site called. */
  via: string;
}

export interface PageEvent extends Place {
  index: number;
  kind: string;
  lane: number;
  start: number;
  duration: number | undefined;
  depth: number;
  property: number;
  key: string;
  status: string;
  failed: boolean;
  action: string;
  result: string;
  input: string;
  output: string;
  /** Whether it made a change that has stayed. */
  isChange: boolean;
}

function item<T>(list: T[], index: number): T {
  const found = list[index];
  if (found === undefined) throw new RangeError(`The page's data is damaged. Save it again.`);
  return found;
}

const frames = data.frames.map(([index, line, column, name]): PageFrame => {
  const file = item(data.files, index);
  const brief = `${file.path.replace(/^.*[/\\]/, '')}:${line}`;
  return { file, line, name, position: `${file.path}:${line}:${column}`, brief };
});

const places = data.stacks.map(([site, indexes]): Place => {
  const stack = indexes.map((index) => item(frames, index));
  const between = stack.slice(0, Math.max(0, site)).findLast(({ file }) => file.package !== 'node');
  return { stack, site: stack[site], via: between?.file.package ?? '' };
});

export const changes = data.changes.map((each) => ({ ...each, ...item(places, each.stack) }));
const causes = new Set(data.changes.map((change) => change.event));

export const events: PageEvent[] = data.events.map((packed, index) => {
  const [kind, lane, start, duration, depth, stack, property] = packed;
  const text = (position: number): string => item(data.texts, item(packed, position));
  const status = text(8);
  return {
    index,
    kind: item(data.texts, kind),
    lane,
    start,
    duration: duration < 0 ? undefined : duration,
    depth,
    property,
    key: text(7),
    status,
    failed: status === 'threw' || status === 'rejected',
    action: text(9),
    result: text(10),
    input: text(11),
    output: text(12),
    ...item(places, stack),
    isChange: causes.has(index),
  };
});

export const totalTime: number = events.reduce(
  (end, event) => Math.max(end, event.start + (event.duration ?? 0)),
  0,
);

export function siteLabel({ site, via }: Place): string {
  return (site?.brief ?? '') + (via && ` via ${via}`);
}
