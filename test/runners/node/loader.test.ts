// Node's hooks, called as the versions of Node call them: a run on one version meets only its own ways.
import * as nodeModule from 'node:module';
import { pathToFileURL } from 'node:url';
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { isUsers, withSource } from '../../../src/runners/node/load-hooks.js';
import { loadSync, rewrite } from '../../../src/runners/node/loader.js';
import { scriptOf } from '../../../src/runners/node/script.js';
import { hasSoundInThreadHooks, TEXTLESS } from '../../../src/runners/node/versions.js';

vi.mock('node:module', async (real) => ({ ...(await real()), stripTypeScriptTypes: vi.fn() }));
vi.mock('../../../src/runners/node/versions.js', { spy: true });
vi.mock('../../../src/runners/node/built-transformer.js', async () => {
  const source = await import('../../../src/runners/node/transformer.js');
  return { transformer: () => source, transformerBytes: Buffer.alloc(0) };
});

const URL_OF_MODULE = 'file:///shop/tax.js';
const MODULE = 'export const tax = 1;\n';
const COMMONJS = 'exports.tax = 1;\n';
const ON_DISK = new URL('../../fixtures/every-runner/legacy/tax.cjs', import.meta.url).href;
const TRANSFORMED = expect.stringContaining('__megaspy__');

afterEach(() => {
  vi.restoreAllMocks();
  vi.resetAllMocks();
  vi.unstubAllGlobals();
});

test.each([
  ['20.19.0', false],
  ['22.21.9', false],
  ['22.22.2', false],
  ['22.22.3', true],
  ['22.23.0', true],
  ['23.11.0', false],
  ['24.11.0', false],
  ['24.11.1', true],
  ['25.0.0', false],
  ['25.1.0', true],
  ['26.0.0', true],
])('whether the in-thread hooks of Node %s are sound: %s', async (node, isSound) => {
  vi.spyOn(process, 'versions', 'get').mockReturnValue({ ...process.versions, node });
  const path = `../../../src/runners/node/versions.ts?${node.replaceAll('.', '-')}`;
  expect((await import(path)).hasSoundInThreadHooks()).toBe(isSound);
});

describe('the script of a loaded file', () => {
  test.each([
    ['module', COMMONJS, 'module', true],
    ['commonjs', MODULE, 'commonjs', false],
    [undefined, MODULE, undefined, true],
    ['javascript', `import 'x';`, undefined, true],
    [undefined, COMMONJS, undefined, false],
    [undefined, `import('x');`, undefined, false],
    [undefined, 'export broken', undefined, false],
  ])('in the format %s, with %j', (given, code, format, isModule) =>
    expect(scriptOf(URL_OF_MODULE, { format: given, source: Buffer.from(code) })).toEqual({
      code,
      format,
      isModule,
    }),
  );

  test.each([{ format: 'json', source: '1' }, { format: 'module' }])(
    'there is none for %o',
    (loaded) => expect(scriptOf(URL_OF_MODULE, loaded)).toBeUndefined(),
  );

  const strip = vi.mocked((nodeModule as any).stripTypeScriptTypes);

  test.each([
    ['module-typescript', 'module', true],
    ['commonjs-typescript', 'commonjs', false],
    ['typescript', undefined, true],
  ])('%s has its types stripped by Node, with no warning', (given, format, isModule) => {
    const warn = vi.spyOn(process, 'emitWarning');
    strip.mockImplementation(() => {
      process.emitWarning('experimental');
      return MODULE;
    });
    expect(scriptOf(URL_OF_MODULE, { format: given, source: 'typed' })).toEqual({
      code: MODULE,
      format,
      isModule,
    });
    expect(strip).toHaveBeenCalledWith('typed', {});
    expect([warn.mock.calls, process.emitWarning]).toEqual([[], warn]);
  });

  test('types are transformed, with a map, where Node is told to', () => {
    const features = { value: { typescript: 'transform' } };
    vi.stubGlobal('process', Object.create(process, { features }));
    scriptOf(URL_OF_MODULE, { format: 'typescript', source: 'typed' });
    expect(strip).toHaveBeenCalledWith('typed', {
      mode: 'transform',
      sourceMap: true,
      sourceUrl: URL_OF_MODULE,
    });
  });

  test('TypeScript that cannot be stripped is left for Node to report', () => {
    strip.mockImplementation(() => {
      throw new SyntaxError('enum');
    });
    const loaded = { format: 'module-typescript', source: 'enum A {}' };
    expect(rewrite(URL_OF_MODULE, loaded)).toBe(loaded);
  });
});

test.each([
  [URL_OF_MODULE, true],
  ['node:fs', false],
  ['file:///shop/node_modules/tax/index.js', false],
  [new URL('../../../src/index.ts', import.meta.url).href, false],
])("whether %s is the user's: %s", (url, expected) => expect(isUsers(url)).toBe(expected));

test("a loader's own text is kept, and a missing one is read", () => {
  expect(withSource(ON_DISK, { source: 'theirs' }).source).toBe('theirs');
  expect(String(withSource(ON_DISK, {}).source)).toContain('RATE');
});

describe('the source map', () => {
  const placeOfFirstLine = (source) => {
    const text = rewrite(URL_OF_MODULE, { format: 'module', source }).source as string;
    const map = new TraceMap(atob(text.slice(text.lastIndexOf('base64,') + 7)));
    const { source: file, line } = originalPositionFor(map, {
      line: 1,
      column: text.indexOf('tax = 1'),
    });
    return [file, line];
  };

  test('leads to the file', () => expect(placeOfFirstLine(MODULE)).toEqual([URL_OF_MODULE, 1]));

  test("goes on through the file's own", () => {
    const own = btoa(
      JSON.stringify({ version: 3, sources: ['src/tax.ts'], names: [], mappings: 'AAIA' }),
    );
    const source = `${MODULE}//# sourceMappingURL=data:application/json;base64,${own}`;
    expect(placeOfFirstLine(source)).toEqual(['file:///shop/src/tax.ts', 5]);
  });

  test('leads to the file where its own is missing', () =>
    expect(placeOfFirstLine(`${MODULE}//# sourceMappingURL=lost.map`)).toEqual([URL_OF_MODULE, 1]));
});

describe('the in-thread hook', () => {
  const load = (loaded, context = {}, url = ON_DISK) => loadSync(url, context, () => loaded);
  const bytes = { format: 'commonjs', source: Buffer.from(COMMONJS) };

  test('transforms an imported module', () =>
    expect(load({ format: 'module', source: MODULE }).source).toEqual(TRANSFORMED));

  test('leaves packages, and what is required', () => {
    const loaded = { format: 'module', source: MODULE };
    expect(load(loaded, { conditions: ['require'] })).toBe(loaded);
    expect(load(loaded, {}, 'file:///node_modules/a.js')).toBe(loaded);
  });

  test.each([
    ["a loader's text", true, { ...bytes, source: COMMONJS }],
    ['what Node will not load again', true, { ...bytes, shouldBeReloadedByCJSLoader: false }],
    ['any text, where the hooks are unsound', false, bytes],
  ])('transforms CommonJS that skips _compile: %s', (_, isSound, loaded) => {
    vi.mocked(hasSoundInThreadHooks).mockReturnValue(isSound);
    expect(load(loaded).source).toEqual(TRANSFORMED);
  });

  test.each([bytes, { format: 'commonjs' }])('leaves to _compile what will get there', (loaded) => {
    vi.mocked(hasSoundInThreadHooks).mockReturnValue(true);
    expect(load(loaded)).toBe(loaded);
  });

  test('transforms what such a file requires', () => {
    const makeRequireInImportedCJS = () => load({ format: 'commonjs' });
    expect(makeRequireInImportedCJS().source).toEqual(TRANSFORMED);
  });
});

describe("the loader thread's hooks", () => {
  const hooks = () => import('../../../src/runners/node/loader-thread.js');
  const load = async (url, loaded) => (await hooks()).load(url, {}, async () => loaded);

  test('transform a module', async () =>
    expect((await load(URL_OF_MODULE, { format: 'module', source: MODULE })).source).toEqual(
      TRANSFORMED,
    ));

  test('answer the question for in-thread hooks with no text', async () =>
    expect(await load(TEXTLESS, { format: 'module', source: '' })).toEqual({ format: 'builtin' }));

  test('leave CommonJS with no text to _compile, unless a file with a text requires it', async () => {
    const [parentURL, textless] = [pathToFileURL('/shop/parent.cjs').href, { format: 'commonjs' }];
    const resolve = async () =>
      (await hooks()).resolve(ON_DISK, { parentURL }, async (url) => ({ url }));
    await resolve();
    expect(await load(ON_DISK, textless)).toBe(textless);
    await load(parentURL, { format: 'commonjs', source: COMMONJS });
    expect(await resolve()).toEqual({ url: ON_DISK });
    expect((await load(ON_DISK, textless)).source).toEqual(TRANSFORMED);
  });
});
