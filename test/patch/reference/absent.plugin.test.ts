import * as os from 'node:os';
import { hostname } from 'node:os';
import { Mega, patch } from 'megaspy';
import { afterAll, expect, test } from 'vitest';
import * as kept from './app/kept.js';

afterAll(() => {
  expect([Object.hasOwn(process.env, 'VITE_NEW'), import.meta.env.DEV, kept.authorise()]).toEqual([
    false,
    true,
    'real',
  ]);
});

test('a namespace gets a mock of each function and class', () => {
  const whole = patch(kept);
  patch(os);
  Mega(hostname).returns('host');
  expect([os.hostname(), os.EOL.endsWith('\n'), kept.settings.retries]).toEqual(['host', true, 3]);
  expect([kept.authorise(), new kept.Repo().find()]).not.toContain('real');
  expect(() => whole.verifyNoOtherCalls()).toThrow('authorise()');
  whole.stop();
  expect(kept.authorise()).toBe('real');
});

test('what is not there yet can be patched in, unless it looks misspelt', () => {
  patch(import.meta.env.DEV, false);
  patch(import.meta.env.VITE_NEW, 'new');
  patch(process.stdout.isTTY, true);
  expect([import.meta.env.DEV, import.meta.env.VITE_NEW, process.stdout.isTTY]).toEqual([
    false,
    'new',
    true,
  ]);
  expect(() => patch((kept.settings as any).retires, 1)).toThrow(`Did you mean 'retries'`);
});

test('so can a variable under a spy of the environment', () => {
  patch.spy(process.env);
  patch(process.env.VITE_NEW, 'new');
  expect(process.env.VITE_NEW).toBe('new');
});
