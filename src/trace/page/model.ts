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

export interface PageEvent {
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
  stack: PageFrame[];
  site: PageFrame | undefined;
  /** The package that the site called. */
  via: string;
  /** Whether it made a change that has stayed. */
  isChange: boolean;
}

const frames = data.frames.map(([index, line, column, name]): PageFrame => {
  const file = data.files[index]!;
  return {
    file,
    line,
    name,
    position: `${file.path}:${line}:${column}`,
    brief: `${file.path.replace(/^.*[/\\]/, '')}:${line}`,
  };
});

export const stacks = data.stacks.map(([site, indexes]) => {
  const stack = indexes.map((index) => frames[index]!);
  const between = stack.slice(0, Math.max(0, site)).findLast(({ file }) => file.package !== 'node');
  return { stack, site: stack[site], via: between?.file.package ?? '' };
});

const causes = new Set(data.changes.map((change) => change.event));

export const events: PageEvent[] = data.events.map((packed, index) => {
  const [kind, lane, start, duration, depth, stackIndex, property] = packed;
  const text = (position: number): string => data.texts[packed[position]!]!;
  const status = text(8);

  return {
    index,
    kind: data.texts[kind]!,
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
    ...stacks[stackIndex]!,
    isChange: causes.has(index),
  };
});

export const totalTime: number = events.reduce(
  (end, event) => Math.max(end, event.start + (event.duration ?? 0)),
  0,
);

export function siteLabel({ site, via }: Pick<PageEvent, 'site' | 'via'>): string {
  return (site?.brief ?? '') + (via && ` via ${via}`);
}
