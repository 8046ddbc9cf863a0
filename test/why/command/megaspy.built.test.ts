import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { BIN, MOCHA, suite } from '../../support/asking-why.js';
import { cleanEnv } from '../../support/project.js';
import { VARIANTS } from '../../support/variants.js';

const green = suite({ 'test/a.js': `it('passes', () => {});` });

test('--help lists the flags', () => {
  expect(green.megaspy(['why', '--help'])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('--budget <time>'),
  });
});

test('bad usage exits with 2, and says so in the JSON too', () => {
  const { status, stdout, stderr } = green.megaspy(['why', '--json', '--shufle']);
  expect([status, stderr]).toEqual([2, expect.stringContaining(`Did you mean '--shuffle'?`)]);
  expect(JSON.parse(stdout).error).toContain('Unknown flag --shufle');
});

function isAlive(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

describe.runIf(VARIANTS)('megaspy', () => {
  test.each([
    [[], 'No command was given'],
    [['how'], 'Unknown command "how"'],
    [['why', '--', 'no-such-program'], 'Cannot start "no-such-program" (ENOENT)'],
    [
      ['why', '--', 'node', '-p', '"own runner"'],
      /ended before it started a runner that megaspy knows[^]*own runner/,
    ],
    [
      ['why', '--', 'env', '-u', 'MEGASPY_WHY', ...MOCHA],
      /a runner that megaspy knows[^]*1 passing/,
    ],
    [['why', '--', ...MOCHA, '--grep', 'nothing'], 'The command ran no tests'],
    [['why', '--test', 'nothing', '--', ...MOCHA], 'No test that ran has "nothing" in its name'],
    [['why', '--budget', '1ms', '--', ...MOCHA], 'The budget ended before the command did'],
    [['replay', 'test/a.js#9', '--', ...MOCHA], 'No test ran at test/a.js#9'],
  ])('%j exits with 2', (args, message) => {
    const { status, stderr } = green.megaspy(args);
    expect(stderr).toMatch(message);
    expect(status).toBe(2);
  });

  test('a file that does not compile is named', () => {
    const { status, stderr } = suite({ 'test/a.js': `it('x', () => {` }).report();
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/test\/a.js does not compile[^]*SyntaxError/),
    ]);
  });

  test('npm test is the default, also where it sets NODE_OPTIONS', () => {
    const project = suite({
      'package.json': JSON.stringify({
        scripts: { test: `NODE_OPTIONS=--no-warnings ${MOCHA.join(' ')}` },
      }),
      'test/a.js': `it('passes', () => assert.equal(process.env.NODE_OPTIONS, '--no-warnings'));`,
    });
    expect(project.megaspy(['why'])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('The 1 test passed. To look further, try --shuffle'),
    });
  });

  test('a command that fails though no test does exits with 1', () => {
    const { status, stdout } = green.megaspy([
      'why',
      '--',
      'sh',
      '-c',
      '"$@"; echo lint; exit 3',
      'sh',
      ...MOCHA,
    ]);
    expect([status, stdout]).toEqual([
      1,
      expect.stringMatching(/the command exited with 3[^]*lint/),
    ]);
  });

  test('names and paths stay text, in the report and in its command', () => {
    const project = suite({
      [`test/it's $(touch x) #1.js`]: `it('\\x1b[31m\\n$(touch x)', () => assert.fail());`,
    });
    const { stdout, stderr } = project.report();
    expect(stdout).toContain('\\x1b[31m\\n$(touch x)');
    expect(stdout + stderr).not.toContain('\x1b');
    expect(project.shell(/See it: (.*)/.exec(stdout)[1]).stdout).toContain('1 failing');
    expect(readdirSync(project.folder)).not.toContain('x');
  });

  /** Alone, the second test starts a process and waits for ever. */
  const STUCK = {
    'test/a.js': `
      it('first', () => { globalThis.hasRun = true; });
      it('second', () => {
        assert(!globalThis.hasRun);
        const { pid } = require('node:child_process').spawn('sleep', ['600']);
        require('node:child_process').execSync('echo ' + pid + ' > pid');
        for (;;);
      });`,
  };

  test('Ctrl-C prints what is known, and leaves no process and no file', async () => {
    const project = suite(STUCK);
    const TMPDIR = join(project.folder, 'tmp');
    mkdirSync(TMPDIR);
    const child = spawn('node', [BIN, 'why', '--', ...MOCHA], {
      cwd: project.folder,
      env: cleanEnv({ TMPDIR }),
    });
    const printed = child.stdout.toArray();
    await vi.waitFor(() => expect(project.read('pid')).toMatch(/\d+\n/), { timeout: 60_000 });
    child.kill('SIGINT');
    expect(await once(child, 'exit')).toEqual([130, null]);
    expect((await printed).join('')).toMatch(
      /second {3}unexplained[^]*It was stopped; this is what was known/,
    );
    await vi.waitFor(() => expect(isAlive(Number(project.read('pid')))).toBe(false), {
      timeout: 10_000,
    });
    expect(readdirSync(TMPDIR)).toEqual([]);
  });

  test('the budget ends a search', () => {
    const { status, told, notes } = suite(STUCK).why('--budget', '6s');
    expect([status, told, notes]).toEqual([
      1,
      [['second', 'unexplained']],
      [expect.stringContaining('The budget ended')],
    ]);
  });
});
