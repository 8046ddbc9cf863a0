import { mayMatch } from '../values/equality.js';
import { isSame } from '../values/contents.js';
import { pathOf, valueIn, type Step } from './diff.js';
import type { FoundChange } from './found.js';
import type { StateCopy } from './state-copy.js';

const MOST_PATHS = 500;
const MOST_PER_PATH = 4;

/** What tests have left changed, and nothing has put back. Each `add` gives a new one. */
export class Ledger {
  constructor(
    private readonly mostPaths = MOST_PATHS,
    private readonly byPath: ReadonlyMap<string, readonly FoundChange[]> = new Map(),
  ) {}

  /** `left` is what the test is to blame for: putting back an earlier test's change is not among it. */
  add(
    test: string,
    changes: readonly FoundChange[],
    scopeOf: (step: Step) => unknown = () => '',
  ): { ledger: Ledger; left: FoundChange[] } {
    if (changes.length === 0) return { ledger: this, left: [] };
    const byPath = new Map(this.byPath);
    const left: FoundChange[] = [];
    for (const change of changes.slice(0, this.mostPaths)) {
      const path = `${String(scopeOf(change.step))} ${pathOf(change.step)}`;
      const earlier = byPath.get(path) ?? [];
      const [oldest] = earlier;
      const newest = earlier.at(-1);
      // A parent test ends after the subtest that made the change.
      if (newest && isSame(change.step.key, newest.step.after, change.step.after)) continue;
      byPath.delete(path);
      if (oldest && mayMatch(oldest.before, change.after)) continue;
      const blamed = { ...change, test };
      left.push(blamed);
      byPath.set(path, [...earlier.slice(0, MOST_PER_PATH - 1), blamed]);
    }
    for (const path of byPath.keys()) {
      if (byPath.size <= this.mostPaths) break;
      byPath.delete(path);
    }
    return { ledger: new Ledger(this.mostPaths, byPath), left };
  }

  /** Those that were still there when this copy was taken. */
  standingIn(copy: StateCopy): FoundChange[] {
    return [...this.byPath.values()].flatMap((changes) => {
      const step = changes.at(-1)?.step;
      return step && isSame(step.key, valueIn(copy, step), step.after) ? changes : [];
    });
  }
}
