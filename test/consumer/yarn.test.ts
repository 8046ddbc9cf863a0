// Under Yarn's Plug'n'Play there is no node_modules: packages stay in archives that only Yarn's hooks can read.
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { run, WITH_PLUGIN, writeFiles } from '../support/project.js';
import { consumer, succeed, tarball } from './consumers.js';

const SUITE = (head) => `${head}
  const rate = () => 0;
  const total = () => rate();
  it('patches', () => {
    patch(rate, 5);
    assert.equal(total(), 5);
  });
  it('follows types', () => assert.equal(mock(Shop).isOpen(), false));`;

const IMPORTS = `import assert from 'node:assert/strict';
  import { mock, patch } from 'megaspy';
  import { Shop } from './shop.cjs';`;

const FILES = {
  'package.json': '{ "type": "module" }',
  'yarn.lock': '',
  'tsconfig.json': '{ "compilerOptions": { "module": "nodenext", "allowJs": true } }',
  'shop.cjs': 'class Shop { isOpen() { return Math.random() < 2; } }\nexports.Shop = Shop;',
  'in-node.js': SUITE(`${IMPORTS}\nimport { it } from 'node:test';`),
  'in-mocha.js': SUITE(IMPORTS),
  'in-vitest.js': SUITE(IMPORTS),
  'in-jest.cjs': SUITE(`const assert = require('node:assert/strict');
    const { mock, patch } = require('megaspy');
    const { Shop } = require('./shop.cjs');`),
  'vitest.config.js': WITH_PLUGIN({ globals: true, include: ['in-vitest.js'] }),
  'jest.config.cjs': `module.exports = require('megaspy/jest').withMegaspy({ testRegex: 'in-jest.cjs' });`,
};

describe.each([20, 24])("Yarn's Plug'n'Play on Node %i", (major) => {
  let yarn;

  beforeAll(() => {
    const tools = consumer(`yarn${major}`, ['@yarnpkg/cli-dist@4'], major);
    const folder = `${tools.folder}-project`;
    const registry = succeed('npm', ['config', 'get', 'registry'], tools.folder).trim();
    const settings = {
      YARN_NPM_REGISTRY_SERVER: registry,
      YARN_UNSAFE_HTTP_WHITELIST: new URL(registry).hostname,
      YARN_GLOBAL_FOLDER: join(folder, '../yarn-cache'),
      YARN_ENABLE_TELEMETRY: '0',
      YARN_ENABLE_IMMUTABLE_INSTALLS: '0',
    };
    const script = join(tools.folder, 'node_modules/@yarnpkg/cli-dist/bin/yarn.js');
    yarn = (command, env = {}) =>
      run(tools.where.runtime, [script, ...command.split(' ')], folder, {
        ...settings,
        MEGASPY_TYPES: '1',
        ...env,
      });
    writeFiles(folder, FILES);
    const added = yarn(`add -D megaspy@file:${tarball} typescript@5.9 jest@30 mocha@11 vitest@4.1`);
    expect(added.status, added.output).toBe(0);
  });

  test.each([
    ['node --import megaspy/register --test --test-reporter=tap in-node.js', /# pass 2\n# fail 0/],
    ['mocha --require megaspy/mocha in-mocha.js', /2 passing/],
    ['jest --no-cache', /Tests: +2 passed/],
    ['vitest run', /Tests +2 passed/],
  ])('patches and follows types in yarn %s', (command, summary) =>
    expect(yarn(command).output).toMatch(summary),
  );

  test('names the remedy where Yarn has no loader for ES modules', () => {
    const env = { YARN_PNP_ENABLE_ESM_LOADER: '0' };
    yarn('install', env);
    expect(yarn('jest --no-cache', env).output).toContain('set pnpEnableEsmLoader true');
  });
});
