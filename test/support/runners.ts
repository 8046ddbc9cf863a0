// Each runner, as the suites in fixtures/every-runner see it.
import { testsOf } from '../../scripts/scratch.js';
import { chromiumPath, project } from './project.js';

const REQUIRE = `
  import { createRequire } from 'node:module';
  export const requireFile = createRequire(import.meta.url);`;

const VITEST = `${REQUIRE}
  import { afterEach, describe, test, vi } from 'vitest';
  export { afterAll, afterEach, beforeAll, beforeEach, describe, test } from 'vitest';
  export const withTimeout = (title, timeout, body) => test(title, { timeout }, body);
  export const concurrently = (title, body) => describe.concurrent(title, () => body(test));
  export const fake = (_, owner, key) => vi.spyOn(owner, key);`;

const NODE_TEST = `${REQUIRE}
  import { describe, test } from 'node:test';
  export { after as afterAll, afterEach, before as beforeAll, beforeEach, describe, test } from 'node:test';
  export const withTimeout = (title, timeout, body) => test(title, { timeout }, body);
  export const concurrently = (title, body) => describe(title, { concurrency: true }, () => body(test));
  export const fake = (t, owner, key) => t.mock.method(owner, key, () => 'theirs');`;

const MOCHA = `${REQUIRE}
  export const { after: afterAll, afterEach, before: beforeAll, beforeEach, describe, it: test } = globalThis;
  export const withTimeout = (title, timeout, body) => test(title, body).timeout(timeout);
  // Mocha has neither concurrent tests nor fakes of its own.
  export const concurrently = undefined, fake = undefined;`;

const JEST = `
  import { afterEach, describe, jest, test } from '@jest/globals';
  export { afterAll, afterEach, beforeAll, beforeEach, describe, test } from '@jest/globals';
  export const requireFile = (file) => require(file);
  export const withTimeout = (title, timeout, body) => test(title, body, timeout);
  export const concurrently = (title, body) => describe(title, () => body(test.concurrent));
  export const fake = (_, owner, key) => jest.spyOn(owner, key);`;

const BABEL = `{ "presets": [["@babel/preset-env", { "targets": { "node": "current" } }], "@babel/preset-typescript"] }`;

/** Source of a function after which ending the running test throws, as a bug of ours would. */
export const BREAKS_ADAPTER = `function breakAdapter() {
  const { list } = globalThis[Symbol.for('megaspy.state.v4')].observers;
  list.push({ began() {}, ended() { list.pop(); throw new Error('broken on purpose'); } });
}\n`;

const copy = { 'test/fixtures/every-runner': '.', 'test/fixtures/typed': '.' };

function vitest(test) {
  const config = `import megaspy from 'megaspy/plugin';
    export default { plugins: [megaspy()], test: ${JSON.stringify({ restoreMocks: true, ...test })} };`;
  const run = (file, where = {}, env = {}) =>
    project({ 'runner.js': VITEST, 'vitest.config.js': config }, { ...where, copy }).vitest(
      [file].flat(),
      env,
    );
  return Object.assign(run, { takesManyFiles: true });
}

export function nodeTestResult({ output, status }) {
  // A suite fails with its tests, and is reported as one more.
  const results = [...output.matchAll(/^ *(not )?ok \d+ - (.*)\n(?: +.*\n){0,3}/gm)].filter(
    ([text]) => !/type: 'suite'/.test(text),
  );
  const failed = results.filter(([, not]) => not).map(([, , title]) => title);
  const passed = results.filter(([, not]) => !not).map(([, , title]) => title);
  const tests = testsOf(passed, failed);
  return { output, status, tests, failed, passed: Number(/# pass (\d+)/.exec(output)?.[1]) };
}

function nodeTest(...imports) {
  const flags = imports.flatMap((name) => ['--import', name]);
  return (file, where = {}, env = {}) => {
    const app = project({ 'runner.js': NODE_TEST }, { ...where, copy });
    const throughTsx = imports.includes('tsx');
    // As TypeScript, which only tsx can read.
    for (const name of throughTsx && file.endsWith('.js') ? ['app.js', file] : [])
      app.rename(name, name.replace(/js$/, 'ts'), '\nenum Unused {}');
    const entry = throughTsx ? file.replace(/js$/, 'ts') : file;
    return nodeTestResult(app.node([...flags, '--test', '--test-reporter=tap', entry], env));
  };
}

/** A CommonJS project under Jest. */
export function jestProject(config, files = {}, where = {}, options = '') {
  return project(
    {
      'package.json': '{}',
      '.babelrc': BABEL,
      'jest.config.js': `module.exports = require('megaspy/jest').withMegaspy(${config}, ${options});`,
      ...files,
    },
    where,
  );
}

function jest(config, files = {}) {
  const run = (file, where = {}, env = {}) =>
    jestProject(
      JSON.stringify({
        restoreMocks: true,
        moduleNameMapper: { '^(./lib/shop).js$': '$1' },
        ...config,
      }),
      { 'runner.js': JEST, ...files },
      { ...where, copy },
    ).jest(['--runInBand', ...[file].flat()], env);
  return Object.assign(run, { takesManyFiles: true });
}

const TS_JEST = {
  transform: {
    '\\.[jt]s$': [
      'ts-jest',
      {
        diagnostics: false,
        tsconfig: { allowJs: true, module: 'commonjs', target: 'es2022', esModuleInterop: true },
      },
    ],
  },
};
const SWC = { transform: { '\\.[jt]s$': '@swc/jest' } };

export const JEST_RUNNERS = {
  Jest: jest({}),
  'Jest with ts-jest': jest(TS_JEST),
  'Jest with swc, in jsdom': jest({ ...SWC, testEnvironment: 'jsdom' }),
  'Jest with projects and coverage': jest({
    projects: [{ restoreMocks: true }],
    collectCoverage: true,
  }),
};

function mocha(...flags) {
  const run = (file, where = {}, env = {}) =>
    project({ 'runner.js': MOCHA }, { ...where, copy }).mocha([...flags, file], env);
  return Object.assign(run, { lacks: ['fakes', 'concurrency'] });
}

const ASSERT = `import { expect } from 'vitest';
  export default {
    ok: (value) => expect(value).toBeTruthy(),
    equal: (a, b) => expect(a).toBe(b),
    deepEqual: (a, b) => expect(a).toEqual(b),
    throws: (body, message) => expect(body).toThrow(message),
  };
  export const setTimeout = (ms) => new Promise((resolve) => globalThis.setTimeout(resolve, ms));`;

/** A page has none of Node's modules, so the two that the suites use get stand-ins. */
export const inBrowser = Object.assign(
  (file, where, env = {}, files = {}) => {
    const config = `import { playwright } from '@vitest/browser-playwright';
    import megaspy from 'megaspy/plugin';
    const provider = playwright({ launchOptions: { executablePath: ${JSON.stringify(chromiumPath())} } });
    const browser = { enabled: true, headless: true, screenshotFailures: false, provider, instances: [{ browser: 'chromium' }] };
    const alias = [{ find: /^node:(assert|timers).*/, replacement: import.meta.dirname + '/node.js' }];
    export default { plugins: [megaspy()], resolve: { alias }, test: { restoreMocks: true, browser } };`;
    const runner = VITEST.replace(REQUIRE, '').replace(
      /concurrently = .*/,
      'concurrently = undefined;',
    );
    const app = project(
      { 'runner.js': runner, 'node.js': ASSERT, 'vitest.config.js': config, ...files },
      { ...where, copy },
    );
    return { ...app.vitest([file], env), app };
  },
  { lacks: ['concurrency'] },
);

export const MOCHA_RUNNERS = {
  Mocha: mocha(),
  'Mocha in parallel': mocha('--parallel', '--jobs=2'),
};

export const VITEST_RUNNERS = {
  Vitest: vitest({}),
  'Vitest with projects': vitest({ projects: [{ extends: true, test: { name: 'unit' } }] }),
};

export const NODE_RUNNERS = {
  'node:test': nodeTest('megaspy/register'),
  'node:test after tsx': nodeTest('tsx', 'megaspy/register'),
  'node:test before tsx': nodeTest('megaspy/register', 'tsx'),
};
