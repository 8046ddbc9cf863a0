import { pathText } from '../../events/text.js';
import { clock } from '../../record/clock.js';
import { doubles, unwrapSpy, type Double } from '../../record/doubles.js';
import { SafeWeakMap } from '../../runtime/builtins.js';
import { findProperty } from '../../runtime/objects.js';
import { quietly } from '../../runtime/quiet.js';
import { privateReadsOf, type PrivateReads } from '../../syntax/private-reads.js';

const known = new SafeWeakMap<object, PrivateReads | undefined>();

/**
 * Another spy that is handed to a method stays a spy, so that its use is recorded, unless the method
 * could only crash on it. Then it gets the real object, and the other's record notes the gap.
 */
export function realIfNeeded(arg: object, index: number, method: Double, owner: Double): unknown {
  const other = doubles.get(arg);
  const { key } = method.subject;
  if (other?.kind !== 'spy' || other.inPlace || key === undefined) return arg;
  return quietly(() => {
    const real = unwrapSpy(arg) as object;
    const home =
      typeof owner.target === 'function'
        ? (owner.target as { prototype?: object }).prototype
        : findProperty(owner.target, key)?.holder;
    if (!home || !Object.prototype.isPrototypeOf.call(home, real)) return arg;
    if (!known.has(method.target)) known.set(method.target, privateReadsOf(method.target));
    const reads = known.get(method.target);
    if (!reads) return arg;
    const { subject } = other;
    subject.log.layer.gaps.push({
      subject,
      seq: ++clock.seq,
      keys: reads.publicKeys(index),
      explain: () =>
        `${pathText(method.subject)} reads its #private fields, and so was given the real ` +
        `object. Use spy.inPlace(), which sees what any code does.`,
    });
    return real;
  });
}
