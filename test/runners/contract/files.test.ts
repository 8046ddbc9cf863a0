/** Apart from the other tests of the contract, since showing a file leaves the running test. */
import { patch } from 'megaspy';
import { expect, test } from 'vitest';
import { contract } from '../../../src/runners/contract/contract.js';

test('of files that share a process, the shown one is current and alone has its patches', () => {
  const settings = { a: 0, b: 0 };
  const files = [];
  for (const key of ['a', 'b'] as const) {
    files.push(contract.openFile());
    contract.showFile(files.at(-1), files);
    patch.object(settings, key, 1);
  }
  const shown = (file, current) => {
    contract.showFile(file, files);
    return [{ ...settings }, contract.current() === current];
  };
  expect(shown(files[0], files[0])).toEqual([{ a: 1, b: 0 }, true]);
  const running = contract.open(files[0], false);
  expect(shown(files[0], running)).toEqual([{ a: 1, b: 0 }, true]);
  contract.endSuite(running, []);
  expect(shown(files[1], files[1])).toEqual([{ a: 0, b: 1 }, true]);
  expect(shown(undefined, contract.file())).toEqual([{ a: 0, b: 0 }, true]);
  for (const file of files) contract.endSuite(file, []);
});
