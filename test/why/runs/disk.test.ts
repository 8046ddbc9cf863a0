import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Keeper } from '../../../src/why/probe/keeping.js';
import { Disk } from '../../../src/why/runs/disk.js';
import { Run } from '../../../src/why/runs/run.js';

/** A project with one file, `old`, in which the test `a#1` writes and `a#2` reads. */
function setUp() {
  const root = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'megaspy-disk-')));
  onTestFinished(() => fs.rmSync(root, { recursive: true }));
  const at = (name) => join(root, 'project', name);
  fs.mkdirSync(at(''));
  fs.writeFileSync(at('old'), 'mine');
  const disk = new Disk(join(root, 'kept'));
  function run({ writes, reads = [], isCut = false }, work) {
    for (const name of writes) new Keeper(disk.kept, 'test').keep(at(name));
    work();
    const events = [
      ...writes.map((name) => ({ type: 'wrote', by: 'a#1', path: at(name) })),
      ...reads.map((name) => ({ type: 'read', by: 'a#2', path: at(name) })),
    ];
    disk.after(new Run(events, { status: 0, wasKilled: false }, ''), isCut);
    return fs.readdirSync(at(''));
  }
  return { at, run };
}

test('only what another test reads is put back', () => {
  const { at, run } = setUp();
  const writes = ['old', 'read', 'unread'];
  const left = run({ writes, reads: ['old', 'read'] }, () =>
    writes.forEach((name) => fs.writeFileSync(at(name), 'theirs')),
  );
  expect([left, fs.readFileSync(at('old'), 'utf8')]).toEqual([['old', 'unread'], 'mine']);
});

test('what a cut kept a test from deleting is deleted, and what it always leaves stays', () => {
  const { at, run } = setUp();
  const writes = ['log', 'temporary'];
  run({ writes }, () => fs.writeFileSync(at('log'), ''));
  expect(run({ writes, isCut: true }, () => fs.writeFileSync(at('temporary'), ''))).toEqual([
    'log',
    'old',
  ]);
});

test('a file that was moved to a shared path is not lost', () => {
  const { at, run } = setUp();
  expect(
    run({ writes: ['old', 'new'], reads: ['new'] }, () => fs.renameSync(at('old'), at('new'))),
  ).toEqual(['old']);
});

test('nothing is written or deleted through a link that a test has made', () => {
  const { at, run } = setUp();
  fs.mkdirSync(at('real'));
  fs.writeFileSync(at('real/file'), 'precious');
  run({ writes: ['old', 'link/file'], reads: ['old', 'link/file'] }, () => {
    fs.rmSync(at('old'));
    fs.symlinkSync(at('real/file'), at('old'));
    fs.symlinkSync(at('real'), at('link'));
  });
  expect(['old', 'real/file'].map((name) => fs.readFileSync(at(name), 'utf8'))).toEqual([
    'mine',
    'precious',
  ]);
});
