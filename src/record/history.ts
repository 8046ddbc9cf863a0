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

/** The calls that a lifetime sees, up to the event `until`. */
interface FiledCalls {
  /** Of all but the innermost layer's new entries. */
  readonly state: string;
  until: number;
  readonly bySubject: Map<Subject, Entry[]>;
}

/** By the innermost layer's entries, so that they go when those do. */
const filedCalls = new WeakMap<Entry[], FiledCalls>();

function stateOf({ historyId, lifetime, entries }: Layer, depth: number): string {
  return `${historyId} ${lifetime.ended} ${depth > 0 && entries.at(-1)?.seq}`;
}

/** A list that somebody may hold is replaced, and not added to. */
function file(calls: Entry[], { bySubject }: FiledCalls): void {
  const lists = new Map<Subject, Entry[]>();
  for (const call of calls) {
    const list = lists.get(call.subject) ?? bySubject.get(call.subject)?.slice() ?? [];
    lists.set(call.subject, list);
    list.push(call);
  }
  lists.forEach((list, subject) => bySubject.set(subject, list));
}

/**
 * Every call of this very function. Throws rather than give only some. It is the same list, which
 * must not be changed, until the function has another call or the record is cleared.
 */
export function callsOf(subject: Subject): Entry[] {
  const { parent, key } = subject;
  if (parent && key !== undefined) requireNoGap(parent, (each) => each === key);
  requireAll(subject);
  const layers = subject.log.seen;
  if (!layers[0]) return [];
  const { entries } = layers[0];
  const state = layers.map(stateOf).join();
  const isCall = (entry: Entry): boolean => entry.isCall;
  let filed = filedCalls.get(entries);
  if (filed?.state === state) {
    const { until } = filed;
    file(entries.slice(entries.findLastIndex(({ seq }) => seq <= until) + 1).filter(isCall), filed);
  } else {
    filedCalls.set(entries, (filed = { state, until: 0, bySubject: new Map() }));
    file(select(subject, isCall), filed);
  }
  filed.until = clock.seq;
  return filed.bySubject.get(subject) ?? [];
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
