import * as first from 'megaspy';
import { expect, test, vi } from 'vitest';
import { host } from '../../src/host/index.js';
import { quietly, running, Running, unrecorded } from '../../src/runtime/quiet.js';
import { warnOnce } from '../../src/runtime/warn.js';

test("a second copy of the package knows the first one's doubles and patches", async () => {
  vi.resetModules();
  const second = await import('megaspy');
  expect(second.Mega).not.toBe(first.Mega);
  const send = first.mock.fn();
  const settings = { rate: 1 };
  send(1);
  first.patch.object(settings, 'rate', 2);
  expect(second.Mega(send).calledWith(1)).toBe(true);
  second.patch.stopAll();
  expect(settings.rate).toBe(1);
});

test('whose code is running is put back, also after a throw', () => {
  expect(quietly(() => [unrecorded(() => running.code), running.code])).toEqual([
    Running.Callback,
    Running.Megaspy,
  ]);
  expect(() => quietly(() => JSON.parse('{'))).toThrow(SyntaxError);
  expect(running.code).toBe(Running.Program);
});

test('each warning is given once', () => {
  using warn = vi.spyOn(host, 'warn').mockImplementation(() => {});
  ['a', 'b', 'a'].forEach(warnOnce);
  expect(warn.mock.calls).toEqual([['a'], ['b']]);
});

test.each([
  ['MegaAssertionError', 'AssertionError', Error],
  ['ForbiddenAccessError', 'ForbiddenAccessError', Error],
  ['StrictMockError', 'StrictMockError', Error],
  ['SequenceSpentError', 'SequenceSpentError', Error],
  ['EventLimitError', 'EventLimitError', RangeError],
  ['PatchError', 'PatchError', TypeError],
])('%s has its name and its parent', (exported, name, Parent) => {
  expect([new first[exported]().name, Object.getPrototypeOf(first[exported])]).toEqual([
    name,
    Parent,
  ]);
});
