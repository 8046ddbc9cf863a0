/** Writes events. This is the hot path: it calls no built-in that a test could have patched. */
import { each, hasOwn, isPromise, now, uncurry, type Key } from '../runtime/builtins.js';
import { isDirectInstance } from '../runtime/objects.js';
import { runner } from '../runtime/runner.js';
import { capture, RealError, type Capture } from '../stack/capture.js';
import { clock } from '../record/clock.js';
import type { Outcome, SpyEvent } from '../record/events.js';
import { Entry, type Layer, type Subject } from '../record/log.js';
import { takeRead } from '../record/member-reads.js';
import { Snapshot } from '../values/copy.js';

const promiseThen = uncurry((Promise.prototype as Promise<unknown>).then);

/** The most frames of ours that each recorded call leaves on the stack. */
const FRAMES_PER_CALL = 7;

/** How many frames an event that starts now is to keep. */
export function depthFor(layer: Layer, writes: boolean): number {
  if (layer.full) return 0;
  return writes ? layer.options.writeDepth : layer.options.stackDepth;
}

/** How many more to capture, for ours that lie among them. */
function spareFrames(): number {
  return (clock.nesting > 3 ? 3 : clock.nesting) * FRAMES_PER_CALL;
}

/**
 * `capture()` in two halves, for the traps in which every call starts. V8 pays for each frame that it
 * walks, even one that it skips, so the cheapest walk is a `new Error()` in the trap itself, between these.
 */
export function startCapture(depth: number): number {
  const limit = RealError.stackTraceLimit;
  RealError.stackTraceLimit = depth + 1 + spareFrames();
  return limit;
}

export function endCapture(limit: number, stack: Capture, depth: number): Capture {
  RealError.stackTraceLimit = limit;
  if (clock.nesting > 0) stack.depth = depth;
  return stack;
}

/** Starts an event. `trap` is the function of ours that the user's code called. */
export function begin(
  kind: SpyEvent['kind'],
  subject: Subject,
  key: Key | undefined,
  trap: object,
): Entry {
  const { layer } = subject.log;
  const depth = depthFor(layer, kind === 'set' || kind === 'define' || kind === 'delete');
  return beginWith(
    kind,
    subject,
    key,
    layer,
    depth > 0 ? capture(depth, trap, spareFrames()) : undefined,
  );
}

export function beginWith(
  kind: SpyEvent['kind'],
  subject: Subject,
  key: Key | undefined,
  layer: Layer,
  stack: Capture | undefined,
): Entry {
  const entry = new Entry(kind, subject, key, layer);
  entry.stack = stack;
  layer.add(entry);
  return stamp(entry);
}

function stamp(entry: Entry): Entry {
  entry.seq = ++clock.seq;
  entry.parent = clock.call;
  entry.time = now();
  return entry;
}

/** Turns the read in `s.add(1)` into its call, so that the two are one event and one capture. */
export function beginCallFromRead(callee: Subject, receiver: unknown): Entry | undefined {
  const entry = takeRead(callee, receiver);
  if (!entry) return undefined;
  entry.layer.moveToEnd(entry);
  if (entry.extras) entry.extras = { dropped: entry.extras.dropped };
  entry.kind = 'call';
  entry.subject = callee;
  entry.status = 'running';
  return stamp(entry);
}

function copies(layer: Layer, value: unknown): boolean {
  return typeof value === 'object' && value !== null && layer.options.snapshot;
}

/** What is read is only shown, but what is written is also matched, as an argument is. */
export function recordValue(entry: Entry, value: unknown): void {
  const snapshot = copies(entry.layer, value) ? new Snapshot(entry.kind !== 'get') : undefined;
  entry.value = snapshot ? snapshot.copy(value) : value;
  noteCopies(entry, snapshot);
}

function noteCopies(entry: Entry, snapshot: Snapshot | undefined): void {
  if (snapshot?.hasLookAlikes) entry.more.hasLookAlikes = true;
  if (snapshot?.isPartial) entry.more.isPartial = true;
}

/** Returns the snapshot that it began, if any, whose budget the result shares. */
export function recordArguments(entry: Entry, args: unknown[]): Snapshot | undefined {
  let snapshot: Snapshot | undefined;
  let kept = args;
  for (let i = 0; i < args.length; i++) {
    if (!copies(entry.layer, args[i])) continue;
    if (!snapshot) kept = listOf(args);
    kept[i] = (snapshot ??= new Snapshot(true)).copy(args[i]);
  }
  noteCopies(entry, snapshot);
  entry.value = args.length === 1 && typeof args[0] !== 'object' ? args[0] : kept;
  if (runner.nextCallOrder) entry.order = callOrder(entry);
  return snapshot;
}

/** Checks of order look at first calls, and asking the runner costs more than recording does. */
const NUMBERED_CALLS = 100;

/** Later calls get places just after the latest numbered one, so ours stay in order among themselves. */
function callOrder({ subject, layer }: Entry): number {
  if (subject.numberedIn !== layer.historyId) subject.numbered = 0;
  subject.numberedIn = layer.historyId;
  const order = subject.numbered++ < NUMBERED_CALLS ? runner.nextCallOrder?.() : undefined;
  return (clock.order = order ?? clock.order + 2 ** -24);
}

const RealArray = Array;

function listOf<T>(items: T[]): T[] {
  const list = new RealArray<T>(items.length);
  for (let i = 0; i < items.length; i++) list[i] = items[i] as T;
  return list;
}

export function recordReturn(entry: Entry, result: unknown, snapshot: Snapshot | undefined): void {
  // A subclass or an own `then` may be lazy: watching it would start its work.
  const watch =
    typeof result === 'object' &&
    isPromise(result) &&
    isDirectInstance(result) &&
    !hasOwn(result, 'then');
  if (!watch) return settle(entry, 'returned', result, snapshot);
  entry.more.promise = result;
  void promiseThen(
    result,
    (value) => settle(entry, 'resolved', value, snapshot),
    (error) => settle(entry, 'rejected', error, snapshot),
  );
}

export function settle(
  entry: Entry,
  status: Outcome['kind'],
  result: unknown,
  snapshot?: Snapshot,
): void {
  entry.duration = now() - entry.time;
  entry.status = status;
  entry.result = copies(entry.layer, result)
    ? (snapshot ?? new Snapshot()).copyResult(result)
    : result;
}

/** Shows the entry to the `forbid` and `onAccess` watchers that its lifetime sees. */
export function notify(moment: 'before' | 'after', entry: Entry, isMethod = false): void {
  const layers = entry.layer.log.seenFrom(entry.layer.lifetime);
  for (let i = layers.length - 1; i >= 0; i--) {
    // A listener may stop itself, so the list is copied.
    each(listOf(layers[i]?.watchers ?? []), (watcher) => watcher[moment]?.(entry, isMethod));
  }
}
