import { expect, test } from 'vitest';
import { transform } from '../../src/transform/index.js';

const watchesChecks = (code) =>
  transform(`${code}\nstream.read();`, { id: 'a', anonymousName: 'default', ownLine: false })
    .toString()
    .includes('discarded');

test.each([
  `import 'megaspy';`,
  `import { test as check } from './fixtures.js';`,
  `for (const n of [1]) it(n, () => {});`,
  `await import('node:test');`,
])('%s makes a file a test', (code) => expect(watchesChecks(code)).toBe(true));

test.each([`// We expect vitest here.`, `const expect = 'Mega'; parser.expect(expect);`])(
  '%s does not',
  (code) => expect(watchesChecks(code)).toBe(false),
);
