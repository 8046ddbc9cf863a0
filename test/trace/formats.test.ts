import { mock, patch, spy, trace } from 'megaspy';
import { describe, expect, test } from 'vitest';
import { chromeTrace } from '../../src/trace/chrome.js';
import { timelineText } from '../../src/trace/text.js';
import { entry, subject } from '../support/entries.js';

const it = subject();
const text = (entries, options = {}) => timelineText({ entries, dropped: 0 }, options);
const waited = { extras: { promise: Promise.resolve() }, status: 'resolved', result: 1 };

describe('the text', () => {
  test('has aligned columns, which one long line does not widen', () => {
    const entries = [
      entry(it, 'get', 'a', { time: 5, at: ['a.js:1:2'] }),
      entry(it, 'delete', 'longer', { time: 17.5, at: ['a.js:3:4'] }),
      entry(it, 'call', 'k'.repeat(76), { time: 18, at: ['a.js:5:6'] }),
      entry(it, 'call', 'pay', { time: 19, duration: 2, ...waited }),
    ];
    expect(text(entries)).toMatchInlineSnapshot(`
      "  +0.00ms  get     it.a → 0                         a.js:1:2
       +12.50ms  delete  it.longer                        a.js:3:4
       +13.00ms  call    it.kkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkk()   a.js:5:6
       +14.00ms  call    it.pay() → resolved 1 in 2.0ms"
    `);
  });

  test('puts each stack under its event', () => {
    const read = entry(it, 'get', 'a', { at: ['run a.js:1:2', 'b.js:3:4'] });
    expect(text([read], { stacks: true })).toMatchInlineSnapshot(`
      " +0.00ms  get   it.a → 0   a.js:1:2
                        at run (a.js:1:2)
                        at b.js:3:4"
    `);
  });

  test('has a colour for each kind, and red for an error', () => {
    patch.assign(process.env, { NO_COLOR: undefined });
    const entries = ['get', 'set', 'define', 'delete', 'call', 'new', 'has', 'keys'].map((kind) =>
      entry(it, kind, 'a'),
    );
    entries.push(entry(it, 'call', 'a', { status: 'threw', result: 1, at: ['a.js:1:2'] }));
    const colored = timelineText({ entries, dropped: 1 }, { color: true });
    expect(colored.replaceAll('\x1b', '')).toMatchInlineSnapshot(`
      "[2m +0.00ms[0m  [36mget   [0m  it.a → 0
      [2m +0.00ms[0m  [33mset   [0m  it.a = 0
      [2m +0.00ms[0m  [33mdefine[0m  it.a = 0
      [2m +0.00ms[0m  [31mdelete[0m  it.a
      [2m +0.00ms[0m  [32mcall  [0m  it.a()
      [2m +0.00ms[0m  [35mnew   [0m  it.a()
      [2m +0.00ms[0m  [34mhas   [0m  it.a → undefined
      [2m +0.00ms[0m  [34mkeys  [0m  it.a
      [2m +0.00ms[0m  [32mcall  [0m  it.a()[31m → threw 1[0m   [2ma.js:1:2[0m
      [2m … 1 more event came after maxEvents and was not kept[0m"
    `);
  });

  test.each([
    ['kind', { kind: 'define' }],
    ['double', { subject: subject() }],
    ['value', { value: 1 }],
    ['outcome', { status: 'threw' }],
    ['site', { at: ['b.js:1:1'] }],
  ])('folds equal events, but not those of another %s', (_, other) => {
    const write = (fields = {}) => entry(it, 'set', 'a', { at: ['a.js:1:1'], ...fields });
    expect(text([write(), write(), write(other)])).toMatch(/^.* {2}×2 .*\n[^×\n]*$/);
  });

  test('folds events with other callers only while stacks are hidden', () => {
    const entries = ['b', 'c'].map((file) =>
      entry(it, 'get', 'a', { at: ['a.js:1:1', `${file}.js:1:1`] }),
    );
    expect(text(entries)).toContain('×2');
    expect(text(entries, { stacks: true })).not.toContain('×');
  });

  test('gives no one duration to folded calls', () => {
    const pay = () => entry(it, 'call', undefined, waited);
    expect(text([pay(), pay()])).toBe(' +0.00ms  call  it() → resolved 1  ×2');
  });

  test('does not fold a call that has events inside it', () => {
    const [first, second] = [entry(it, 'call', undefined), entry(it, 'call', undefined)];
    const lines = text([first, second, entry(it, 'get', 'a', { parent: second.seq })]).split('\n');
    expect(lines.map((line) => line.slice(16))).toEqual(['it()', 'it()', '  it.a → 0']);
  });

  test('indents twelve levels at most', () => {
    const entries = [];
    for (let i = 0; i < 14; i++)
      entries.push(entry(it, 'call', 'f', { parent: entries.at(-1)?.seq }));
    const indents = text(entries)
      .split('\n')
      .map((line) => line.indexOf('it.f') - 16);
    expect(indents.slice(-3)).toEqual([22, 24, 24]);
  });

  test('cuts a value at sixty characters', () => {
    expect(text([entry(it, 'get', 'a', { value: 'x'.repeat(100) })])).toMatch(/'x{55,60}…/);
  });
});

describe('the Chrome trace', () => {
  test('has instants, spans and async pairs, in microseconds and in order', () => {
    const entries = [
      entry(it, 'call', 'pay', { seq: 26, time: 10, duration: 2, ...waited }),
      entry(it, 'get', 'a', { time: 10.0014, at: ['a.js:1:2'] }),
      entry(it, 'call', 'add', { time: 11, duration: 0.25 }),
    ];
    const { traceEvents } = chromeTrace({ entries, dropped: 0 });
    expect(traceEvents.map((event) => JSON.stringify(event)).join('\n')).toMatchInlineSnapshot(`
      "{"name":"process_name","ph":"M","pid":1,"tid":1,"ts":0,"args":{"name":"megaspy"}}
      {"name":"thread_name","ph":"M","pid":1,"tid":1,"ts":0,"args":{"name":"test"}}
      {"name":"it.pay","cat":"call","pid":1,"tid":1,"ph":"b","id":"0x1a","ts":0,"args":{"event":"it.pay()","result":"resolved 1","site":""}}
      {"name":"it.a","cat":"get","pid":1,"tid":1,"ph":"i","s":"t","ts":1.4,"args":{"event":"it.a","result":"0","site":"a.js:1:2"}}
      {"name":"it.add","cat":"call","pid":1,"tid":1,"ph":"X","ts":1000,"dur":250,"args":{"event":"it.add()","result":"","site":""}}
      {"name":"it.pay","cat":"call","pid":1,"tid":1,"ph":"e","id":"0x1a","ts":2000}"
    `);
  });

  test('draws a running call up to now', () => {
    const time = performance.now() - 1000;
    const running = entry(it, 'call', 'f', { time, duration: undefined, status: 'running' });
    const { dur } = chromeTrace({ entries: [running], dropped: 0 }).traceEvents[2];
    expect(dur).toBeGreaterThanOrEqual(1e6);
    expect(dur).toBeLessThanOrEqual((performance.now() - time) * 1000);
  });

  test('says how many events were not kept', () => {
    expect(chromeTrace({ entries: [], dropped: 3 }).traceEvents[1].args).toEqual({
      name: 'test (3 events not kept)',
    });
  });
});

describe('a trace', () => {
  test('is filtered by an index given as a number', () => {
    const list = spy([1, 2]);
    [list[0], list[1]];
    expect(
      trace()
        .filter({ key: 1 as any })
        .events.map(({ key }) => key),
    ).toEqual(['1']);
  });

  test('is printed with its options', () => {
    const fn = mock.fn();
    [fn(), fn()];
    const timeline = trace(fn);
    const log = patch.object(console, 'log');
    timeline.print({ limit: 0 });
    expect(log.lastCall.args[0]).toContain(' … 2 earlier events');
  });

  test.each([
    [(it) => it.filter(), 'filter()'],
    [(it) => it.filter({ key: {} }), 'a string, a number or a symbol'],
    [(it) => it.filter({ file: 1 }), 'a string or a RegExp'],
    [(it) => it.format({ limit: -1 }), 'format()'],
    [(it) => it.print({ color: true }), 'print()'],
    [(it) => it.save(1), 'The path of save()'],
    [(it) => it.save('html'), `Cannot tell which format 'html' should have.`],
  ])('refuses %s', (misuse, message) => {
    expect(() => misuse(trace())).toThrow(message);
  });
});
