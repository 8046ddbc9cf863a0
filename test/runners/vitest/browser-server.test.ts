// The plugin's hooks, called as browser mode calls them. The consumer tests run it in Chromium.
import { join } from 'node:path';
import { parseAst } from 'vite';
import { describe, expect, test } from 'vitest';
import megaspy from '../../../src/runners/plugin.js';

const OWN = join(import.meta.dirname, '../../../src');

function browserProject(pluginName, options = {}) {
  const plugin = megaspy(options) as any;
  const vite = { root: '/shop', plugins: [{ name: pluginName }], server: { fs: { allow: [] } } };
  const config: any = {
    root: '/shop',
    browser: { enabled: true },
    setupFiles: [`${OWN}/runners/vitest.js`, '/shop/set-up.js'],
  };
  plugin.configResolved(vite);
  plugin.configureVitest({
    project: { config, vite: { config: vite } },
    vitest: { config: { coverage: { enabled: false } } },
  });
  const hookContext = (name) => ({
    environment: { name, getTopLevelConfig: () => vite },
    parse: parseAst,
  });
  return {
    config,
    vite,
    resolve: (environment, id = 'megaspy') =>
      plugin.resolveId.handler.call(hookContext(environment), id),
    transform: (environment, code) =>
      plugin.transform.call(hookContext(environment), code, '/shop/a.js'),
  };
}

test('megaspy is served as it is, and its dependencies are bundled before the page loads', () => {
  const test = { browser: { enabled: true } };
  expect((megaspy() as any).config({ test }).optimizeDeps).toEqual({
    exclude: ['megaspy'],
    include: expect.arrayContaining(['megaspy > acorn', 'megaspy > error-stack-parser']),
  });
  expect(test).toEqual({ browser: { enabled: true } });
});

describe.each(['vitest:browser', 'vitest:browser:loader'])('beside the plugin %s', (name) => {
  test("the browser's setup file takes the place of Node's", () => {
    const { config, vite } = browserProject(name);
    expect(config.setupFiles).toEqual([`${OWN}/browser/vitest.js`, '/shop/set-up.js']);
    expect(vite.server.fs.allow).toContain(OWN);
  });

  test("only the page gets the browser's build", () => {
    const { resolve } = browserProject(name);
    expect([resolve('client'), resolve('ssr'), resolve('client', 'other')]).toEqual([
      `${OWN}/browser/index.js`,
      undefined,
      undefined,
    ]);
  });

  test("an anonymous default export keeps the name that the page's own would have", () => {
    const { transform } = browserProject(name);
    const code = 'export default () => {};';
    expect(transform('client', code).code).not.toContain('__vite_ssr_export_default__');
    expect(transform('ssr', code).code).toContain('__vite_ssr_export_default__');
  });
});

test("a server with no plugin of the browser's gets Node's build", () =>
  expect(browserProject('other').resolve('client')).toBeUndefined());

test('typed mocks are refused', () =>
  expect(() => browserProject('vitest:browser', { types: true })).toThrow(
    /cannot follow their types in browser mode.*Turn the types option off/,
  ));
