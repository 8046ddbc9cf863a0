import { describe, expect, test } from 'vitest';
import { checkSeed } from '../../scripts/generated/check.js';
import { firstWrongSight } from '../../scripts/generated/lifetimes.js';
import { withVariants } from '../support/variants.js';

// `npm run test:generated` runs more. Under Mocha, seed 1 skips a suite that follows another.
const SEEDS = {
  vitest: withVariants([], [1, 2]),
  jest: withVariants([], [1, 2]),
  mocha: withVariants([1], [2, 3, 4]),
  node: withVariants([], [1, 2]),
};

describe.each(Object.entries(SEEDS).filter(([, seeds]) => seeds.length > 0))(
  'under %s',
  (runner, seeds) => {
    test.each(seeds)('seed %i keeps its results, and each patch its lifetime', (seed) => {
      const { fault, counts } = checkSeed(runner, seed);
      expect(fault).toBeUndefined();
      expect(counts.outcomes).toBeGreaterThan(0);
      expect(counts.patches).toBeGreaterThan(0);
    });
  },
);

describe('the judge of lifetimes', () => {
  const run = {
    scopes: new Map([
      ['suite', { kind: 'suite' }],
      ['first', { kind: 'test', parent: 'suite' }],
      ['second', { kind: 'test', parent: 'suite' }],
    ]),
    steps: new Map([
      ['beforeAll', { owner: 'suite' }],
      ['firstBody', { owner: 'first' }],
      ['secondBody', { owner: 'second' }],
    ]),
  };
  const judge = (step: string, seen: string[]) =>
    firstWrongSight(
      [
        { step: 'beforeAll', moment: 'patches', token: 'outer', seen: ['outer'] },
        { step: 'firstBody', moment: 'patches', token: 'inner', seen: ['outer', 'inner'] },
        { step, moment: 'starts', seen },
      ],
      run,
    );

  test('finds a patch that ends early', () => {
    expect(judge('secondBody', [])).toContain('misses the patches of outer');
  });

  test('finds a patch that reaches the next test', () => {
    expect(judge('secondBody', ['outer', 'inner'])).toContain('also sees the patches of inner');
  });

  test('finds a patch that reaches the next try', () => {
    expect(judge('firstBody', ['outer', 'inner'])).toContain('also sees the patches of inner');
  });
});
