import { stepsTo, type Step } from './diff.js';

/** Says what would have seen a change that has no event. */
export function missedAdvice(
  step: Step,
  { deep, inPlace }: { deep: unknown; inPlace: boolean },
  { isForgetful, isSpent, isShared }: { isShared: boolean; isForgetful: boolean; isSpent: boolean },
): string {
  const above = stepsTo(step).slice(0, -1);
  const missed = 'A change with no line went round the spy';
  if (deep !== 'all' && above.some((each) => each.isItem)) {
    return `${missed}, through what a Map or Set holds. { deep: 'all' } would have seen it.`;
  }
  if (!deep && above.length > 0)
    return `${missed}, through a nested object. { deep: true } would have seen it.`;
  if (isShared) return `${missed}, or was made by a concurrent test.`;
  if (isForgetful) return `${missed}, or its event was cleared or came after maxEvents.`;
  if (isSpent)
    return `${missed}, or a method made it after too many calls to look around each. forbidChanges() looks around all.`;
  if (inPlace)
    return `${missed}: spy.inPlace cannot see a key added or deleted. spy(object) would have seen it, or for an object that is imported, patch.spy(object, { deep: true }).`;
  return `${missed}, through a reference to the real object. spy.inPlace(object, { deep: ${deep === 'all' ? `'all'` : true} }) would have seen it.`;
}
