import assert from 'node:assert';
import { createHash, createHmac, createSecretKey, randomFillSync, subtle } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { inspect, types } from 'node:util';
import dayjs from 'dayjs';
import { JSDOM } from 'jsdom';
import { ForbiddenAccessError, Mega, mock, patch, spy } from 'megaspy';
import { describe, expect, test, vi } from 'vitest';
import { innerTest } from '../../support/lifetimes.js';

const line = () => Number(/:(\d+):\d+\)?$/.exec(new Error().stack.split('\n')[2])[1]);
const holding = <T>(value: T) => spy({ value }, { deep: true, name: 'it' });
const log = (it) => Mega(it).events.map(({ kind, path }) => `${kind} ${path}`);
const reason = (it) => (expect(Mega(it).unchanged()).toBe(false), Mega.lastAssertionError.message);

const TIME = { second: 'numeric', fractionalSecondDigits: 3, timeZone: 'UTC' } as const;
const digest = (data) => createHash('sha1').update(data).digest('hex');
const form = () => {
  const data = new FormData();
  data.set('a', '1');
  return data;
};
class Day extends Date {}

const CASES: Record<string, [() => any, (it: any) => unknown]> = {
  'a date': [
    () => new Date(1234),
    (it) => [
      new Date(it),
      dayjs(it).valueOf(),
      new Intl.DateTimeFormat('en', TIME).format(it),
      structuredClone(it),
      JSON.stringify(it),
    ],
  ],
  'a frozen date': [() => Object.freeze(new Date(1234)), (it) => new Date(it)],
  'a subclass of Date': [() => new Day(1234), (it) => new Date(it)],
  'a Buffer': [
    () => Buffer.from('tea'),
    (it) => [digest(it), Buffer.concat([it]), new TextDecoder().decode(it), [...it], `${it}`],
  ],
  'a typed array': [() => Float64Array.of(1, 2), (it) => [digest(it), structuredClone(it)]],
  'an ArrayBuffer': [
    () => Uint8Array.of(1, 2).buffer,
    (it) => [new Uint8Array(it), new DataView(it).getInt8(1), Buffer.from(it)],
  ],
  'a DataView': [() => new DataView(Uint8Array.of(1, 2).buffer), digest],
  'a RegExp': [() => /a/g, (it) => [structuredClone(it), 'aba'.replaceAll(it, 'c')]],
  'a boxed number': [() => Object(1), (it) => [JSON.stringify(it), types.isNumberObject(it)]],
  'a URL': [() => new URL(import.meta.url), (it) => [readFileSync(it).length, new URL(it).href]],
  URLSearchParams: [() => new URLSearchParams('a=1'), (it) => new Response(it).text()],
  Headers: [() => new Headers({ a: '1' }), (it) => Headers.prototype.get.call(it, 'a')],
  FormData: [form, async (it) => [...(await new Response(it).formData())]],
  'a Blob': [
    () => new Blob(['tea']),
    (it) => Promise.all([new Blob([it]).text(), structuredClone(it).text()]),
  ],
  'a Request': [() => new Request('https://a.example/'), (it) => new Request(it).url],
  'a signal': [() => AbortSignal.abort('no'), (it) => AbortSignal.any([it]).reason],
  'a web stream': [() => new Blob(['tea']).stream(), (it) => new Response(it).text()],
  'a key object': [
    () => createSecretKey(Buffer.from('key')),
    (it) => [createHmac('sha1', it).digest('hex'), structuredClone(it).export()],
  ],
  'a CryptoKey': [
    () =>
      subtle.importKey('raw', Buffer.from('k'), { name: 'HMAC', hash: 'SHA-1' }, true, ['sign']),
    async (it) => Buffer.from(await subtle.sign('HMAC', it, Buffer.from('tea'))),
  ],
  'a locale': [() => new Intl.Locale('de'), (it) => new Intl.NumberFormat(it).format(1.5)],
};

describe.each(Object.entries(CASES))('%s from a deep spy', (_, [make, use]) => {
  test('works in native code', async () => {
    expect(await use(holding(await make()).value)).toEqual(await use(await make()));
  });

  test('looks as it did, and keeps nothing after the test', async () => {
    const real = await make();
    const looks = () => [inspect(real), Object.keys(real), Object.getPrototypeOf(real) === type];
    const type = Object.getPrototypeOf(real);
    const before = looks();
    const keys = Object.getOwnPropertyNames(real);
    const it = holding(real);
    innerTest(() => {
      expect(Mega(it.value).unchanged()).toBe(true);
      expect(looks()).toEqual(before);
    });
    expect(Object.getOwnPropertyNames(real)).toEqual(keys);
    expect(() => Mega(real)).toThrow('needs a double');
  });
});

test.each(['a date', 'a Buffer', 'an ArrayBuffer', 'a DataView', 'a RegExp', 'Headers'])(
  '%s that is lent is strictly equal to its like',
  (name) => {
    const [make] = CASES[name];
    const { value } = holding(make());
    expect(value).toStrictEqual(make());
    assert.deepStrictEqual(value, make());
  },
);

test.each<[string, () => any, (it: any) => unknown]>([
  ['setFullYear', () => new Date(0), (it) => it.setFullYear(1999)],
  ['fill', () => Buffer.from('a'), (it) => it.fill(0)],
  ['writeUInt8', () => Buffer.from('a'), (it) => it.writeUInt8(1)],
  ['setInt8', () => new DataView(new ArrayBuffer(1)), (it) => it.setInt8(0, 1)],
])('%s() is one event, which has the change and can be forbidden', (key, make, change) => {
  const it = holding(make());
  change(it.value);
  expect(log(it)).toEqual(['get it.value', `call it.value.${key}`]);
  expect(Mega(it.value[key]).calledOnce()).toBe(true);
  expect(reason(it)).toMatch(new RegExp(`by ${key}\\(\\) +test.*lent.test.ts:\\d+`));

  const guarded = holding(make());
  Mega(guarded).forbidChanges();
  expect(() => change(guarded.value)).toThrow(ForbiddenAccessError);
  expect(guarded.value).toEqual(make());
  Mega(guarded).clear();
});

test.each<[string, (bytes: Buffer) => unknown]>([
  ['an index', (bytes) => (bytes[0] = 1)],
  ['native code', (bytes) => randomFillSync(bytes)],
  ['another view', (bytes) => bytes.subarray(1).fill(1)],
])('a write by %s has the line that handed the bytes out before it', (_, write) => {
  const it = holding(Buffer.alloc(16));
  digest(it.value);
  const at = (write(it.value), line());
  digest(it.value);
  expect(reason(it)).toMatch(new RegExp(`after it was handed out at .*lent.test.ts:${at}\\b`));
});

test('a method can be stubbed, patched and assigned', () => {
  const it = holding(new Date(5));
  Mega(it.value.getDay).returns(9);
  expect(it.value.getDay()).toBe(9);
  patch.scope(() => {
    patch.object(it.value, 'getTime', () => 7);
    expect(it.value.getTime()).toBe(7);
  });
  expect([it.value.getTime(), Mega(it.value.getTime).called()]).toEqual([5, true]);
  it.value.getDate = () => 3;
  expect([it.value.getDate(), Mega(it.value).written('getDate')]).toEqual([3, true]);
});

test('recording it as an argument is no event', () => {
  const it = holding(Buffer.from('a'));
  mock.fn()(it.value);
  expect(log(it)).toEqual(['get it.value']);
});

test('two spies that reach one date each record their own calls', () => {
  const date = new Date(0);
  const [a, b] = [holding(date), holding(date)];
  a.value.setTime(1);
  innerTest(() => b.value.setTime(2));
  a.value.getTime();
  expect(log(a.value)).toEqual(['call it.value.setTime', 'call it.value.getTime']);
});

test('a date that is frozen while it is lent goes on working', () => {
  const date = new Date(5);
  innerTest(() => Object.freeze(holding(date).value));
  expect(date.getTime()).toBe(5);
});

test('no check speaks for the bytes, whose use has no event', () => {
  const it = holding(Buffer.from('a'));
  expect(Mega(it.value).untouched()).toBe(true);
  digest(it.value);
  expect(() => Mega(it.value).untouched()).toThrow(/it.value was handed out.*unchanged\(\)/);
  expect(() => Mega(it.value).written(0)).toThrow(/hands it.value out as it is/);
});

test('a getter gives no Proxy, but lends what can be lent', () => {
  const why = new Error('no');
  expect(holding(AbortSignal.abort(why)).value.reason).toBe(why);
  const { headers } = holding(new Request('https://a.example/')).value;
  headers.set('a', '1');
  expect(Mega(headers.set).calledWith('a', '1')).toBe(true);
});

test('the clock that events are timed by can be lent', () => {
  const { value } = holding(performance);
  expect([value.now() > 0, Mega(value.now).calledOnce()]).toEqual([true, true]);
});

test("the runner's spyOn gives the method's double, as on any spy", () => {
  const { value } = holding(new Date(5));
  expect(vi.spyOn(value, 'getTime')).toBe(value.getTime);
});

test("jsdom puts the real node into its tree, and not a deep spy's wrapper", () => {
  const { document } = new JSDOM().window;
  const node = document.createElement('p');
  document.body.append(holding(node).value);
  expect(document.body.firstChild === node).toBe(true);
});

test('an item that differs was written', () => {
  const { value } = holding(new Float64Array(2));
  value[1] = 2;
  expect([Mega(value).written(1), Mega(value).written(1, 2)]).toEqual([true, true]);
  expect(() => Mega(value).written(0)).toThrow(/but not '?0/);
  expect(() => Mega(value).written(1, 3)).toThrow(/but not '?1/);
});

test('a key that is added to it is a touch', () => {
  const { value } = holding<any>(new Date(0));
  expect(Mega(value).untouched()).toBe(true);
  value.zone = 'UTC';
  expect(Mega(value).untouched()).toBe(false);
});
