import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { host } from '../../src/host/index.js';
import { withRealFs } from '../../src/host/node-files.js';

const { files, paths } = host;
const folder = fs.mkdtempSync(join(tmpdir(), 'megaspy-host-'));
afterAll(() => fs.rmSync(folder, { recursive: true }));

describe('files', () => {
  test('writing makes the folders, and replaces', () => {
    const path = join(folder, 'write/deep/a.txt');
    expect(files.read(path)).toBeUndefined();
    files.write(path, 'old');
    files.write(path, 'é');
    expect(files.read(path)).toBe('é');
  });

  test('creating leaves a file that is there', () => {
    const path = join(folder, 'create.txt');
    expect([files.create(path, 'a'), files.create(path, 'b'), files.read(path)]).toEqual([
      true,
      false,
      'a',
    ]);
  });

  test('creating throws where a file stands in place of the folder', () => {
    files.write(join(folder, 'plain'), '');
    expect(() => files.create(join(folder, 'plain/a'), '')).toThrow('EEXIST');
  });

  test("scripts are the user's own", () => {
    const own = ['a.cjs', 'b/c.tsx', 'd.vue', 'e.svelte'].map((name) => join(folder, 'app', name));
    const other = ['.pnp.cjs', '.git/a.js', 'node_modules/a.js', 'a.json'].map((name) =>
      join(folder, 'app', name),
    );
    for (const path of [...own, ...other]) files.write(path, '');
    expect(files.scripts(join(folder, 'app')).sort()).toEqual(own);
  });

  test("a test's mock of fs is lifted for our work, and then put back", () => {
    using exists = vi.spyOn(fs, 'existsSync').mockReturnValue(false);
    expect(withRealFs(() => fs.existsSync(folder))).toBe(true);
    expect(fs.existsSync).toBe(exists);
  });
});

describe('paths', () => {
  test.each([
    ['file:///a/b%20c.js', '/a/b c.js'],
    ['file:///a/100%.js', '/a/100%.js'],
    ['file://other/a.js', 'file://other/a.js'],
    ['/a/../b.js', '/b.js'],
    ['node:a/../b', 'node:a/../b'],
  ])('the location %s', (location, path) => {
    expect(paths.fromLocation(location)).toBe(path);
  });

  test('only those inside the project are shortened', () => {
    const outside = resolve('../a.js');
    expect([paths.inProject('a', 'b.js'), outside, 'node:fs'].map(paths.shorten)).toEqual([
      'a/b.js',
      outside,
      'node:fs',
    ]);
  });
});

test('async context follows an await, and leaves promises looking bare', async () => {
  const context = host.createAsyncContext<string>();
  const promise = context.run('a', () => Promise.resolve().then(() => context.getStore()));
  expect([context.getStore(), await promise]).toEqual([undefined, 'a']);
  expect(Reflect.ownKeys({ ...promise })).toEqual([]);
  context.disable();
});

test('warnings and notes go where Node puts its own', () => {
  using warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  using write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  host.warn('a');
  host.print('b');
  expect([warn.mock.calls, write.mock.calls]).toEqual([[['a', 'MegaspyWarning']], [['b\n']]]);
});
