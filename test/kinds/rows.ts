// One row for each entry of the table of kinds, at least. `kinds.test.ts` takes it through every operation.
import { PassThrough } from 'node:stream';
import * as os from 'node:os';
import { Temporal } from '@js-temporal/polyfill';
import { JSDOM } from 'jsdom';
import { LRUCache } from 'lru-cache';
import { mock } from 'megaspy';
import { createAtom, observable, runInAction } from 'mobx';
import { createPinia, defineStore } from 'pinia';
import { signal } from '@preact/signals-core';
import { createDraft } from 'immer';
import { proxy } from 'valtio/vanilla';
import { vi } from 'vitest';
import { reactive, ref } from 'vue';
import { heldValue } from '../../src/kinds/accessor.js';
import { DATA_ROWS } from './data-rows.js';

export interface Row {
  /** The name of its kind. */
  kind: string;
  /** Makes one that holds `n`, which is 1 or 2. */
  make(n: number): any;
  /** How `make(1)` prints. */
  text: string | RegExp;
  /** Where `make(1)` parts from `make(2)`, after `argument 1`. Absent where it equals only itself. */
  differsAt?: string;
  /** Turns `make(1)` into `make(2)`, and the path of that change. Absent where nothing can be seen to. */
  change?: [(value: any) => unknown, string];
  /** What an event keeps of it. Default: the object itself. */
  isCopied?: true;
  isNeverWrapped?: true;
  /** A deep spy hands out the object itself, and watches that. */
  isLent?: true;
  /** The leak switch does not look into it. */
  isSkippedByLeaks?: true;
}

const { document } = new JSDOM().window;
const setN = (it) => (it.n = 2);

class Account {
  constructor(public n: number) {}
}
class List extends Array {}
class Cache extends Map {}
class Tags extends Set {}
class Day extends Date {}

function revoked() {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  return proxy;
}

function form(n) {
  const data = new FormData();
  data.append('n', '0');
  data.append('n', `${n}`);
  return data;
}

const OPAQUE = { isSkippedByLeaks: true } as const;

export const ROWS: Row[] = [
  {
    kind: 'plain object',
    make: (n) => ({ n }),
    text: '{ n: 1 }',
    differsAt: '.n',
    change: [setN, '.n'],
    isCopied: true,
  },
  {
    kind: 'plain object',
    make: (n) => Object.assign(Object.create(null), { n }),
    text: '{ n: 1 }',
    differsAt: '.n',
    change: [setN, '.n'],
    isCopied: true,
  },
  {
    kind: 'plain object',
    make: (n) => ({ [Symbol.for('n')]: n }),
    text: '{ [Symbol(n)]: 1 }',
    differsAt: '[Symbol(n)]',
    change: [(it) => (it[Symbol.for('n')] = 2), '[Symbol(n)]'],
    isCopied: true,
  },
  {
    kind: 'array',
    make: (n) => [0, n],
    text: '[0, 1]',
    differsAt: '[1]',
    change: [(it) => (it[1] = 2), '[1]'],
    isCopied: true,
  },
  {
    kind: 'array',
    make: (n) => Object.assign([0], { n }),
    text: '[0, n: 1]',
    differsAt: '.n',
    change: [setN, '.n'],
    isCopied: true,
  },
  {
    kind: 'Map',
    make: (n) => new Map([['n', n]]),
    text: `Map { 'n' => 1 }`,
    differsAt: '',
    change: [(it) => it.set('n', 2), `.get('n')`],
    isCopied: true,
  },
  {
    kind: 'Set',
    make: (n) => new Set([1, n]),
    text: 'Set { 1 }',
    differsAt: '',
    change: [(it) => it.add(2), '.has(2)'],
    isCopied: true,
  },
  {
    kind: 'Date',
    isLent: true,
    make: (n) => new Date(n),
    text: '1970-01-01T00:00:00.001Z',
    differsAt: '',
    change: [(it) => it.setTime(2), ''],
    isCopied: true,
  },
  {
    kind: 'subclass of array',
    make: (n) => List.of(n),
    text: '[1]',
    differsAt: '[0]',
    change: [(it) => (it[0] = 2), '[0]'],
  },
  {
    kind: 'subclass of Map',
    make: (n) => new Cache([['n', n]]),
    text: `Cache { 'n' => 1 }`,
    differsAt: '',
    change: [(it) => it.set('n', 2), `.get('n')`],
  },
  {
    kind: 'subclass of Set',
    make: (n) => new Tags([1, n]),
    text: 'Tags { 1 }',
    differsAt: '',
    change: [(it) => it.add(2), '.has(2)'],
  },
  {
    kind: 'subclass of Date',
    isLent: true,
    make: (n) => new Day(n),
    text: 'Day 1970-01-01T00:00:00.001Z',
    differsAt: '',
    change: [(it) => it.setTime(2), ''],
  },
  {
    kind: 'typed array',
    isLent: true,
    make: (n) => Buffer.of(n),
    text: '<Buffer 01>',
    differsAt: '',
    change: [(it) => (it[0] = 2), ''],
  },
  {
    kind: 'typed array',
    isLent: true,
    make: (n) => new Float64Array(20).fill(n, 19),
    text: /^Float64Array\(20\) \[ 0, .* 4 more items \]$/,
    differsAt: ', byte 158',
    change: [(it) => (it[19] = 2), ''],
  },
  {
    kind: 'DataView',
    isLent: true,
    make: (n) => new DataView(Uint8Array.of(0, n).buffer, 1),
    text: 'DataView(Uint8Array(1) [ 1 ])',
    differsAt: '',
    change: [(it) => it.setInt8(0, 2), ''],
  },
  {
    kind: 'ArrayBuffer',
    isLent: true,
    make: (n) => Uint8Array.of(n).buffer,
    text: /^ArrayBuffer .*<01>/,
    differsAt: '',
    change: [(it) => new Uint8Array(it).fill(2), ''],
  },
  {
    kind: 'RegExp',
    isLent: true,
    make: (n) => new RegExp(`${n}`, 'g'),
    text: '/1/g',
    differsAt: '',
    change: [(it) => it.compile('2', 'g'), ''],
  },
  {
    kind: 'boxed primitive',
    isLent: true,
    make: (n) => Object(n),
    text: '[Number: 1]',
    differsAt: '',
  },
  {
    kind: 'Temporal',
    make: (n) => new Temporal.PlainDate(2030, 5, n),
    text: `PlainDate('2030-05-01')`,
    differsAt: '',
    isNeverWrapped: true,
  },
  ...DATA_ROWS,
  {
    kind: 'Error',
    make: (n) => new TypeError(`${n}`),
    text: `TypeError('1')`,
    differsAt: '',
    change: [(it) => (it.message = '2'), '.message'],
  },
  {
    kind: 'Error',
    make: (n) => Object.assign(new Error(), { n }),
    text: 'Error() { n: 1 }',
    differsAt: '',
    change: [setN, '.n'],
  },
  {
    kind: 'Error',
    make: (n) => new Error('a', { cause: n }),
    text: `Error('a') { cause: 1 }`,
    differsAt: '',
    change: [(it) => (it.cause = 2), '.cause'],
  },
  {
    kind: 'Error',
    make: (n) => Object.assign(new Error(), { name: `E${n}` }),
    text: `Error() { name: 'E1' }`,
    differsAt: '',
    change: [(it) => (it.name = 'E2'), '.name'],
  },
  {
    kind: 'URL',
    make: (n) => new URL(`https://a.example/${n}`),
    text: `URL('https://a.example/1')`,
    differsAt: '',
    change: [(it) => (it.pathname = '2'), '.pathname'],
  },
  {
    kind: 'URLSearchParams',
    isLent: true,
    make: (n) => new URLSearchParams({ n: `${n}` }),
    text: `URLSearchParams { 'n' => '1' }`,
    differsAt: '',
    change: [(it) => it.set('n', '2'), ''],
  },
  {
    kind: 'Headers or FormData',
    isLent: true,
    make: (n) => new Headers({ n: `${n}` }),
    text: `Headers { 'n' => '1' }`,
    differsAt: '',
    change: [(it) => it.set('n', '2'), `.get('n')`],
  },
  {
    kind: 'Headers or FormData',
    isLent: true,
    make: form,
    text: `FormData { 'n' => ['0', '1'] }`,
    differsAt: '',
    change: [(it) => (it.set('n', '0'), it.append('n', '2')), `.get('n')[1]`],
  },
  {
    kind: 'lru-cache',
    make: (n) => new LRUCache({ max: 2 }).set('n', n),
    text: `LRUCache { 'n' => 1 }`,
    differsAt: '',
    change: [(it) => it.set('n', 2), `.get('n')`],
  },
  {
    kind: 'web object',
    isLent: true,
    make: (n) => new CustomEvent('a', { detail: { n } }),
    text: /^CustomEvent \{ detail: \{ n: 1 \}, target: null, /,
    differsAt: '.detail.n',
    change: [(it) => setN(it.detail), '.detail.n'],
  },
  {
    kind: 'DOM node',
    make: (n) => Object.assign(document.createElement('p'), { id: n }),
    text: `HTMLParagraphElement('<p id="1"></p>')`,
    differsAt: '',
    change: [(it) => (it.id = 2), '.id'],
    ...OPAQUE,
  },
  {
    kind: 'Storage',
    make: (n) =>
      Object.assign(new JSDOM('', { url: 'http://localhost' }).window.localStorage, { n }),
    text: `Storage { n: '1' }`,
    differsAt: '.n',
    change: [setN, '.n'],
  },
  {
    kind: 'timer, stream or socket',
    make: (n) => Object.assign(Object.create(PassThrough.prototype), { _handle: null, n }),
    text: 'PassThrough { _handle: null, n: 1 }',
    differsAt: '.n',
    change: [setN, '.n'],
    ...OPAQUE,
  },
  {
    kind: 'native instance',
    make: (n) => Object.assign(new Intl.Collator('en'), { n }),
    text: 'Collator { n: 1 }',
    differsAt: '.n',
    change: [setN, '.n'],
    isLent: true,
  },
  {
    kind: 'instance',
    make: (n) => new Account(n),
    text: 'Account { n: 1 }',
    differsAt: '.n',
    change: [setN, '.n'],
  },
  {
    kind: 'proxy',
    make: (n) => new Proxy({ n }, {}),
    text: '{ n: 1 }',
    differsAt: '.n',
    change: [setN, '.n'],
  },
  {
    kind: 'Vue ref',
    make: ref,
    text: 'Ref { value: 1 }',
    differsAt: '.value',
    change: [(it) => (it.value = 2), '.value'],
  },
  {
    kind: 'Vue reactive',
    make: (n) => reactive(new Map([['n', n]])),
    text: `Map { 'n' => 1 }`,
    differsAt: '',
    change: [(it) => it.set('n', 2), `.get('n')`],
  },
  {
    kind: 'Vue reactive',
    make: (n) => reactive(new Set([1, n])),
    text: 'Set { 1 }',
    differsAt: '',
    change: [(it) => it.add(2), '.has(2)'],
  },
  {
    kind: 'Preact signal',
    make: signal,
    text: 'Signal { value: 1 }',
    differsAt: '.value',
    change: [(it) => (it.value = 2), '.value'],
  },
  {
    kind: 'valtio state',
    make: (n) => proxy({ n }),
    text: '{ n: 1 }',
    differsAt: '.n',
    change: [setN, '.n'],
  },
  {
    kind: 'immer draft',
    make: (n) => createDraft({ n }),
    text: '{ n: 1 }',
    differsAt: '.n',
    change: [setN, '.n'],
  },
  {
    kind: 'MobX atom or reaction',
    make: (n) => createAtom(`${n}`),
    text: '[Atom]',
    isSkippedByLeaks: true,
  },
  {
    kind: 'MobX box',
    make: (n) => observable.box(n),
    text: 'Box { value: 1 }',
    differsAt: '.value',
    change: [(it) => it.set(2), '.value'],
  },
  {
    kind: 'pinia store',
    make: (n) => defineStore('cart', () => ({ n: ref(n) }))(createPinia()),
    text: `{ $id: 'cart', n: 1 }`,
    differsAt: '.n',
    change: [setN, '.n'],
  },
  {
    kind: 'MobX observable',
    make: (n) => observable([n]),
    text: '[1]',
    differsAt: '[0]',
    change: [(it) => runInAction(() => (it[0] = 2)), '[0]'],
  },
  {
    kind: 'function',
    make: (n) => Object.assign(function pay() {}, { n }),
    text: '[Function pay]',
    change: [setN, '.n'],
    isNeverWrapped: true,
    ...OPAQUE,
  },
  {
    kind: 'iterator',
    make: (n) => Object.assign([].values(), { n }),
    text: '{ n: 1 }',
    change: [setN, '.n'],
  },
  { kind: 'weak collection', make: () => new WeakMap(), text: 'WeakMap {}' },
  { kind: 'web stream', isLent: true, make: () => new ReadableStream(), text: 'ReadableStream {}' },
  {
    kind: 'Promise',
    make: (n) => Promise.resolve(n),
    text: 'Promise',
    isNeverWrapped: true,
    ...OPAQUE,
  },
  {
    kind: 'mock function',
    make: () => vi.fn(),
    text: '[vi.fn()]',
    isNeverWrapped: true,
    ...OPAQUE,
  },
  {
    kind: 'double',
    make: () => mock(Account),
    text: '[mock Account]',
    isNeverWrapped: true,
    ...OPAQUE,
  },
  { kind: 'unreadable', make: revoked, text: '[unreadable]', isNeverWrapped: true, ...OPAQUE },
  { kind: 'accessor', make: () => heldValue({ get() {} }), text: '[Getter]', ...OPAQUE },
  {
    kind: 'module namespace',
    make: (n) =>
      n === 1 ? Object.defineProperty({ ...os }, Symbol.toStringTag, { value: 'Module' }) : {},
    text: '[Module]',
    ...OPAQUE,
  },
  {
    kind: 'global object',
    make: (n) => (n === 1 ? globalThis : process),
    text: /^\{ global: \[Circular\]/,
    ...OPAQUE,
  },
];
