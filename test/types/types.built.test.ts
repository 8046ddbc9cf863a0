import { expect, test } from 'vitest';
import { project } from '../support/project.js';

test('the types accept what is right and refuse what is wrong', () => {
  expect(project({}, { copy: { 'test/types': '.' } }).tsc()).toEqual({ status: 0, output: '' });
});
