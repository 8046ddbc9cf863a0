import { getParsedType } from 'zod/v3';
import { mock } from 'megaspy';
import { expect, test } from 'vitest';

test('a mock that was given only a then is no promise to Zod', () => {
  expect(getParsedType(mock({ then() {} }))).toBe('object');
});
