import { inspect } from 'node:util';
import { Mega, mock, spy } from 'megaspy';
import { expect, test } from 'vitest';

test.each<[string, (value: any) => unknown]>([
  ['await', async (value) => await value],
  ['String', String],
  ["a compiler's test for an ES module", (value) => value.__esModule],
  ['using', (value) => value[Symbol.dispose]],
  ['await using', (value) => value[Symbol.asyncDispose]],
  ["a compiler's using", (value) => value[Symbol.for('Symbol.dispose')]],
  ["a compiler's await using", (value) => value[Symbol.for('Symbol.asyncDispose')]],
  ['a printer that follows Node', (value) => value[inspect.custom]],
])('%s does not touch a spy', async (_name, use) => {
  const cart = spy({});
  await use(cart);
  expect(
    Mega(cart).events.filter(({ key }) => key !== 'toString' && Mega(cart).touched(key)),
  ).toEqual([]);
});

test('JSON finds no toJSON on a spy, and that is no touch', () => {
  const cart = spy({ id: 1 });
  expect([JSON.stringify(cart), Mega(cart).touched('toJSON')]).toEqual(['{"id":1}', false]);
});

test('a mock is no promise, module or pattern', () => {
  const it = mock<any>();
  expect([it.then, it.__esModule, it[Symbol.toPrimitive], it[Symbol.match]]).toEqual([
    undefined,
    undefined,
    undefined,
    undefined,
  ]);
});
