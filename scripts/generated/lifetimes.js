// The table of docs/lifetimes.md, as a judge of a run's log.

/**
 * A step must see the patches made so far in its own scope and in those around it, and no other.
 * Gives the first entry that saw something else, in words.
 */
export function firstWrongSight(entries, { steps, scopes }) {
  const states = new Map();
  const fresh = () => ({ started: new Set(), tokens: {} });
  // A hook that ran for a test and again for its subtest has patched one place twice: the inner shows.
  const inForce = (id) => id && { ...inForce(scopes.get(id).parent), ...states.get(id)?.tokens };

  for (const [index, { step, test, moment, token, refusal, seen }] of entries.entries()) {
    const owner = test ?? steps.get(step).owner;
    const startsAgain = moment === 'starts' && states.get(owner)?.started.has(step);
    // Mocha loads a file a second time if it throws, and that is still the file's one lifetime.
    const isRetry = startsAgain && scopes.get(owner).kind === 'test';
    if (isRetry || !states.has(owner)) states.set(owner, fresh());
    states.get(owner).started.add(step);
    if (moment === 'patches') states.get(owner).tokens[step] = token;

    const where = `line ${index + 1} of the log, where ${step} ${moment} in ${owner}`;
    if (refusal) return `${where}\n  the patch threw: ${refusal}`;
    const expected = Object.values(inForce(owner));
    const missing = expected.filter((each) => !seen.includes(each));
    const extra = seen.filter((each) => !expected.includes(each));
    if (missing.length > 0) return `${where}\n  misses the patches of ${missing.join(', ')}`;
    if (extra.length > 0) return `${where}\n  also sees the patches of ${extra.join(', ')}`;
  }
  return undefined;
}
