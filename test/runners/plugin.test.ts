/** The plugin's hooks, called as Vite and Vitest call them. */
import MagicString from 'magic-string';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { host } from '../../src/host/index.js';
import megaspy from '../../src/runners/plugin.js';
import { BROWSER_ENTRY } from '../../src/runners/vitest/browser-server.js';
import { joinInPlace } from '../../src/runners/vitest/source-map.js';

vi.mock('../../src/typed-mocks/checker/start.js', () => ({
  startChecker: (root) => `checker of ${root}`,
}));
vi.mock('../../src/runners/contract/build-key.js', () => ({ buildKey: (file) => `<${file}>` }));
afterEach(() => vi.unstubAllEnvs());

const { ownFolder } = host.paths;
const SETUP_FILE = `${ownFolder}runners/vitest.js`;
const viteConfig = (...names: string[]) => ({
  root: '/app',
  plugins: names.map((name) => ({ name })),
  server: { fs: { allow: [] } },
});

function started(options = {}, own = {}, coverage = {}, keyHook = 'defineCacheKeyGenerator') {
  const plugin: any = megaspy(options);
  const [config, vite]: any[] = [{ root: '/app', setupFiles: ['a.js'], ...own }, viteConfig()];
  let cacheKey;
  plugin.configureVitest({
    project: { config, vite: { config: vite } },
    vitest: { config: { coverage } },
    [keyHook]: (generate) => (cacheKey = generate()),
  });
  return { plugin, config, vite, cacheKey };
}

const SO_FAR = () => ({ version: 3, sources: ['a.ts'], names: [], mappings: 'AACA' });
function hookContext(vite, name = 'ssr', map = SO_FAR()) {
  return { environment: { name, getTopLevelConfig: () => vite }, getCombinedSourcemap: () => map };
}
const transformed = ({ plugin, vite }, id, environment?) =>
  plugin.transform.call(hookContext(vite, environment), 'export default () => 1;', id);

test.each([
  ['serve', 'true', true],
  ['serve', '', false],
  ['build', 'true', false],
])('for the command %s with VITEST=%s, it applies: %s', (command, env, applies) => {
  vi.stubEnv('VITEST', env);
  expect((megaspy() as any).apply({}, { command })).toBe(applies);
});

test.each([
  [{}, [], []],
  [{ test: { setupFiles: 'a.js' } }, ['a.js'], []],
  [{ test: { setupFiles: ['a.js'], server: { deps: { external: ['x'] } } } }, ['a.js'], ['x']],
])('the config %j keeps its own and gets the setup file first', (config: any, files, external) => {
  (megaspy() as any).config(config);
  const ours = config.test.server.deps.external.pop();
  expect(config.test).toEqual({
    setupFiles: [SETUP_FILE, ...files],
    server: { deps: { external } },
  });
  expect([SETUP_FILE, `/app${SETUP_FILE}`].map((file) => ours.test(file))).toEqual([true, false]);
});

test("a browser's config does not get Node's setup file", () => {
  const config = { test: { browser: { enabled: true } } };
  expect((megaspy() as any).config(config)).toHaveProperty('optimizeDeps');
  expect(config.test).not.toHaveProperty('setupFiles');
});

test.each([
  ['megaspy svelte vitest:mocks z', 'svelte megaspy vitest:mocks z'],
  [
    'a megaspy b vitest:coverage-transform vitest:mocks',
    'a b megaspy vitest:coverage-transform vitest:mocks',
  ],
  ['vitest:mocks a megaspy', 'vitest:mocks a megaspy'],
  ['megaspy a', 'megaspy a'],
  ['a vitest:mocks b', 'a vitest:mocks b'],
])('the plugins %s are put in the order %s', (before, after) => {
  const plugin: any = megaspy();
  const config = viteConfig(...before.split(' '));
  config.plugins = config.plugins.map((each) => (each.name === plugin.name ? plugin : each));
  plugin.configResolved(config);
  expect(config.plugins.map(({ name }) => name).join(' ')).toBe(after);
});

describe('a project', () => {
  test.each([[['a.js']], [[SETUP_FILE, 'a.js']]])(
    'with %j has the setup file once',
    (setupFiles) => {
      const { config, vite } = started({}, { setupFiles });
      expect(config.setupFiles).toEqual([SETUP_FILE, 'a.js']);
      expect(vite.server.fs.allow.map((folder) => `${folder}/`)).toEqual([ownFolder]);
    },
  );

  test('hides our frames, and leaves the rest to its own filter', () => {
    const { onStackTrace } = started({}, { onStackTrace: (error) => error }).config;
    const shown = [SETUP_FILE, '/app/a.js'].map((file) => onStackTrace('theirs', { file }));
    expect(shown).toEqual([false, 'theirs']);
  });

  test('gets a checker only for types, and its own env wins', () => {
    expect(started({ types: true }).config.env.MEGASPY_CHECKER).toBe('checker of /app');
    const { env } = started({ types: true }, { env: { MEGASPY_TYPES: '0' } }).config;
    expect([env.MEGASPY_CHECKER, JSON.parse(env.MEGASPY_FILES)[0]]).toEqual([undefined, '/app']);
  });

  test('has a cache key that follows the build, the patterns and the spied names', () => {
    const keys = [
      started({}, {}, {}, 'experimental_defineCacheKeyGenerator'),
      started({ exclude: ['a'] }),
      started({}, { env: { MEGASPY_SPY: 'a' } }),
    ].map(({ cacheKey }) => cacheKey);
    expect(new Set(keys).size).toBe(3);
    expect(keys[0]).toContain('<runners/plugin.js>');
  });
});

describe('the transform', () => {
  test.each([
    ['/app/a.js', 'ssr', true],
    ['/app/a.vue?vue&type=script', 'client', true],
    ['/app/a.js', '__vitest__', false],
    ['/app/a.js?raw', 'ssr', false],
    ['/app/a.js?url', 'ssr', false],
    ['/app/a.vue?vue&type=style', 'ssr', false],
    ['/app/skipped.js', 'ssr', false],
  ])('takes %s in %s: %s', (id, environment, isTaken) => {
    const result = transformed(started({ exclude: ['**/skipped.js'] }), id, environment);
    expect(result?.code.includes('"__vite_ssr_export_default__":')).toBe(isTaken || undefined);
  });

  test('leaves a dev server that a test has started', () => {
    expect(transformed({ ...started(), vite: viteConfig() }, '/app/a.js')).toBeUndefined();
  });

  test.each([
    [{ enabled: true, provider: 'istanbul' }, true],
    [{ enabled: false, provider: 'istanbul' }, false],
    [{ enabled: true, provider: 'v8' }, false],
  ])('under the coverage %j joins the maps itself: %s', (coverage, joins) => {
    expect(transformed(started({}, {}, coverage), '/app/a.js').map === null).toBe(joins);
  });

  test("a browser's server gets the browser's entry, and its names", () => {
    const [plugin, vite]: any[] = [megaspy(), viteConfig('vitest:browser')];
    plugin.configResolved(vite);
    const resolve = (id, environment, config = vite) =>
      plugin.resolveId.handler.call(hookContext(config, environment), id);
    expect([
      resolve('megaspy', 'client'),
      resolve('other', 'client'),
      resolve('megaspy', 'ssr'),
      resolve('megaspy', 'client', viteConfig()),
    ]).toEqual([BROWSER_ENTRY, undefined, undefined, undefined]);
    expect(transformed({ plugin, vite }, '/app/a.js', 'client').code).toContain('{"default":');
    expect(vite.server.fs.allow).toHaveLength(1);
  });
});

describe('our map', () => {
  const own = new MagicString('a').prepend('\n').generateMap({ hires: true });

  test('is joined into the map so far', () => {
    const map = SO_FAR();
    expect(joinInPlace(hookContext({}, 'ssr', map) as never, own)).toBeNull();
    expect(map.mappings).toBe(';AACA');
  });

  test('keeps the segments of the map so far that repeat a position', () => {
    const map = { ...SO_FAR(), mappings: 'AACA,EAAA' };
    const edits = new MagicString('a+b').prependRight(2, '0,').generateMap({ hires: 'boundary' });
    joinInPlace(hookContext({}, 'ssr', map) as never, edits);
    expect(map.mappings).toBe('AACA,IAAA');
  });

  test('is left to Vite where there is none so far, or one of several sources', () => {
    const several = hookContext({}, 'ssr', { ...SO_FAR(), sources: ['a', 'b'] });
    for (const context of [{ getCombinedSourcemap: SO_FAR }, several])
      expect(joinInPlace(context as never, own)).toBe(own);
  });
});
