import { onTestFinished, vi } from 'vitest';
import { contract } from '../../src/runners/contract/contract.js';

/** Lets an adapter run inside a test: its file is then a lifetime within that test's. */
export function innerFile() {
  const file = contract.open(contract.current(), false);
  const spies = [
    vi.spyOn(contract, 'file').mockReturnValue(file),
    vi.spyOn(contract, 'endFile').mockImplementation((errors) => contract.endSuite(file, errors)),
  ];
  onTestFinished(() => {
    for (const spy of spies) spy.mockRestore();
    contract.lend({ fault: undefined });
  });
  return file;
}

/** Leaves a failure for the end of the current lifetime, as one that the app has caught does. */
export function failLater(message: string): void {
  contract.current().failures.push({ error: () => new Error(message), stands: () => true });
}

/** Makes the next use of a step of the contract throw. */
export function breakOnce(step: 'open' | 'endTest' | 'endSuite'): void {
  const spy = vi.spyOn(contract, step).mockImplementationOnce(() => {
    throw new Error('broken');
  });
  onTestFinished(() => spy.mockRestore());
}
