import { exec, execFile } from 'node:child_process';
import { exists } from 'node:fs';
import { setImmediate, setTimeout } from 'node:timers';
import { promisify } from 'node:util';
import { Mega, mock, patch, spy } from 'megaspy';
import { describe, expect, test } from 'vitest';

describe.each([exec, execFile])('a promisified mock of %o', (real) => {
  function answering(error) {
    const fn: any = mock.like(real);
    Mega(fn).runs((command, done) => {
      done(error, `ran ${command}`, 'warned');
      return 'child';
    });
    return promisify(fn)('ls') as any;
  }

  test('gives both outputs and the child', async () => {
    const promise = answering(null);
    expect([await promise, promise.child]).toEqual([
      { stdout: 'ran ls', stderr: 'warned' },
      'child',
    ]);
  });

  test('puts the outputs on an error', async () => {
    await expect(answering(new Error('no'))).rejects.toMatchObject({
      message: 'no',
      stdout: 'ran ls',
      stderr: 'warned',
    });
  });

  test('throws what the mock throws', () => {
    const fn: any = mock.like(real);
    Mega(fn).throws(new Error('no'));
    expect(() => promisify(fn)('ls')).toThrow('no');
  });
});

test('a promisified spy on exists goes through the spy', async () => {
  const fn = spy(exists);
  expect(await promisify(fn)(import.meta.filename)).toBe(true);
  expect(Mega(fn).callCount).toBe(1);
});

test('a promisified patch of setTimeout gets the delay, and gives the value', async () => {
  const timers = { setTimeout };
  const handle = patch.object(timers, 'setTimeout', ((done) => done()) as any);
  expect(await promisify(timers.setTimeout)(5, 'value')).toBe('value');
  expect(handle.lastCall.args[1]).toBe(5);
});

test('a promisified mock of setImmediate gives the value', async () => {
  const fn = mock.like(setImmediate);
  Mega(fn).runs(((done) => done()) as any);
  expect([await promisify(fn)('value'), Mega(fn).callCount]).toEqual(['value', 1]);
});

test("a spy on a timer keeps Node's form, which takes a signal", async () => {
  const wait = promisify(spy(setTimeout));
  await expect(wait(1, 'value', { signal: AbortSignal.abort() })).rejects.toThrow('aborted');
});

test('a double has one promisified form', () => {
  const fn = mock.like(exists);
  expect(fn[promisify.custom]).toBe(fn[promisify.custom]);
});

test('a function that only shares a name has none', () => {
  expect(mock.like(function exec() {})[promisify.custom]).toBeUndefined();
});
