import { matches } from '../values/equality.js';
import { isSame } from '../values/contents.js';
import { pathOf, valueIn, type Step } from './diff.js';
import type { FoundChange } from './found.js';
import type { StateCopy } from './state-copy.js';

const MOST_PATHS = 500;
const MOST_PER_PATH = 4;

/** What tests have left changed, and nothing has put back. Each `add` gives a new one. */
export class Ledger {
  constructor(private readonly byPath: ReadonlyMap<string, readonly FoundChange[]> = new Map()) {}

  /** `left` is what the test is to blame for: putting back an earlier test's change is not among it. */
  add(
    test: string,
    changes: readonly FoundChange[],
    scopeOf: (step: Step) => unknown = () => '',
  ): { ledger: Ledger; left: FoundChange[] } {
    if (changes.length === 0) return { ledger: this, left: [] };
    const byPath = new Map(this.byPath);
    const left: FoundChange[] = [];
    for (const change of changes.slice(0, MOST_PATHS)) {
      const path = `${String(scopeOf(change.step))} ${pathOf(change.step)}`;
      const earlier = byPath.get(path) ?? [];
      // A parent test ends after the subtest that made the change.
      if (
        earlier.length > 0 &&
        isSame(change.step.key, earlier.at(-1)!.step.after, change.step.after)
      )
        continue;
      byPath.delete(path);
      if (earlier.length > 0 && matches(earlier[0]!.before, change.after)) continue;
      left.push({ ...change, test });
      byPath.set(path, [...earlier.slice(0, MOST_PER_PATH - 1), left.at(-1)!]);
    }
    return { ledger: new Ledger(new Map([...byPath].slice(-MOST_PATHS))), left };
  }

  /** Those that were still there when this copy was taken. */
  standingIn(copy: StateCopy): FoundChange[] {
    return [...this.byPath.values()].flatMap((changes) => {
      const { step } = changes.at(-1)!;
      return isSame(step.key, valueIn(copy, step), step.after) ? changes : [];
    });
  }
}
