import { describe } from 'vitest';
import { JEST_RUNNERS, MOCHA_RUNNERS, NODE_RUNNERS, VITEST_RUNNERS } from '../support/runners.js';
import { VARIANTS, withVariants } from '../support/variants.js';
import {
  INSTANCES,
  LATE,
  LIFETIMES,
  REFERENCES,
  REQUIRES,
  suiteCases,
  switchCases,
} from './shared-cases.js';

// The consumer tests run the other transformers and versions.
const RUNNERS = { ...VITEST_RUNNERS, ...NODE_RUNNERS, ...MOCHA_RUNNERS, Jest: JEST_RUNNERS.Jest };
const PLAIN = ['Vitest', 'Jest', 'Mocha', 'node:test'];
const OTHERS = Object.keys(RUNNERS).filter((name) => !PLAIN.includes(name));

describe.each(withVariants(PLAIN, OTHERS))('%s', (name) => {
  suiteCases(RUNNERS[name], [LIFETIMES, LATE, REFERENCES, REQUIRES]);
  if (VARIANTS) suiteCases(RUNNERS[name], [INSTANCES]);
  if (PLAIN.includes(name)) switchCases(RUNNERS[name]);
});
