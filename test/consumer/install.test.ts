import { existsSync } from 'node:fs';

import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, test } from 'vitest';
import { nodeCases } from '../runners/node-cases.js';
import {
  LIFETIMES,
  REFERENCES,
  suiteCases,
  switchCases,
  typeCases,
} from '../runners/shared-cases.js';
import { vitestCases } from '../runners/vitest-cases.js';
import { examplesOf, expectShown } from '../support/examples.js';
import { ROOT, writeFiles } from '../support/project.js';
import { NODE_RUNNERS, VITEST_RUNNERS } from '../support/runners.js';
import { consumer, succeed, tarball } from './consumers.js';

const { files, outputs } = examplesOf('README.md');
const LIBRARIES =
  'jsdom@26 lodash lru-cache pg vue pinia svelte @vitejs/plugin-vue @sveltejs/vite-plugin-svelte @testing-library/dom'.split(
    ' ',
  );

function expectReadme({ output }) {
  expectShown(output, outputs['checkout.test.ts']);
  expectShown(output, outputs['failing.test.ts']);
  expect(output).toMatch(/Tests +1 failed \| 1 passed/);
}

test('publint and arethetypeswrong find nothing', () => {
  succeed('npx', ['publint', 'run', tarball, '--strict'], ROOT);
  succeed('npx', ['attw', tarball, '--profile', 'esm-only'], ROOT);
  succeed('npx', ['attw', tarball, '--entrypoints', '.', './jest'], ROOT);
});

describe.each([
  [20, '4.1', 'jsdom@26'],
  [24, '5', 'happy-dom'],
])('Node %i with Vitest %s', (major, vitest, dom) => {
  let app;
  beforeAll(
    () =>
      void (app = consumer(
        `vitest${major}`,
        [tarball, `vitest@${vitest}`, dom, ...LIBRARIES],
        major,
      )),
  );

  test("runs the README's examples", () => expectReadme(app.vitest()));

  test(`runs them in ${dom}`, () => expectReadme(app.vitest(`--environment=${dom.split('@')[0]}`)));

  test.each(['forks', 'threads', 'vmThreads'])('patches by reference in the %s pool', (pool) => {
    app.copy('test/patch/reference', 'plugin');
    const config = files['vitest.config.ts'].replace(
      'megaspy()',
      `megaspy({ exclude: '**/excluded.ts' })`,
    );
    writeFiles(app.folder, { 'plugin.config.ts': config });
    const { status, output } = app.vitest('-c', 'plugin.config.ts', `--pool=${pool}`, 'plugin/');
    expect(status, output).toBe(0);
  });

  describe.each(Object.entries(VITEST_RUNNERS))('%s', (_, runner) =>
    suiteCases(runner, [LIFETIMES, REFERENCES], () => app.where),
  );

  switchCases(VITEST_RUNNERS['Vitest with projects'], () => app.where);

  vitestCases(() => app.where);

  test('keeps lifetimes', () => {
    app.copy('test/fixtures/lifetimes', 'lifetimes');
    expect(app.vitest('--dir=lifetimes').output).toMatch(
      /Tests +2 failed \| 10 passed \| 1 skipped/,
    );
  });
});

describe.each([20, 22, 24])('Node %i with no Vitest installed', (major) => {
  let app;
  const nodeTest = (file) =>
    app.node('--import', 'megaspy/register', '--test', '--test-reporter=tap', file);
  beforeAll(() => void (app = consumer(`plain${major}`, [tarball, 'tsx'], major)));

  describe.each(Object.entries(NODE_RUNNERS))('%s', (_, runner) =>
    suiteCases(runner, [LIFETIMES], () => app.where),
  );

  switchCases(NODE_RUNNERS['node:test'], () => app.where);

  suiteCases(NODE_RUNNERS['node:test'], [REFERENCES], () => app.where);

  nodeCases(major, () => app.where);

  test('runs a plain script', () => {
    expect(existsSync(join(app.folder, 'node_modules/vitest'))).toBe(false);
    expectShown(app.node('script.js').output, outputs['script.js']);
  });

  test('runs node --test', () => {
    expect(nodeTest('host.node.js').output).toMatch(/# pass 1\n# fail 0/);
    app.copy('test/fixtures/node-test', '.');
    const { output } = nodeTest('app.test.js');
    expect(output.match(/not ok \d+ - FAILS/g)).toHaveLength(4);
    expect(output).toMatch(/latest false check.*# pass 9/s);
  });

  test.runIf(major === 24)('patches in TypeScript that Node strips', () => {
    const source = `${files['host.node.js']}
      const LIMIT: number = 3;
      test('a constant', () => assert.equal((patch(LIMIT, 0), LIMIT), 0));`;
    writeFiles(app.folder, { 'host.node.ts': source });
    expect(nodeTest('host.node.ts').output).toMatch(
      /^TAP version 13\n# Subtest.*# pass 2\n# fail 0/s,
    );
  });
});

test('installs from the packed package with no warning', () => {
  expect(consumer('alone', [tarball]).installOutput).not.toMatch(/warn|script/i);
});

describe('Node 24.11.0', () => {
  let app;
  beforeAll(() => void (app = consumer('early24', [tarball, 'tsx'], '24.11.0')));

  nodeCases(24, () => app.where);
});

test('installs from a git URL', () => {
  expectReadme(consumer('git', [`git+${pathToFileURL(ROOT).href}`, 'vitest@4.1']).vitest());
});

describe.each(['5.9', '6', '7.1'])('TypeScript %s', (version) =>
  typeCases(
    VITEST_RUNNERS.Vitest,
    () => consumer(`typed${version}`, [tarball, `typescript@${version}`, 'vitest@4.1']).where,
  ),
);

test.each(['5.4', '6', '7'])('type-checks under TypeScript %s with skipLibCheck off', (version) => {
  const app = consumer(`ts${version}`, [tarball, `typescript@${version}`], 24);
  app.copy('test/types', '.');
  expect(app.node('node_modules/typescript/bin/tsc')).toEqual({ status: 0, output: '' });
});
