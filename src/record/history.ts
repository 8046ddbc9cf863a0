/** Reads the log, as a lifetime sees it. */
import { heldBy, type Lifetime } from '../lifetime/lifetime.js';
import type { Key } from '../runtime/builtins.js';
import { EventLimitError } from '../runtime/errors.js';
import { clock } from './clock.js';
import type { Clearing, Entry, Layer, Subject } from './log.js';
import { isTestsOwn } from './tests-reads.js';

/** Entries in order, and how many more `maxEvents` kept out. */
export interface History {
  entries: Entry[];
  dropped: number;
}

function select(subject: Subject, keep: (entry: Entry) => boolean): Entry[] {
  const layers = subject.log.seen;
  const cleared = layers.some((layer) => layer.clearings.length > 0);
  const entries: Entry[] = [];
  for (const layer of layers.toReversed()) {
    for (const entry of layer.entries) {
      if (!keep(entry) || isTestsOwn(entry)) continue;
      if (!cleared || !isCleared(entry, layers, false)) entries.push(entry);
    }
  }
  return layers.length > 1 ? inOrder(entries) : entries;
}

export function inOrder(entries: Entry[]): Entry[] {
  return entries.sort((a, b) => a.seq - b.seq);
}

/** What was kept of the subject and its members. */
export function keptOf(subject: Subject): Entry[] {
  return select(subject, (entry) => subject.contains(entry.subject));
}

/** What happened in this very lifetime, on any double. */
export function historyOfLifetime(lifetime: Lifetime): History {
  const layers = heldBy(lifetime) as Layer[];
  return {
    entries: inOrder(layers.flatMap((layer) => layer.entries.filter((each) => !isTestsOwn(each)))),
    dropped: layers.reduce((sum, layer) => sum + layer.dropped, 0),
  };
}

function requireAll(subject: Subject): void {
  if (subject.log.dropped === 0) return;
  const limit = subject.log.layer.options.maxEvents;
  throw new EventLimitError(
    `${subject.root.path} passed its limit of ${limit.toLocaleString('en-US')} events and ` +
      `stopped recording, so no answer about it can be trusted. Raise maxEvents in its options ` +
      `or in configure(), or call Mega(double).clear() as the test goes.`,
  );
}

/** Every event of the subject and its members. Throws rather than give only some. */
export function entriesOf(subject: Subject): Entry[] {
  requireAll(subject);
  return keptOf(subject);
}

/** By the innermost layer's entries, so that they go when those do. */
const latestCalls = new WeakMap<Entry[], { subject: Subject; state: string; calls: Entry[] }>();

/**
 * Every call of this very function. Throws rather than give only some. It is the same list, which
 * must not be changed, until the record has another call or is cleared.
 */
export function callsOf(subject: Subject): Entry[] {
  const { parent, key } = subject;
  if (parent && key !== undefined) requireNoGap(parent, (each) => each === key);
  requireAll(subject);
  const layers = subject.log.seen;
  if (!layers[0]) return [];
  const state = layers
    .map((each) => `${each.historyId} ${each.calls} ${each.lifetime.ended}`)
    .join();
  const latest = latestCalls.get(layers[0].entries);
  if (latest?.subject === subject && latest.state === state) return latest.calls;
  const calls = select(subject, (entry) => entry.subject === subject && entry.isCall);
  latestCalls.set(layers[0].entries, { subject, state, calls });
  return calls;
}

/** Throws where the record may lack a use of a key that `matters`; with none given, any use at all. */
export function requireNoGap(subject: Subject, matters?: (key: Key) => boolean): void {
  const layers = subject.log.seen;
  for (const gap of layers.flatMap((layer) => layer.gaps)) {
    if (!subject.contains(gap.subject) || isCleared(gap, layers, false)) continue;
    if (matters && gap.subject === subject && gap.keys?.some(matters) === false) continue;
    throw new TypeError(`The record of ${subject.path} cannot answer this: ${gap.explain()}`);
  }
}

/** Forgets events, and with `stubs` those too. What outer lifetimes did is back when this one ends. */
export function forget(subject: Subject, stubs: boolean): void {
  const { layer } = subject.log;
  const before = layer.entries.length;
  layer.entries = layer.entries.filter((entry) => !subject.contains(entry.subject));
  if (stubs) layer.stubs = layer.stubs.filter((stub) => !subject.contains(stub.subject));
  layer.clearings = layer.clearings.filter(
    (each) => each.subject !== subject || (each.stubs && !stubs),
  );
  layer.historyId = ++clock.histories;
  layer.clearings.push({ subject, seq: ++clock.seq, stubs });
  if (subject.parent) layer.count -= before - layer.entries.length;
  else layer.count = layer.dropped = 0;
}

/** Whether one of these layers has cleared the event, or with `stubs` the stub. */
export function isCleared(
  item: { subject: Subject; seq: number },
  layers: readonly Layer[],
  stubs: boolean,
): boolean {
  // A call's search for its stub comes here, so no iterator is used.
  for (let i = 0; i < layers.length; i++) {
    const { clearings } = layers[i] as Layer;
    for (let j = 0; j < clearings.length; j++) {
      const clearing = clearings[j] as Clearing;
      if (stubs && !clearing.stubs) continue;
      if (item.seq <= clearing.seq && clearing.subject.contains(item.subject)) return true;
    }
  }
  return false;
}
