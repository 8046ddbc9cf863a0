import { spawn } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { cleanEnv, project, ROOT, WITH_PLUGIN } from '../support/project.js';
import { NODE_RUNNERS, VITEST_RUNNERS } from '../support/runners.js';
import { VARIANTS, withVariants } from '../support/variants.js';
import { typeCases } from './shared-cases.js';

const RUNNERS = { ...VITEST_RUNNERS, ...NODE_RUNNERS };

describe.each(withVariants(['Vitest', 'node:test after tsx'], ['Vitest with projects']))(
  '%s',
  (name) => typeCases(RUNNERS[name]),
);

const app = (body, files = {}) =>
  project({
    'vitest.config.js': WITH_PLUGIN({ globals: true, testTimeout: 60_000 }, '{ types: true }'),
    'tsconfig.json':
      '{ "compilerOptions": { "module": "preserve", "lib": ["es2022"], "types": [] } }',
    'types.ts': 'export interface Shop { open: boolean; count(): number }',
    'a.test.ts': `import fs from 'node:fs';\nimport { mock } from 'megaspy';\nimport type { Shop } from './types';\n${body}`,
    ...files,
  });
const CHECKER = `const folder = process.env.MEGASPY_CHECKER; let pid; while (!(pid = parseInt(fs.readFileSync(folder + '/alive', 'utf8'))));`;

test.each(withVariants(['threads'], ['vmThreads']))(
  'in the %s pool with fake timers, and leaves nothing behind',
  async (pool) => {
    const { passed, output } = app(
      `test('typed', () => { vi.useFakeTimers(); expect(mock<Shop>().count()).toBe(0); ${CHECKER} console.log('checker', pid, folder); });`,
    ).vitest([`--pool=${pool}`]);
    expect(passed, output).toBe(1);
    const [, pid, folder] = /checker (\d+) (\S+)/.exec(output);
    await expect
      .poll(() => [existsSync(folder), existsSync(`/proc/${pid}/cwd`)], { timeout: 60_000 })
      .toEqual([false, false]);
  },
);

test('a checker that dies fails the test, though the error is caught', () => {
  const { failed, output } = app(
    `test('typed', () => { const shop = mock<Shop>(); ${CHECKER} process.kill(-pid, 'SIGKILL'); try { shop.count(); } catch {} });`,
  ).vitest();
  expect(failed).toEqual(['typed']);
  expect(output).toContain('Mocks cannot follow their types: the checker has died');
});

test('a version that cannot be used is one error at the start', () => {
  const { output, status } = app('', {
    'node_modules/typescript/package.json': '{ "version": "7.0.2" }',
  }).vitest();
  expect([
    status,
    output.match(/cannot follow their types with TypeScript 7.0.2. Install/g).length,
  ]).toEqual([1, 1]);
});

if (VARIANTS) {
  test('in watch mode, an edited type counts from the next run', async () => {
    const { folder, read } = app(
      `test('typed', () => console.log('open is', typeof mock<Shop>().open));`,
    );
    const vitest = spawn(
      process.execPath,
      [join(ROOT, 'node_modules/vitest/vitest.mjs'), '--watch'],
      { cwd: folder, env: cleanEnv() },
    );
    onTestFinished(() => void vitest.kill());
    let output = '';
    vitest.stdout.on('data', (text) => (output += text));
    await expect
      .poll(() => output, { timeout: 60_000 })
      .toMatch(/open is boolean.*Waiting for file changes/s);
    writeFileSync(join(folder, 'types.ts'), 'export interface Shop { open: string }');
    writeFileSync(join(folder, 'a.test.ts'), `${read('a.test.ts')}\n`);
    await expect.poll(() => output, { timeout: 60_000 }).toContain('open is string');
  });
}
