/** Plays the runner's part, so that a test can watch another one end. */
import { contract } from '../../src/runners/contract/contract.js';

/** Without what differs from run to run, or moves with an edit of the test file. */
export function steady(text: string): string {
  return text
    .replace(/test\/\S+\.test\.ts:\d+:\d+/g, '<site>')
    .replace(/^ +\+[\d.]+ms {2}/gm, '')
    .replace(/ in [\d.]+m?s/g, ' in <time>');
}

/** Runs a test inside the current one. What the body throws is thrown on. */
export function innerTest(body: () => unknown, title = 'inner', failure?: string) {
  const lifetime = contract.open(contract.current(), false);
  let ending;
  try {
    contract.run(lifetime, body);
  } finally {
    const errors = failure === undefined ? [] : [{ message: failure }];
    ending = contract.endTest(lifetime, { title, errors });
  }
  return { errors: ending.errors.map(({ message }) => steady(message)), report: ending.report };
}

/** The report of a test that does this and then fails. */
export function reportOf(body: () => unknown, failure = 'it failed'): string {
  return steady(innerTest(body, 'inner', failure).report);
}
