/** A worker's side of the checker, with the answers laid out before it asks. */
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { threadId } from 'node:worker_threads';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { host } from '../../src/host/index.js';
import { shared } from '../../src/runtime/state.js';
import { typesFor } from '../../src/typed-mocks/checker/client.js';
import { startChecker } from '../../src/typed-mocks/checker/start.js';

vi.mock('../../src/typed-mocks/checker/start.js', () => ({ startChecker: vi.fn(() => folder) }));

const question = { origin: { file: 'a.ts', line: 1, column: 1 }, steps: [] };
let folder: string;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'megaspy-client-'));
  vi.stubEnv('MEGASPY_CHECKER', folder);
  Object.assign(shared.checkerClient, { fault: undefined, requests: 0 });
});
afterEach(() => {
  rmSync(folder, { recursive: true, force: true });
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

const answer = (...responses: object[]) =>
  responses.forEach((response, i) =>
    writeFileSync(
      join(folder, `${process.pid}-${threadId}-${i + 1}.told`),
      JSON.stringify(response),
    ),
  );
const filesLeft = () =>
  readdirSync(folder).map((name) => [
    name.split('.')[1],
    JSON.parse(readFileSync(join(folder, name), 'utf8')),
  ]);

test('a question is asked once, and its answer is taken away', () => {
  answer({ answer: { kind: 'symbol' } }, {});
  const { ask } = typesFor(undefined);
  const other = { ...question, asObject: true };
  expect([question, question, other].map((each) => ask(each).kind)).toEqual([
    'symbol',
    'symbol',
    'unknown',
  ]);
  expect(filesLeft()).toEqual([
    ['ask', { question }],
    ['ask', { question: other }],
  ]);
});

test('only a test file is made ready', () => {
  answer({});
  typesFor(undefined).warm();
  typesFor('a.ts').warm();
  expect(filesLeft()).toEqual([['ask', { warm: 'a.ts' }]]);
});

test('where no checker runs, the first request starts one', () => {
  vi.stubEnv('MEGASPY_CHECKER', undefined);
  answer({}, {});
  const { ask, warm } = typesFor('a.ts');
  expect(startChecker).not.toHaveBeenCalled();
  warm();
  ask(question);
  expect(startChecker).toHaveBeenCalledExactlyOnceWith(host.paths.inProject());
});

test.each([
  ['Mocks cannot do that.', 'Mocks cannot do that.'],
  [
    'it broke',
    'Mocks cannot follow their types: it broke. Run the tests again; if it stays so, check that tsc runs, or turn the types option off.',
  ],
])('the error %j is thrown in full words', (error, message) => {
  answer({ error });
  expect(() => typesFor(undefined).ask(question)).toThrow(new Error(message));
});

test('a checker whose folder is gone has stopped', () => {
  rmSync(folder, { recursive: true });
  expect(() => typesFor(undefined).ask(question)).toThrow(': the checker has stopped.');
});

test('a checker is given up only after ten silent seconds, and then for good', () => {
  let seconds = 0;
  vi.spyOn(host, 'now').mockImplementation(() => {
    if (seconds < 4) writeFileSync(join(folder, 'alive'), `${process.pid} ${seconds}`);
    return 1000 * seconds++;
  });
  const ask = () => typesFor(undefined).ask(question);
  expect(ask).toThrow('the checker has died or hangs: it was silent for 10 s');
  expect(seconds).toBeGreaterThan(14);
  expect(ask).toThrow('it was silent for 10 s');
  expect(shared.checkerClient.requests).toBe(1);
});
