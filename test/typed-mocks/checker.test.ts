/** What the checker answers, on a real program. */
import { mkdirSync, mkdtempSync, realpathSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { loadCompiler } from '../../src/typed-mocks/checker/compiler.js';
import { answerQuestion } from '../../src/typed-mocks/checker/describe.js';
import { Programs } from '../../src/typed-mocks/checker/programs.js';

const folder = realpathSync(mkdtempSync(join(tmpdir(), 'megaspy-checker-')));
afterAll(() => rmSync(folder, { recursive: true }));
function write(name: string, content: string | object): string {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, typeof content === 'string' ? content : JSON.stringify(content));
  return path;
}

/** Whether an argument fits a parameter. */
const FITS: [parameters: string, args: unknown[], fits: boolean][] = [
  ['a: any', [1], true],
  ['a: unknown', [1], true],
  ['a: T', [1], true],
  ['a: S', ['a'], true],
  ['a: S', [1], false],
  ['a: string', [1], false],
  ['a: number', ['1'], false],
  ['a: 1 | 2', [2], true],
  ['a: 1 | 2', [3], false],
  ['a: true', [true], true],
  ['a: true', [false], false],
  ['a: true', ['true'], false],
  ['a: null', [null], true],
  ['a: undefined', [undefined], true],
  ['a: undefined', [1], false],
  ['a: () => void', [() => {}], true],
  ['a: () => void', [{}], false],
  ['a: Item', [{}], true],
  ['a: Item', [() => {}], false],
  ['a: 1, b: 2', [1], false],
  ['a: 1, b: 2', [1, 3], false],
  ['a: 1, b?: 2', [1], true],
  ['a: 1', [1, 2], false],
  ['a: 1, ...rest: 2[]', [1, 2, 2], true],
  ['a: 1, ...rest: 2[]', [1], true],
  ['this: Item, a: 1', [1], true],
];

const value = (value: unknown) => ({ kind: 'value', value });
const UNKNOWN = { kind: 'unknown' };
const object = (more: object) => expect.objectContaining({ kind: 'object', ...more });
const TYPES: [type: string, answer: object][] = [
  ['unknown', UNKNOWN],
  ['{}', UNKNOWN],
  ['object', UNKNOWN],
  ['Function', UNKNOWN],
  ['PromiseLike<1>', { kind: 'promise' }],
  ['Own.Promise', object({ name: 'Promise' })],
  ['Own.Map', object({ name: 'Map' })],
  ['number & Item', value(0)],
  ['Item & Other', object({ keys: ['price', 'other'] })],
  ['Item | undefined', { kind: 'value' }],
  ['Other | Item', object({ name: 'Other' })],
  ['Item | Other', object({ name: 'Item' })],
  ['{ z: 1; a: "x" } | "x" | { a: 1 }', object({ keys: ['z', 'a'] })],
  ['"z" | "y"[] | "y"', value('z')],
  ['boolean | "a"', value(false)],
  ['"a" | boolean', value('a')],
  ['(typeof SIZES)[number]', value('tall')],
  ['keyof { z: 1; a: 1 }', value('z')],
  ['Alias6 | "m"', value('z')],
  // Aliases are followed six deep, and a part that was not found goes last.
  ['Alias7 | "m"', value('m')],
  ['Imported', value('west')],
  ['Record<string, 1>', object({ hasIndex: true, isCallable: false })],
  ['() => 1', object({ name: '', hasIndex: false, isCallable: true, dependsOnCall: false })],
  ['<T>() => T', object({ dependsOnCall: true })],
  ['{ (): 1; new (): Item }', object({ dependsOnCall: true })],
  [
    'Till',
    {
      kind: 'object',
      name: 'Till',
      text: 'Till',
      keys: ['total', 'note', 'count', 'add', 'copy'],
      dataKeys: ['count', 'total'],
      optionalKeys: ['note'],
      hasIndex: false,
      isCallable: false,
      dependsOnCall: false,
      symbols: ['iterator'],
    },
  ],
];

const SOURCE = `import type { Imported } from './other';
interface Mock { <T>(): T; like<T>(): T }
interface Patcher { <T>(): { value: T } }
declare const mock: Mock, patch: Patcher, plain: <T>() => { value: T }, shop: Shop;
const SIZES = ['tall', 'short'] as const;
namespace Own { export interface Promise { a: 1 } export interface Map { a: 1 } }
type Alias1 = 'z';
${[2, 3, 4, 5, 6, 7].map((n) => `type Alias${n} = Alias${n - 1};`).join('\n')}
interface Item { price: number }
interface Other { other: 1 }
class Till {
  #secret = 1; total = 0; note?: string; count = 0;
  add() { return this; }
  copy() { this.count++; return new Till(); }
  *[Symbol.iterator]() {}
}
interface Shop {
  ${TYPES.map(([type], i) => `type${i}: ${type};`).join('\n')}
  ${FITS.map(([list], i) => `fits${i}(a: 0, b: 0, c: 0, d: 0): false; fits${i}<T, S extends string>(${list}): true;`).join('\n')}
  till: Till; items: Item[]; name?: string; spare?: Item; later?: Promise<Item>;
  get<T>(): T; Box: new <T>() => { content: T };
}
String(mock<Shop>());
mock.like<Shop>();
patch<Item>();
plain<Item>();
shop.get<'z' | 'a'>();
new shop.Box<number>();`;

write('tsconfig.json', { compilerOptions: { strict: true, lib: ['es2015'], types: [] } });
write('other.ts', `export type Imported = 'west' | 'east';`);
const file = write('shop.ts', SOURCE);
const compiler = await loadCompiler(process.cwd());
const context = { compiler, program: new Programs(compiler).programOf(file) };

function at(code: string) {
  const before = SOURCE.slice(0, SOURCE.indexOf(code)).split('\n');
  return { file, line: before.length, column: before.at(-1).length + 1 };
}
const ask = (steps, more = {}) =>
  answerQuestion(context, {
    origin: at('mock<Shop>'),
    steps: steps.map((step) => (typeof step === 'string' ? { member: step } : step)),
    ...more,
  });
const CALL = { call: 'call' };

test.each(TYPES.map((row, i) => [...row, i]))('the type %s', (_, answer, i) => {
  expect(ask([`type${i}`])).toEqual(answer);
});

test.each(FITS.map((row, i) => [...row, i] as const))('(%s) takes %j: %s', (_, given, fits, i) => {
  const args = given.map((each) =>
    each === undefined || each === Object(each) ? { type: typeof each } : { is: each },
  );
  expect(ask([`fits${i}`, { ...CALL, args }])).toEqual(value(fits));
});

test.each([
  ['mock<Shop>', object({ name: 'Shop' })],
  ['patch<Item>', object({ name: 'Item' })],
  ['mock.like<Shop>', UNKNOWN],
  ['plain<Item>', UNKNOWN],
  ['String(', UNKNOWN],
])('a question that starts at %s', (code, answer) => {
  expect(ask([], { origin: at(code) })).toEqual(answer);
});

test.each([
  ['a method that returns this', ['till', 'add', CALL], { kind: 'this' }],
  ['a method that only reads this', ['till', 'copy', CALL], object({ name: 'Till' })],
  ['a method', ['till', 'add'], object({ name: '' })],
  ['a call of what cannot be called', ['till', CALL], UNKNOWN],
  ['new of a method', ['till', 'add', { call: 'new' }], UNKNOWN],
  ['a missing member', ['none', 'more'], UNKNOWN],
  ['an item of an array', ['items', '10', 'price'], value(0)],
  ['a name that is no index', ['items', '1st'], UNKNOWN],
  ['an index of what is no array', ['later', '0'], UNKNOWN],
  ['an optional primitive', ['name'], { kind: 'value' }],
  ['an optional object', ['spare'], object({ name: 'Item' })],
  ['an awaited promise', ['later', { awaited: true }], object({ name: 'Item' })],
  ['a generic call', ['get', CALL], UNKNOWN],
  ['a generic call at its line', ['get', { ...CALL, at: at("get<'z") }], value('z')],
  ['a generic new', ['Box', { call: 'new', at: at('new shop') }, 'content'], value(0)],
  ["a call at another function's line", ['get', { ...CALL, at: at('plain<Item>') }], UNKNOWN],
])('%s', (_, steps, answer) => {
  expect(ask(steps)).toEqual(answer);
});

test('where a mock stands already, the members are told whatever the kind', () => {
  expect([ask(['items']), ask(['items'], { asObject: true })]).toEqual([
    { kind: 'built-in', name: 'Array' },
    object({ keys: expect.arrayContaining(['push']) }),
  ]);
});

describe('a program', () => {
  const USES = `import 'megaspy';`;
  const disposed = [];
  /** Only says what it was made from. */
  const programs = () =>
    new Programs({
      ...compiler,
      createProgram: ({ fileNames }) =>
        ({ fileNames: () => fileNames, dispose: () => disposed.push(fileNames) }) as never,
    });
  const rootsOf = (program) => program.fileNames().map((each) => each.slice(folder.length + 1));

  test('has the declarations, and the files of its project that use megaspy', () => {
    write('a/tsconfig.json', { include: ['src'] });
    write('a/src/env.d.ts', '');
    write('a/src/global.ts', 'declare global {}');
    write('a/src/unused.ts', '');
    write('a/test/other.ts', USES);
    write('a/inner/tsconfig.json', {});
    write('a/inner/foreign.ts', USES);
    const all = programs();
    const first = all.programOf(write('a/test/asks.ts', ''));
    const roots = ['a/src/env.d.ts', 'a/src/global.ts', 'a/test/asks.ts', 'a/test/other.ts'];
    expect(rootsOf(first)).toEqual(roots);
    expect(all.programOf(join(folder, 'a/test/other.ts'))).toBe(first);
    expect(rootsOf(all.programOf(write('a/test/z.ts', '')))).toEqual([...roots, 'a/test/z.ts']);
    expect(disposed).toContain(first.fileNames());
  });

  test('is that of the referenced project that has the file, or else its neighbours', () => {
    const references = ['./web', './node.json', './missing'].map((path) => ({ path }));
    write('b/tsconfig.json', { files: [], references });
    write('b/web/tsconfig.json', {});
    write('b/web/web.d.ts', '');
    write('b/node.json', { files: ['node/node.d.ts', 'listed.ts'] });
    write('b/node/node.d.ts', '');
    const declarations = ['b/listed.ts', 'b/node/near.ts', 'b/far/far.ts'].map(
      (name) => rootsOf(programs().programOf(write(name, '')))[0],
    );
    expect(declarations).toEqual(['b/node/node.d.ts', 'b/node/node.d.ts', 'b/web/web.d.ts']);
  });

  test('is made again, from the new list, once its tsconfig is edited', () => {
    write('c/tsconfig.json', { files: ['a.ts'] });
    write('c/env.d.ts', '');
    const [all, asks] = [programs(), write('c/a.ts', '')];
    const first = all.programOf(asks);
    utimesSync(write('c/tsconfig.json', {}), 1, 1);
    all.refresh();
    expect(disposed).toContain(first.fileNames());
    expect(rootsOf(all.programOf(asks))).toEqual(['c/env.d.ts', 'c/a.ts']);
  });

  test('cannot be made from a tsconfig that cannot be read', () => {
    const config = write('d/tsconfig.json', '{ "files": ');
    expect(() => programs().programOf(write('d/a.ts', ''))).toThrow(`${config} cannot be read: `);
  });
});
