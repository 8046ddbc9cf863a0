// Which hooks are added, and in what order, on each kind of Node.
import nodeModule from 'node:module';
import { beforeEach, expect, test, vi } from 'vitest';
import { hookModules } from '../../../src/runners/node/hooks.js';
import { hookRequiredModules } from '../../../src/runners/node/required-modules.js';
import { hasSoundInThreadHooks } from '../../../src/runners/node/versions.js';

vi.mock('node:module', async (real) => ({
  ...(await real()),
  default: { syncBuiltinESMExports() {} },
}));
vi.mock('../../../src/runners/node/versions.js', () => ({
  hasSoundInThreadHooks: vi.fn(),
  TEXTLESS: 'node:os',
}));
vi.mock('../../../src/runners/node/required-modules.js', () => ({
  hookRequiredModules: vi.fn(),
}));

const modules = nodeModule as any;
const rewriter: any = { loadSync: 'ours' };
let steps;

beforeEach(() => {
  steps = [];
  modules.register = (url) => steps.push(`thread ${url.replace(/.*loader-thread.js/, 'ours')}`);
  modules.registerHooks = ({ load }) => {
    steps.push(`add ${load}`);
    return { deregister: () => steps.push(`remove ${load}`) };
  };
});

const transformsRequiredImports = () => vi.mocked(hookRequiredModules).mock.lastCall[0].imports();

test('sound in-thread hooks are used alone, and ours stays the newest', async () => {
  vi.mocked(hasSoundInThreadHooks).mockReturnValue(true);
  await hookModules(rewriter);
  modules.registerHooks({ load: 'theirs' }).deregister();
  expect(steps).toEqual(['add ours', 'add theirs', 'remove ours', 'add ours', 'remove theirs']);
  expect(transformsRequiredImports()).toBe(false);
});

test('with none, the loader thread is used, and ours stays the newest', async () => {
  vi.mocked(hasSoundInThreadHooks).mockReturnValue(false);
  delete modules.registerHooks;
  await hookModules(rewriter);
  modules.register('theirs');
  expect(steps).toEqual(['thread ours?turn=1', 'thread theirs', 'thread ours?turn=2']);
  expect([transformsRequiredImports(), modules.registerHooks]).toEqual([true, undefined]);
});

test('unsound ones are used once the project adds its own, and the thread then gives only text', async () => {
  vi.mocked(hasSoundInThreadHooks).mockReturnValue(false);
  await hookModules(rewriter);
  modules.registerHooks({ load: 'theirs' });
  modules.register('theirs');
  expect(steps).toEqual([
    'thread ours?turn=1',
    'add theirs',
    'thread ours?turn=2&onlyText',
    'add ours',
    'thread theirs',
    'thread ours?turn=3&onlyText',
  ]);
});
