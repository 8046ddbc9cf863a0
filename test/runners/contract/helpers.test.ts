import { mock, spy } from 'megaspy';
import { describe, expect, test, vi } from 'vitest';
import { host } from '../../../src/host/index.js';
import { appendToError } from '../../../src/runners/contract/append.js';
import { buildKey } from '../../../src/runners/contract/build-key.js';
import { fakeRestores } from '../../../src/runners/contract/fakes.js';
import { fileFilter } from '../../../src/runners/contract/file-filter.js';
import {
  callCounter,
  doublesTester,
  spySerializer,
} from '../../../src/runners/contract/matchers.js';
import { withoutOwnFrames } from '../../../src/runners/contract/own-frames.js';

const { ownFolder } = host.paths;

describe('a report is added to an error', () => {
  test.each([
    [
      { message: 'a\n', stack: 'E: a\n\n    at f' },
      { message: 'a\n\nR', stack: 'E: a\n\nR\n\n    at f' },
    ],
    [{ stack: 'E' }, { stack: 'E\n\nR\n' }],
    [{ message: 'a' }, { message: 'a\n\nR' }],
  ])('%j', (error, after) => {
    appendToError(error, 'R');
    expect(error).toStrictEqual(after);
  });
});

test('our frames are dropped from a stack, but not a message that names our folder', () => {
  const error = {
    stack: `E: ${ownFolder}\n    at f (${ownFolder}a.js:1:1)\n    at g (/app/b.js:1:1)`,
  };
  expect(withoutOwnFrames(error).stack).toBe(`E: ${ownFolder}\n    at g (/app/b.js:1:1)`);
  expect(withoutOwnFrames(undefined)).toBeUndefined();
});

test("a build's key follows the file's content", () => {
  expect(buildKey('index.ts')).toBe(buildKey('index.ts'));
  expect(buildKey('index.ts')).not.toBe(buildKey('install.ts'));
});

test.each([
  [{}, '/app/a.mts', '', true],
  [{}, '/app/a.vue', '', true],
  [{}, '/app/a.css', '', false],
  [{}, '\0a.js', '', false],
  [{}, '/app/node_modules/a.js', '', false],
  [{}, `${ownFolder}a.js`, '', false],
  [{ exclude: 'src/**' }, '/app/src/.a.js', '', false],
  [{ exclude: 'src\\a.js' }, '/app/src/a.js', '', false],
  [{ exclude: [/b/, /a\.js/g] }, '/app/a.js', '', false],
  [{ exclude: '/app/*.js' }, '/app/a.js', '', false],
  [{ include: 'src/**' }, '/app/lib/a.js', '', false],
  [{ include: '../lib/*' }, '/lib/a.js', '', true],
  [{ include: /node_modules/ }, '/app/node_modules/a.js', '', true],
  [{ include: 'src/**' }, '/app/a.js', `require('megaspy')`, true],
  [{ include: 'src/**' }, '/app/node_modules/a.js', `from "megaspy"`, false],
])('with %o, whether %j is transformed', (options, file, code, answer) => {
  expect(fileFilter(options)(file, code, ['/app'])).toBe(answer);
});

describe("a runner's matchers", () => {
  const target = { a: 1 };
  const equals = (a, b, testers = []) =>
    doublesTester.call({ equals: (...args) => args }, a, b, testers);

  test('compare the targets of spies, as strictly as they were asked', () => {
    const testers = [function typeEquality() {}];
    expect(equals(spy(target), target)).toBe(true);
    expect(equals({}, spy(target))).toEqual([{}, target, [], false]);
    expect(equals(spy(target), {}, testers)).toEqual([target, {}, testers, true]);
  });

  test('take a mock for itself alone, and keep their own opinion of all else', () => {
    const one = mock();
    expect([equals(one, one), equals(one, mock()), equals([], one)]).toEqual([true, false, false]);
    expect([equals(one, {}), equals({}, one), equals([], []), equals(one, 1)]).toEqual(
      Array(4).fill(undefined),
    );
  });

  test('print a spy as its target', () => {
    expect([spy(target), target, 1].map(spySerializer.test)).toEqual([true, false, false]);
    expect(
      spySerializer.serialize(spy(target), 'config', (value, rest) => [value === target, rest]),
    ).toEqual([true, 'config']);
  });

  test("get numbers from the runner's order of calls, and keep few calls", () => {
    const [counter, theirs] = [vi.fn(), vi.fn()];
    const next = callCounter(() => counter);
    theirs();
    expect(next()).toBe(theirs.mock.invocationCallOrder[0] + 1);
    for (let i = 0; i < 512; i++) next();
    expect(counter.mock.calls).toHaveLength(2);
  });
});

describe("a runner's fake that shares a property with a patch", () => {
  const [real, patched] = [() => {}, () => {}];
  const timer = (saved) => Object.assign(() => {}, { clock: { _wait: saved } });

  test('a newer fake timer is told what to put back', () => {
    const wait = timer(patched);
    expect([fakeRestores({ wait }, 'wait', real, patched), wait.clock._wait]).toEqual([true, real]);
  });

  test('what an older fake timer has deleted comes back', () => {
    const owner = {};
    expect([fakeRestores(owner, 'wait', timer(real), patched), owner]).toEqual([
      true,
      { wait: real },
    ]);
  });

  test('an older mock restores by itself, and nothing else does', () => {
    expect(
      [vi.fn(), real].map((before) => fakeRestores({ wait: timer(real) }, 'wait', before, patched)),
    ).toEqual([true, false]);
  });
});
