// Jest, Mocha, browser mode, Deno and Bun, from the packed package.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { ZOD_JEST_FILES, ZOD_UNDER_JEST } from '../../scripts/on-and-off.js';
import { jestCases } from '../runners/jest-cases.js';
import { jestCircusCases } from '../runners/jest-circus-cases.js';
import { jestConfigCases } from '../runners/jest-config-cases.js';
import { jestMemoryCases } from '../runners/jest-memory-cases.js';
import { mochaCases } from '../runners/mocha-cases.js';
import {
  LIFETIMES,
  REFERENCES,
  REQUIRES,
  suiteCases,
  switchCases,
  typeCases,
  WAITING,
} from '../runners/shared-cases.js';
import { run, writeFiles } from '../support/project.js';
import { inBrowser, JEST_RUNNERS, jestProject, MOCHA_RUNNERS } from '../support/runners.js';
import { consumer, tarball } from './consumers.js';

const BABEL = ['@babel/core@7', '@babel/preset-env@7', '@babel/preset-typescript@7'];

describe.each([
  ['29.5', 20],
  ['30', 24],
])('Jest %s on Node %i', (version, major) => {
  let app;
  const packages = [
    `jest@${version}`,
    `jest-environment-jsdom@${version}`,
    'ts-jest',
    'typescript@5.9',
    '@swc/core',
    '@swc/jest',
    ...BABEL,
  ];
  beforeAll(() => void (app = consumer(`jest${version}`, [tarball, ...packages], major)));

  describe.each(Object.entries(JEST_RUNNERS))('%s', (_, runner) =>
    suiteCases(runner, [LIFETIMES, REFERENCES, REQUIRES], () => app.where),
  );
  switchCases(JEST_RUNNERS['Jest with swc, in jsdom'], () => app.where);
  typeCases(JEST_RUNNERS.Jest, () => app.where);
  jestCases(() => app.where);
  jestConfigCases(() => app.where);
  jestCircusCases(() => app.where);
  jestMemoryCases(() => app.where, ['node', 'jsdom']);

  test.runIf(version === '30')("gives zod's tests the same results and coverage", () => {
    const config = JSON.stringify({
      ...ZOD_UNDER_JEST,
      collectCoverage: true,
      coverageReporters: ['json-summary'],
    });
    const zod = jestProject(
      config,
      { ...ZOD_JEST_FILES, 'off.config.js': `module.exports = ${config};` },
      { ...app.where, copy: { 'node_modules/zod/src/v3': 'src/v3' } },
    );
    const [on, off] = ['jest', 'off'].map((name) => {
      const { report, output } = zod.jest(['-c', `${name}.config.js`]);
      expect(report.numPassedTests, output.slice(0, 3000)).toBeGreaterThan(400);
      const results = report.testResults.flatMap((file) =>
        file.assertionResults.map((each) => `${file.name} ${each.fullName} ${each.status}`),
      );
      return {
        results: results.sort(),
        coverage: JSON.parse(zod.read('coverage/coverage-summary.json')),
      };
    });
    expect(on).toEqual(off);
  });
});

describe.each([
  [10, 20],
  [12, 24],
])('Mocha %i on Node %i', (version, major) => {
  let app;
  beforeAll(
    () =>
      void (app = consumer(
        `mocha${version}`,
        [tarball, `mocha@${version}`, 'typescript@6', 'tsx'],
        major,
      )),
  );

  mochaCases(() => app.where);

  describe.each(Object.entries(MOCHA_RUNNERS))('%s', (_, runner) => {
    suiteCases(runner, [LIFETIMES, REFERENCES], () => app.where);
    switchCases(runner, () => app.where);
    const withTsx = (file, where, env) =>
      runner(file, where, { ...env, NODE_OPTIONS: '--import tsx' });
    if (major === 24) typeCases(withTsx, () => app.where);
  });
});

describe.each([
  ['4.1', 20],
  ['5', 24],
])("Vitest %s's browser mode", (version, major) => {
  let app;
  beforeAll(
    () =>
      void (app = consumer(
        `browser${major}`,
        [tarball, `vitest@${version}`, `@vitest/browser-playwright@${version}`, 'playwright'],
        major,
      )),
  );

  suiteCases(inBrowser, [LIFETIMES, WAITING], () => app.where);

  test('spies on the DOM, patches by reference, finds leaks and saves pages', () => {
    const files = {
      'dom.test.ts': `import { Mega, mock, patch, spy } from 'megaspy';
        import { expect, test } from 'vitest';
        import { LIMIT, state, tax, total } from './app.js';
        interface Unused {}
        test('in place', () => {
          const input = spy.inPlace(document.createElement('input'));
          document.body.append(input);
          input.value = 'tea';
          expect(Mega(input).writes('value')[0].site).toMatchObject({ line: 8, column: 17, file: expect.stringMatching(/dom.test.ts$/) });
        });
        test('patches', async () => {
          patch(tax, 0);
          patch(LIMIT, 1);
          patch(fetch).resolves(mock({ ok: true }));
          expect([total(100), LIMIT, (await fetch('/nowhere')).ok]).toEqual([100, 1, true]);
        });
        test('leaks', () => void (state.value = 'left'));
        test('trips', () => expect(state.value).toBe('real'));
        test.concurrent('refused', () => void patch(tax));`,
    };
    const {
      failed,
      output,
      app: made,
    } = inBrowser(
      'dom',
      app.where,
      { MEGASPY_TRACE_DIR: 'traces', MEGASPY_LEAKS: 'report' },
      files,
    );
    expect(failed, output).toEqual(['trips', 'refused']);
    expect(output).toMatch(
      /leaks\s+state.value: 'real' → 'left'.*cannot keep concurrent tests apart/s,
    );
    expect(readdirSync(join(made.folder, 'traces'))).toEqual(['dom-test-ts-trips.html']);
    expect(made.read('traces/dom-test-ts-trips.html')).toContain('state.value');
  });
});

test.each([
  ['bun', []],
  ['deno', ['run', '--allow-all']],
])('a plain script runs on %s', (name, flags) => {
  const app = consumer(name, [tarball, name]);
  writeFiles(app.folder, {
    'plain.js': `import { Mega, mock, patch, spy } from 'megaspy';
      class Mailer { retries = 1; send() {} }
      const [cart, mailer, config] = [spy({ n: 0 }), mock(Mailer), { on: false }];
      cart.n = 1;
      Mega(mailer.send).returns('sent');
      const handle = patch.object(config, 'on', true);
      const seen = [Mega(cart).changes[0].event.site.line, mailer.send(), Mega(mailer.send).calledOnce(), config.on];
      handle.stop();
      console.log(JSON.stringify([...seen, config.on]));`,
  });
  const env = { DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' };
  expect(
    run(
      join(app.folder, 'node_modules/.bin', name),
      [...flags, 'plain.js'],
      app.folder,
      env,
    ).output.trim(),
  ).toBe('[4,"sent",true,true,false]');
});
