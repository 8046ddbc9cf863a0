import childProcess from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { basename, join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { runInThisContext } from 'node:vm';
import { beforeEach, describe, expect, it, vi } from 'vitest';
import { keptCopy } from '../../../src/why/protocol/events.js';
import { events, kept, plan, root } from './planned.js';

const HIDDEN = join(root, 'hiding', 'left.txt');
plan({ hidden: [HIDDEN] });
const real = { ...fs };
let owner: string | undefined;
let count = 0;
(await import('../../../src/why/probe/files.js')).watchFiles(() => owner);

const at = (path = ''): string => join(root, String(count), path);

beforeEach(() => {
  owner = `a#${++count}`;
  // By descriptors that are not seen, as if the files had been there before the run.
  for (const folder of [at(), at('old')]) real.mkdirSync(folder);
  for (const file of ['a', 'old/b'])
    real.writeFileSync(closing(real.openSync(at(file), 'w')), file);
  real.symlinkSync(at('old'), at('link'));
  events();
});

function closing(descriptor: number): number {
  queueMicrotask(() => real.closeSync(descriptor));
  return descriptor;
}

function told(): string[] {
  return events().map(
    (event) => `${event.type} ${'path' in event ? relative(at(), event.path) : ''}`,
  );
}

/** What the command would put back. */
function first(path: string): string {
  const { content, absent } = keptCopy(kept, at(path));
  if (real.existsSync(absent)) return 'absent';
  return real.existsSync(content) ? `"${real.readFileSync(content, 'utf8')}"` : 'left alone';
}

it.each<[string, (path: string) => unknown]>([
  ['a call', (path) => fs.readFileSync(path)],
  ['a callback', (path) => promisify(fs.stat)(path)],
  ['a promise', (path) => fs.promises.readFile(pathToFileURL(path))],
  ['a stream', (path) => once(fs.createReadStream(path).resume(), 'close')],
  ['a relative path', (path) => fs.existsSync(relative('', path))],
])('tells a read by %s', async (_, read) => {
  await read(at('a'));
  await read(at('a'));
  expect(told()).toEqual(['read a']);
});

it.each<[string, (path: string) => unknown]>([
  ['a call', (path) => fs.writeFileSync(Buffer.from(path), 'new')],
  ['a callback', (path) => promisify(fs.appendFile)(path, 'new')],
  ['a promise', (path) => fs.promises.rm(path)],
  ['a stream', (path) => once(fs.createWriteStream(path).end('new'), 'close')],
  ['a handle', async (path) => (await fs.promises.open(path, fs.constants.O_RDWR)).close()],
  ['a copy', (path) => fs.copyFileSync(at('old/b'), path)],
])('keeps a file before it is written by %s', async (_, write) => {
  await write(at('a'));
  fs.writeFileSync(at('a'), 'newer');
  expect(told().filter((event) => event.startsWith('wrote'))).toEqual(['wrote a']);
  expect(first('a')).toBe('"a"');
});

it('marks new files and folders as absent, and names the line', () => {
  fs.mkdirSync(at('x/y/z'), { recursive: true });
  expect(events()).toMatchObject([{ path: at('x'), by: owner }, { path: at('x/y/z') }]);
  expect(['', 'x', 'x/y/z'].map(first)).toEqual(['left alone', 'absent', 'absent']);
});

it.each<(prefix: string) => string | Promise<string>>([
  (prefix) => fs.mkdtempSync(prefix),
  (prefix) => fs.promises.mkdtemp(prefix),
  (prefix) => promisify(fs.mkdtemp)(prefix),
])('marks a temporary folder as absent, with all that comes into it: %s', async (make) => {
  const name = basename(await make(at('t')));
  real.copyFileSync(at('a'), at(`${name}/unseen`));
  fs.writeFileSync(at(`${name}/unseen`), '');
  expect([name, `${name}/unseen`].map(first)).toEqual(['absent', 'absent']);
  await expect(async () => make(at('no/t'))).rejects.toThrow('ENOENT');
});

describe('what was there is never marked as absent', () => {
  it('when its folder is removed and made again', () => {
    fs.rmSync(at('old'), { recursive: true });
    expect(told()).toContain('wrote old/b');
    fs.mkdirSync(at('old'));
    for (const file of ['old/b', 'old/c']) fs.writeFileSync(at(file), '');
    expect(['old', 'old/b', 'old/c'].map(first)).toEqual(['left alone', '"old/b"', 'absent']);
  });

  it('when it has two names', () => {
    fs.unlinkSync(at('old/b'));
    fs.writeFileSync(at('link/b'), '');
    expect(told()).toEqual(['wrote old/b']);
    expect(['old/b', 'link/b'].map(first)).toEqual(['"old/b"', 'left alone']);
  });

  it('when a link is replaced by a folder', () => {
    fs.unlinkSync(at('link'));
    fs.mkdirSync(at('link'));
    fs.writeFileSync(at('link/b'), '');
    expect(['link', 'link/b'].map(first)).toEqual(['left alone', 'left alone']);
  });

  it('when it is written through a new link', () => {
    fs.symlinkSync('a', at('to-a'));
    fs.writeFileSync(at('to-a'), '');
    expect(['to-a', 'a'].map(first)).toEqual(['absent', '"a"']);
  });

  it('when it was removed before any test began', () => {
    owner = undefined;
    fs.unlinkSync(at('a'));
    owner = 'b#1';
    fs.writeFileSync(at('a'), '');
    expect(first('a')).toBe('"a"');
  });

  it('when it is too large to keep', () => {
    real.ftruncateSync(closing(real.openSync(at('old/b'), 'r+')), 60_000_000);
    fs.renameSync(at('old'), at('moved'));
    fs.mkdirSync(at('old'));
    fs.writeFileSync(at('old/b'), '');
    expect(['old', 'old/b', 'moved'].map(first)).toEqual(Array(3).fill('left alone'));
  });
});

it('keeps what a moved folder holds', () => {
  fs.renameSync(at('old'), at('moved'));
  expect(['old/b', 'moved'].map(first)).toEqual(['"old/b"', 'absent']);
});

it('does not mark the place to which something is moved that has no copy', () => {
  fs.mkdirSync(at('backup'));
  fs.renameSync(at('link'), at('backup/link'));
  expect(['backup', 'backup/link'].map(first)).toEqual(['left alone', 'left alone']);
  fs.renameSync(at('backup/link'), at('a'));
  expect(first('a')).toBe('left alone');
});

it("leaves out packages and compilers' caches, but not a file that a compiler is loading", () => {
  const filename = '/p/node_modules/ts-node/index.js';
  const viaCompiler = runInThisContext('(call, ...args) => call(...args)', { filename });
  real.mkdirSync(at('node_modules'));
  fs.writeFileSync(at('node_modules/x'), '');
  fs.readFileSync(at('node_modules/x'));
  viaCompiler(fs.writeFileSync, at('cache'), '');
  viaCompiler(() => fs.writeFileSync(at('own'), ''));
  expect(told()).toEqual(['wrote own']);
});

it('hides a file, and keeps what is written there apart', async () => {
  real.mkdirSync(join(HIDDEN, '..'));
  real.copyFileSync(at('a'), HIDDEN);
  const folder = join(HIDDEN, '..');
  expect(fs.existsSync(HIDDEN)).toBe(false);
  expect(fs.readdirSync(folder)).toEqual([]);
  expect(await fs.promises.readdir(folder, { withFileTypes: true })).toEqual([]);
  await fs.promises.writeFile(HIDDEN, 'new');
  expect(fs.readFileSync(HIDDEN, 'utf8')).toBe('new');
  expect(await promisify(fs.readdir)(folder)).toEqual(['left.txt']);
  expect(real.statSync(HIDDEN).size).toBe(1);
  fs.rmSync(folder, { recursive: true });
  expect([real.existsSync(folder), first('../hiding/left.txt')]).toEqual([false, '"a"']);
});

it('is not seen by stubs, and leaves bad calls to fail in their own way', () => {
  const spies = [vi.spyOn(fs, 'lstatSync'), vi.spyOn(fs, 'copyFileSync'), vi.spyOn(process, 'cwd')];
  fs.truncateSync(at('a'));
  fs.existsSync('relative');
  expect(spies.map(({ mock }) => mock.calls.length)).toEqual([0, 0, 0]);
  vi.restoreAllMocks();
  expect(() => fs.writeFileSync('\0', '')).toThrow('null bytes');
  expect(() => (fs.mkdtemp as (prefix: string) => void)('a')).toThrow('function');
});

it('follows a link to a file that is still to be made', () => {
  real.symlinkSync(at('old/new'), at('dangling'));
  fs.writeFileSync(at('dangling'), '');
  fs.existsSync(`${at('link')}/no/.././c`);
  expect(told()).toEqual(['wrote old/new', 'read old/c']);
});

// Last, since the doubt that a program raises stays.
it('does not take a file for absent that another program may have moved', () => {
  real.utimesSync(at('old'), 0, 0);
  childProcess.spawnSync(at('missing'));
  real.renameSync(at('a'), at('a.bak'));
  for (const file of ['a', 'old/new']) fs.writeFileSync(at(file), '');
  expect(['a', 'old/new'].map(first)).toEqual(['left alone', 'absent']);
});

it('tells once that a test runs another program', () => {
  for (let i = 0; i < 2; i++) childProcess.spawnSync(at('missing'));
  expect(told()).toEqual(['reachedOut ']);
});
