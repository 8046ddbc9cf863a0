/** The real compiler answers in this process, about a project with one call of `mock`. */
import { mkdtempSync, realpathSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { mock } from 'megaspy';
import { afterAll, describe, expect, test } from 'vitest';
import { contract } from '../../src/runners/contract/contract.js';
import { loadCompiler } from '../../src/typed-mocks/checker/compiler.js';
import { answerQuestion } from '../../src/typed-mocks/checker/describe.js';
import { Programs } from '../../src/typed-mocks/checker/programs.js';
import { typeScriptVersion } from '../../src/typed-mocks/checker/requirements.js';
import { host } from '../../src/host/index.js';
import { innerTest } from '../support/lifetimes.js';

const VALUES: [type: string, value: unknown][] = [
  ['string', ''],
  ['number', 0],
  ['boolean', false],
  ['true', true],
  ['bigint', 0n],
  ['-5n', -5n],
  ['never', undefined],
  ['void', undefined],
  ['string | undefined', undefined],
  ['string | null', null],
  [`'b' | 'a'`, 'b'],
  [`'a' | 'b'`, 'a'],
  ['2 | -1', 2],
  ['-1 | 2', -1],
  ['Size', 'small'],
  ['Level', 3],
  ['keyof Item', 'price'],
  ['number | string', 0],
  ['string[] | number', []],
  [`string & { brand: 'id' }`, ''],
  ['readonly string[]', []],
  ['[number, string, boolean?]', [0, '']],
  ['ReadonlyMap<1, 2>', new Map()],
  ['Set<1>', new Set()],
  ['WeakMap<object, 1>', new WeakMap()],
  ['WeakSet<object>', new WeakSet()],
  ['Date', new Date(0)],
  ['RegExp', /(?:)/],
  ['Uint8Array', new Uint8Array()],
  ['ArrayBuffer', new ArrayBuffer(0)],
];

const folder = realpathSync(mkdtempSync(join(tmpdir(), 'megaspy-typed-')));
const file = join(folder, 'shop.ts');
writeFileSync(
  join(folder, 'tsconfig.json'),
  '{ "compilerOptions": { "strict": true, "lib": ["es2022"], "types": [] } }',
);
writeFileSync(
  file,
  `mock<Shop>();
  interface Mock { <T>(): T }
  declare const mock: Mock;
  type Size = 'small' | 'large';
  enum Level { High = 3, Low = 1 }
  interface Item { price: number; label: string; note?: string; total(): number }
  interface Shop {
    ${VALUES.map(([type], i) => `field${i}: ${type}; method${i}(): ${type};`).join('\n')}
    item: Item; spare?: Item; id: symbol; loose: any; ready: Promise<number>;
    load(): Promise<Item>; chain(): this; list(): string[];
    find(id: number): number; find(name: 'all'): string[]; find(name: string): string; find(a: boolean, b: null): boolean;
    items(): Iterable<Item>; Till: new () => Item;
  }
  export {};`,
);

const compiler = await loadCompiler(process.cwd());
const programs = new Programs(compiler);
const context = { compiler, program: programs.programOf(file) };
const origin = { file, line: 1, column: 1 };
contract.lend({
  types: { ask: (question) => answerQuestion(context, { ...question, origin }), warm() {} },
});
afterAll(() => rmSync(folder, { recursive: true }));

test.each(VALUES.map((row, i) => [...row, i]))('the default of %s', (_, value, i) => {
  const shop = mock();
  expect([shop[`field${i}`], shop[`method${i}`]()]).toStrictEqual([value, value]);
});

test('an object is a mock that stays, with the keys and the name of its type', () => {
  const shop = mock();
  expect([shop.item.price, shop.item.total(), shop.item.note, shop.spare.label]).toEqual([
    0,
    0,
    undefined,
    '',
  ]);
  expect([
    shop.item === shop.item,
    Object.keys(shop.item),
    'total' in shop.item,
    'other' in shop.item,
  ]).toEqual([true, ['label', 'price'], true, false]);
  expect(host.inspect(shop.item)).toBe('[mock Shop.item: Item]');
});

test('a promise holds the default of its value', async () => {
  const shop = mock();
  expect([shop.ready, shop.load()]).toEqual([expect.any(Promise), expect.any(Promise)]);
  expect([await shop.ready, (await shop.load()).price]).toEqual([0, 0]);
});

test('this, symbols, classes and any', () => {
  const shop = mock();
  expect([
    shop.chain() === shop,
    typeof shop.id,
    new shop.Till().price,
    typeof shop.loose.deep,
  ]).toEqual([true, 'symbol', 0, 'function']);
});

test('only an iterable type has an iterator', () => {
  const shop = mock();
  expect([[...shop.items()], shop.item[Symbol.iterator]]).toEqual([[], undefined]);
});

test('the arguments choose among overloads', () => {
  const { find } = mock();
  expect([find(1), find('all'), find('one'), find(true, null), find()]).toEqual([
    0,
    [],
    '',
    false,
    0,
  ]);
});

test('an array is the same within a test, and new in the next', () => {
  const shop = mock();
  innerTest(() => expect([shop.list().push('a'), shop.list()]).toEqual([1, ['a']]));
  innerTest(() => expect(shop.list()).toEqual([]));
});

test.each([[{ line: 2 }], [{ line: 999 }], [{ file: 'none.ts' }]])(
  'no call at %j has no type',
  (place) => {
    expect(answerQuestion(context, { origin: { ...origin, ...place }, steps: [] })).toEqual({
      kind: 'unknown',
    });
  },
);

test('a program is kept until one of its files is edited', () => {
  programs.refresh();
  expect(programs.programOf(file) === context.program).toBe(true);
  utimesSync(file, 1, 1);
  programs.refresh();
  expect(programs.programOf(file) === context.program).toBe(false);
});

describe('the version of TypeScript', () => {
  const installed = (version: string) => {
    host.files.write(
      join(folder, version, 'node_modules/typescript/package.json'),
      JSON.stringify({ version }),
    );
    return typeScriptVersion(join(folder, version));
  };

  test.each(['5.9.0', '6.0.3', '7.1.0', '7.10.0'])('may be %s', (version) => {
    expect(installed(version)).toBe(version);
  });

  test.each(['5.8.3', '7.0.2', '8.0.0', '16.0.0'])('may not be %s', (version) => {
    expect(() => installed(version)).toThrow(
      `Mocks cannot follow their types with TypeScript ${version}. Install 5.9, 6, or 7.1 or a later 7`,
    );
  });
});
