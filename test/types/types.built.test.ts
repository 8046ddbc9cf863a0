import { expect, test } from 'vitest';
import { project } from '../support/project.js';
import { VARIANTS } from '../support/variants.js';

test('the types accept what is right and refuse what is wrong', () => {
  expect(project({}, { copy: { 'test/types': '.' } }).tsc()).toEqual({ status: 0, output: '' });
});

test.runIf(VARIANTS)('the queries of Drizzle, Knex and mongoose are stubbed with no cast', () => {
  const copy = { 'test/libraries/queries.test.ts': 'queries.ts' };
  const compilerOptions = { strict: true, noEmit: true, module: 'nodenext', skipLibCheck: true };
  const files = { 'tsconfig.json': JSON.stringify({ compilerOptions }) };
  expect(project(files, { copy }).tsc()).toEqual({ status: 0, output: '' });
});
