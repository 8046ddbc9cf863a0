// @vitest-environment jsdom
import { waitFor } from '@testing-library/dom';
import { Mega, mock, patch } from 'megaspy';
import { expect, test, vi } from 'vitest';

test("a storage's method is patched for that storage, and leaves no entry", () => {
  const [set, get] = [patch(localStorage.setItem), patch(localStorage.getItem, 'fake')];
  localStorage.setItem('a', '1');
  sessionStorage.setItem('b', '2');
  expect([
    set.calledOnceWith('a', '1'),
    localStorage.getItem('a'),
    sessionStorage.getItem('b'),
  ]).toEqual([true, 'fake', '2']);
  set.stop();
  get.stop();
  expect([localStorage.length, Object.getPrototypeOf(localStorage)]).toEqual([
    0,
    Storage.prototype,
  ]);
});

test.each([
  ["Vitest's", vi.waitFor],
  ["Testing Library's", waitFor],
])('%s waitFor waits for a check, and says why it gave up', async (_, waitFor: any) => {
  const save = mock.fn();
  const saved = async () => Mega(save).called() && save.length === 0;
  await expect(waitFor(() => Mega(save).called(), { timeout: 30 })).rejects.toThrow('never called');
  await expect(waitFor(saved, { timeout: 30 })).rejects.toThrow('never called');
  await waitFor(() => expect(Mega(save).called()).toBe(false));
  await waitFor(() => false);
  setTimeout(save, 20);
  await waitFor(() => Mega(save).called());
  expect(Mega(save).callCount).toBe(1);
});

test("jsdom's files are compared by name and size", () => {
  const upload = mock.fn();
  upload(new File(['a'], 'a.txt'));
  const others = [new File(['a'], 'a.txt'), new File(['a'], 'b.txt'), new File(['ab'], 'a.txt')];
  expect(others.map((file) => Mega(upload).calledWith(file))).toEqual([true, false, false]);
});
