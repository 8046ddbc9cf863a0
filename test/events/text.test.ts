import { inspect } from 'node:util';
import { Mega, spy } from 'megaspy';
import { expect, test, vi } from 'vitest';
import { durationText } from '../../src/events/text.js';
import { here } from '../support/here.js';
import { reportOf } from '../support/lifetimes.js';

test.each([
  [0.004, '0.00ms'],
  [0.994, '0.99ms'],
  [1, '1.0ms'],
  [999.94, '999.9ms'],
  [1000, '1.00s'],
])('%d ms read as %s', (ms, text) => expect(durationText(ms)).toBe(text));

test.each<[(it) => unknown, string]>([
  [(it) => it.n, 'it.n → 1'],
  [(it) => (it.n = [2]), 'it.n = [2]'],
  [(it) => Object.defineProperty(it, 'n', { value: 2 }), 'it.n = 2'],
  [(it) => 'n' in it, 'it.n → true'],
  [(it) => delete it.n, 'it.n'],
  [(it) => it.echo('a', 1), `it.echo('a', 1) → 'a'`],
  [(it) => it.echo(), 'it.echo()'],
  [(it) => it.self(), 'it.self() → this'],
  [(it) => it.echo(new Promise(() => {})), 'it.echo(Promise) → running'],
  [(it) => expect(() => it.fail()).toThrow(), `it.fail() → threw Error('no')`],
])('an event reads as code (%#)', (act, text) => {
  const real = {
    n: 1,
    echo: (value) => value,
    self() {
      return this;
    },
    fail() {
      throw new Error('no');
    },
  };
  const line = reportOf(() => act(spy(real, { name: 'it' })))
    .split('\n')
    .at(-1);
  expect(line.replace(/^\w+ +| +<site>$/g, '')).toBe(text);
});

test('an event prints its stack, and shows its site when it is inspected', () => {
  const it = spy({ n: 1 });
  const line = (it.n, here());
  const [event] = Mega(it).events;
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  event.printStack();
  const bare = spy({ n: 1 }, { stackDepth: 0 });
  bare.n;
  Mega(bare).events[0].printStack();
  const printed = log.mock.calls.flat();
  log.mockRestore();
  expect(printed).toEqual([event.formatStack().join('\n'), '(no stack was kept)']);
  expect(printed[0]).toMatch(new RegExp(`^at .*test.events.text.test.ts:${line}:`));
  expect(inspect(event)).toMatch(new RegExp(`kind: 'get'.*site: .*line: ${line}`, 's'));
});

test('the event of a getter that is still running gets its value later', () => {
  const it = spy({
    get n() {
      expect(Mega(it).events).toHaveLength(1);
      return 1;
    },
  });
  it.n;
  expect(Mega(it).events[0]).toMatchObject({ kind: 'get', value: 1 });
});
