import { readdirSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { createContext, runInContext } from 'node:vm';
import { expect, it, vi } from 'vitest';
import { watchDraws } from '../../../src/why/probe/draws.js';
import { failureOf } from '../../../src/why/probe/failure.js';
import { STEPPER, type Draw } from '../../../src/why/protocol/steps.js';
import { counted } from './counted.js';
import { events, plan, root, run } from './planned.js';

plan({ trace: 'steps', cut: { step: [['body a.js#2', 0]], side: 'before', lasts: 0 } });
const { probe } = await import('../../../src/why/probe/probe.js');
const { appender, leaveEnvironment, refuse } = await import('../../../src/why/probe/channel.js');
const newRealm = (): typeof globalThis => runInContext('globalThis', createContext());

it('tells what a file and its tests do, with their steps', async () => {
  const [realm, path] = [newRealm(), join(root, 'a.js')];
  for (let i = 0; i < 2; i++) probe().enterRealm(realm);
  expect(Object.keys(realm)).not.toContain(STEPPER);
  const file = probe().loading(path);
  const body = realm.eval(`${counted('var f = () => Math.random()').code}; f`) as () => unknown;
  const [first, second] = [1, 2].map((n) => probe().test(`a.js#${n}`, path, [`test ${n}`]));
  probe().started(first!);
  probe().wrap(body, 'beforeEach', file)();
  body();
  probe().failed(first!, new RangeError('no'));
  probe().started(second!);
  await probe().wrap(body, 'body', second!.place)();
  probe().ended(second!, 'passed');
  probe().loadFailed(file, 'text');

  expect(events().filter(({ type }) => type !== 'wrote' && type !== 'read')).toMatchObject([
    { type: 'load', place: 'a.js#0', file: 'a.js' },
    { type: 'start', test: { titles: ['test 1'] } },
    { type: 'end', outcome: { name: 'RangeError' } },
    { type: 'start' },
    { type: 'cut' },
    { type: 'end', outcome: 'passed' },
    { type: 'loadFailed', failure: { name: 'Error', message: 'text\n' } },
  ]);
  const trace = readFileSync(
    join(
      run,
      readdirSync(run).find((name) => name.startsWith('trace'))!,
    ),
    'utf8',
  );
  expect(trace.match(/(?<=-1,")[^"]+/g)).toEqual([
    'load a.js#0',
    'beforeEach a.js#1',
    'callback a.js#1',
    'body a.js#2',
  ]);
  expect(trace).toContain('Math.random()');
  expect([probe().wrap(undefined, 'body', file), probe().isCut(new Error())]).toEqual([
    undefined,
    false,
  ]);
});

it('takes its own parts out of the environment', () => {
  const env = { NODE_OPTIONS: '--require ours --theirs', PATH: `/ours${delimiter}/bin` };
  const bare = { NODE_OPTIONS: '--require ours' };
  for (const each of [env, bare]) leaveEnvironment(each);
  expect([env, bare]).toEqual([{ NODE_OPTIONS: '--theirs', PATH: '/bin' }, {}]);
});

it('says why it refuses a run', () => {
  const exit = vi.spyOn(process, 'exit').mockReturnValue(undefined as never);
  (refuse as (reason: string) => void)('No.');
  expect([events().at(-1), exit.mock.calls]).toMatchObject([{ reason: 'No.' }, [[2]]]);
  exit.mockRestore();
});

it('sends a line later that could not be written', async () => {
  const append = appender('later/lines');
  append(1);
  (await import('node:fs')).mkdirSync(join(run, 'later'));
  append(2);
  expect(readFileSync(join(run, 'later/lines'), 'utf8')).toBe('1\n2\n');
});

it("reports draws from chance and the clock, but not a runner's", () => {
  const [context, draws] = [createContext(), [] as Draw[]];
  const settings = Object.getOwnPropertyDescriptors(Error);
  watchDraws(runInContext('globalThis', context), (draw) => draws.push(draw));
  const code = `[Math.random(), Date.now(), +new (class extends Date {})(), new Date(5).constructor === Date]`;
  const values = runInContext(code, context, { filename: '/p/a.js' });
  runInContext(code, context, { filename: '/p/node_modules/mocha/a.js' });
  expect(draws).toEqual(
    ['Math.random()', 'Date.now()', 'new Date()'].map((source, i) => ({
      source,
      value: values[i],
    })),
  );
  expect(values[3]).toBe(true);
  expect(Object.getOwnPropertyDescriptors(Error)).toEqual(settings);
});

it('reports draws from crypto, once though realms share it', () => {
  const [shared, draws] = [globalThis.crypto, [] as Draw[]];
  for (let i = 0; i < 2; i++) {
    const realm = Object.assign(newRealm(), { crypto: shared });
    watchDraws(realm, (draw) => draws.push(draw));
  }
  const context = createContext({ crypto: shared });
  const code = 'crypto.getRandomValues(new Uint8Array(1)); crypto.randomUUID()';
  const id: unknown = runInContext(code, context, { filename: '/p/a.js' });
  expect(draws).toEqual([
    { source: 'crypto.getRandomValues()', value: 'a value' },
    { source: 'crypto.randomUUID()', value: id },
  ]);
});

it("gives a failure the project's own frames", () => {
  const stack = `Error: no
    at expect (/p/node_modules/chai/a.js:1:1)
    at async f (file:///p/a%20b.js?v=1:2:3)
    at /p/(group)/c.js:4:5
    at node:internal/x:6:7`;
  expect(failureOf({ message: 'no', stack }).frames).toEqual(['/p/a b.js:2', '/p/(group)/c.js:4']);
  expect(failureOf({ message: stack }).message).toBe('Error: no\n');
  const syntax = { name: 'SyntaxError', message: 'bad', stack: '/p/a.js:3\nlet 1\n    ^\n' };
  expect(failureOf(syntax).message).toContain('/p/a.js:3');
  expect(failureOf(Object.create(null)).message).toContain('cannot be printed');
});
