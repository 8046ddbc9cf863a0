/** The questions that can be asked of what became of a spy's object. */
import { changesText, type FoundChange } from '../changes/found.js';
import { isMutation } from '../changes/mutators.js';
import { trackerOf, type Tracker } from '../changes/tracker.js';
import { isAccessor } from '../kinds/accessor.js';
import { attributeOf } from '../libraries/index.js';
import { isPrivatePart, partPath } from '../kinds/private-fields.js';
import type { Lifetime } from '../lifetime/lifetime.js';
import { actionText, pathText, siteText } from '../events/text.js';
import { unwrapSpy, type Double } from '../record/doubles.js';
import { patchAt } from '../record/seen-patches.js';
import { fail } from '../record/failures.js';
import type { Entry } from '../record/log.js';
import { lifetimeOfSetUp, requireLifetimes } from '../record/set-up.js';
import { getProperty, isTypedArray, type Key } from '../runtime/builtins.js';
import { ForbiddenAccessError } from '../runtime/errors.js';
import { findProperty, isItemKey } from '../runtime/objects.js';
import { quietly } from '../runtime/quiet.js';
import { keyText, plural } from '../runtime/text.js';
import { captureCaller, located, type Capture } from '../stack/capture.js';
import { contentsOf, MISSING, valueAt } from '../values/contents.js';
import { matches } from '../values/equality.js';
import { itemPath } from '../values/print.js';
import { kindOf } from '../values/table.js';
import { checkedKey } from './source.js';
import { no, yes, type Verdict } from './verdict.js';

function trackerFor({ subject, kind }: Double): Tracker {
  const tracker = trackerOf(subject);
  if (tracker && kind === 'spy') return tracker;
  throw new TypeError(
    `${pathText(subject)} is a mock, which has no real object to change. Use written(key) on it, or spy on a real object.`,
  );
}

export function changesOf(double: Double, only?: { key: unknown }): FoundChange[] {
  return trackerFor(double).changesOf(double.subject, only);
}

/** A write to an item of a lent typed array has no event, but shows where it has left another value. */
export function itemShowsWrite(double: Double, key: Key, value: [] | [unknown]): boolean {
  if (!double.inPlace?.isLent || !isTypedArray(double.target) || !isItemKey(key)) return false;
  return changesOf(double).some(({ before, after, isLoan }) => {
    const [was, is] = [before, after].map((items): unknown => getProperty(items as object, key));
    return isLoan === true && !Object.is(was, is) && value.every((wanted) => matches(wanted, is));
  });
}

export function targetOfSpy(double: Double): unknown {
  trackerFor(double);
  return double.inPlace ? double.target : unwrapSpy(double.proxy);
}

export function unchanged(double: Double): Verdict {
  const changes = changesOf(double);
  if (changes.length === 0) {
    trackerFor(double).requireReadable(double.subject);
    return yes();
  }
  const count = plural(changes.length, 'change');
  return no(() =>
    changesText(`Wanted ${pathText(double.subject)} unchanged, but it has ${count}:`, changes),
  );
}

export function changed(double: Double, only: { key: unknown } | undefined): Verdict {
  if (changesOf(double, only).length > 0) return yes();
  const { subject, target, inPlace } = double;
  if (!only || isPrivatePart(target, only.key)) trackerFor(double).requireReadable(subject);
  if (!only)
    return no(() => `${pathText(subject)} is as it was. A change that is taken back is none.`);
  const { key } = only;
  const isItem = kindOf(target).collection !== undefined;
  const mayBeMember = !isItem || key === 'size';
  const member = mayBeMember
    ? findProperty(inPlace?.backing ?? target, checkedKey(key))
    : undefined;
  const held = valueAt(contentsOf(target), { key, isItem: false });
  const isUnknown = held === MISSING || isAccessor(held);
  // An attribute that was never set is no part yet, but would be one.
  if (member?.descriptor.get && isUnknown && !attributeOf(target, checkedKey(key))) {
    throw new TypeError(
      `changed() cannot tell for ${keyText(checkedKey(key))} of ${pathText(subject)}: it is a getter, and none is run. ` +
        `Ask about the data behind it, or use written(key).`,
    );
  }
  const others = changesOf(double);
  return no(() => {
    const path = isItem
      ? subject.path + itemPath(target, key)
      : partPath(subject.path, target, checkedKey(key));
    const verdict = `${pathText({ path })} is as it was`;
    if (others.length === 0) return `${verdict}, and so is all else.`;
    return changesText(`${verdict}. What did change:`, others);
  });
}

export function forbidChanges(double: Double): void {
  requireLifetimes();
  const { subject } = double;
  const tracker = trackerFor(double);
  const forbiddenAt = captureCaller();
  const lifetime = lifetimeOfSetUp(subject.log, forbiddenAt);
  let copy = tracker.copyNow();

  /** Each change is told once. A patch is the test's own doing, and is undone. */
  const takeChanges = (): FoundChange[] => {
    const changes = tracker.changesOf(subject, undefined, copy);
    if (changes.length > 0) copy = tracker.copyNow();
    return changes.filter(({ step }) => !patchAt({ owner: step.holder, key: step.key }));
  };
  const errorFor = (what: string, stack: Capture | undefined): Error => {
    const message =
      `Changes of ${pathText(subject)} are forbidden, but ${what}\n` +
      `They were forbidden at ${siteText({ stack: forbiddenAt }) || 'an unknown line'}.` +
      (stack ? ' If the test expects this error, call Mega(double).clear() after it.' : '');
    return located(new ForbiddenAccessError(message), stack ?? forbiddenAt);
  };
  const refuse = (entry: Entry, what: (at: string) => string): never => {
    const stack = entry.stack ?? captureCaller();
    return fail(subject, errorFor(what(siteText({ stack }) || 'an unknown line'), stack));
  };
  const checkAtEnd = (ending: Lifetime): void => {
    let changes: FoundChange[] = [];
    ending.failures.push({
      stands: () => (changes = takeChanges()).length > 0,
      error: () => errorFor(changesText('it was changed:', changes), undefined),
    });
  };

  subject.log.watch(
    {
      before: (entry) =>
        quietly(() => {
          if (!subject.contains(entry.subject) || !isMutation(entry)) return;
          refuse(entry, (at) => `${at} tried one:\n  ${entry.kind} ${actionText(entry)}`);
        }),
    },
    lifetime,
  );
  tracker.guard({
    lifetime,
    began: checkAtEnd,
    after(entry) {
      // A change that went round the spy is not this call's, and waits for the test's end.
      if (!tracker.changesOf(subject, undefined, copy).some((each) => each.entry === entry)) return;
      const changes = takeChanges();
      refuse(entry, (at) => changesText(`${at} made one with ${actionText(entry)}:`, changes));
    },
  });
  checkAtEnd(subject.log.lifetime);
}
