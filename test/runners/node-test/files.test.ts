// `--test-isolation=none`, which Node 20 lacks. The consumer tests run it on the later versions.
import { afterEach, expect, test, vi } from 'vitest';
import { contract } from '../../../src/runners/contract/contract.js';
import * as files from '../../../src/runners/node-test/files.js';

vi.mock('node:test', () => ({ beforeEach() {} }));
vi.mock('../../../src/runners/contract/contract.js', () => {
  let count = 0;
  return {
    contract: { file: () => 'process', openFile: () => `file ${++count}`, showFile: vi.fn() },
  };
});

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

test.each([
  [['--test'], '', '22.0.0', true],
  [['--test'], 'child-v8', '22.0.0', false],
  [['--test'], '', '20.19.0', false],
  [[], '', '24.0.0', false],
])(
  'with %j, the context %j and Node %s, files share the process: %s',
  (flags, context, node, shares) => {
    vi.spyOn(process, 'execArgv', 'get').mockReturnValue(flags);
    vi.spyOn(process, 'versions', 'get').mockReturnValue({ ...process.versions, node });
    vi.stubEnv('NODE_TEST_CONTEXT', context);
    expect(files.sharesProcess()).toBe(shares);
  },
);

test('the hook that finds the root is taken off again', () => {
  const root = { hooks: { beforeEach: ['theirs', 'ours'] } };
  expect(files.findRoot(() => ({ parentTest: root }))).toBe(root);
  expect(root.hooks.beforeEach).toEqual(['theirs']);
  expect(files.findRoot(() => undefined)).toBeUndefined();
});

test('until a file loads, all belongs to the process', () => {
  files.showFileAgain();
  expect([files.showFile('/a.js'), files.fileThatPatches('process' as never)]).toEqual([
    'process',
    undefined,
  ]);
  expect(contract.showFile).not.toHaveBeenCalled();
});

const root = { entryFile: null, hooks: { beforeEach: [] } };
const BOTH = ['file 1', 'file 2'];

test('each file is shown while it loads', () => {
  files.watchLoading(root);
  root.entryFile = import.meta.filename;
  root.entryFile = '/missing.js';
  expect([root.entryFile, files.loadingFile()]).toEqual(['/missing.js', '/missing.js']);
  expect(vi.mocked(contract.showFile).mock.calls).toEqual([
    ['file 1', ['file 1']],
    ['file 2', BOTH],
  ]);
});

test('a late patch belongs to the file whose code makes it, unless a test is running', () => {
  const owners = ['process', 'file 2', 'a test'].map((here) =>
    files.fileThatPatches(here as never),
  );
  expect(owners).toEqual(['file 1', 'file 1', undefined]);
});

test('none is shown once all have loaded', () => {
  root.entryFile = null;
  expect(files.loadingFile()).toBeUndefined();
  expect(contract.showFile).toHaveBeenLastCalledWith(undefined, BOTH);
});

test("a test's file is shown, and can be shown again", () => {
  expect([files.showFile('/unknown.js'), files.showFile('/missing.js')]).toEqual([
    'process',
    'file 2',
  ]);
  vi.mocked(contract.showFile).mockClear();
  files.showFileAgain();
  expect(contract.showFile).toHaveBeenCalledExactlyOnceWith('file 2', BOTH);
});
