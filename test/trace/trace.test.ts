import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Mega, mock, patch, spy, trace } from 'megaspy';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Cart } from '../support/cart.js';

/** Without what differs from run to run. */
const lines = (text) =>
  text.split('\n').map((line) => line.replace(/^ +\+[\d.]+ms {2}| +test\/\S+$| in [\d.]+ms/g, ''));

describe('the text', () => {
  test('merges doubles, nests, folds runs and aligns sites', async () => {
    const cart = spy(new Cart());
    const shop = spy({ fill: () => [1, 2, 3].forEach(() => cart.discount) }, { name: 'shop' });
    shop.fill();
    cart.items = ['tea'];
    await cart.pay(450);
    await cart.pay(-1).catch(() => {});
    const text = trace(cart, shop, cart.pay).format();
    expect(lines(text)).toEqual([
      'call  shop.fill()',
      'get     Cart.discount → 0  ×3',
      "set   Cart.items = ['tea']",
      'call  Cart.pay(450) → resolved { paid: 450 }',
      "call  Cart.pay(-1) → rejected Error('declined')",
    ]);
    expect(
      new Set(text.split('\n').map((line) => line.indexOf('test/trace/trace.test.ts:'))).size,
    ).toBe(1);
    expect(text).toMatch(/^ +\+0\.00ms .*\n(.*\n){2}.* in \d+\.\d+ms/);
    expect(trace().format()).toBe(text);
  });

  test('takes a limit, and shows stacks', () => {
    const fn = mock.fn(undefined);
    [1, 2, 3].forEach((n) => fn(n));
    expect(lines(trace(fn).format({ limit: 1 }))).toEqual([' … 2 earlier events', 'call  fn(3)']);
    expect(trace(fn).format({ stacks: true })).toMatch(
      /\n +at test\/trace\/trace.test.ts:\d+:\d+\n/,
    );
    expect(trace(mock.fn()).format()).toBe('(no events)');
  });

  test('has colour only on a terminal, and never under NO_COLOR', () => {
    spy({ a: 1 }).a;
    const timeline = trace();
    const log = patch.object(console, 'log');
    const printsColor = (isTTY, NO_COLOR) => {
      patch.assign(process.stdout, { isTTY });
      patch.assign(process.env, { NO_COLOR, FORCE_TTY: undefined });
      timeline.print();
      return log.lastCall.args[0].includes('\x1b[');
    };
    expect([
      printsColor(false, undefined),
      printsColor(true, undefined),
      printsColor(true, '1'),
    ]).toEqual([false, true, false]);
    expect(timeline.format({ color: true })).not.toContain('\x1b');
  });

  test('prints any value on one bounded line, with escapes as text', () => {
    const cyclic: any = {};
    cyclic.self = cyclic;
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    const getter = vi.fn();
    const owner = spy<any>({}, { name: '\x1b[31m' });
    for (const value of [
      cyclic,
      10n,
      Symbol('a\nb'),
      proxy,
      '\x1b[2J\u009b',
      Object.defineProperty({}, 'g', { get: getter, enumerable: true }),
      new Map([[1, new Set([2])]]),
      new Date(0),
      mock(Cart),
      Object.create(null),
    ])
      owner.v = value;
    owner['\x1b]0;'] = 'x'.repeat(1e7);
    owner.wide = Object.fromEntries(Array.from({ length: 50_000 }, (_, i) => [`k${i}`, i]));
    const text = trace(owner).format();
    expect(
      lines(text)
        .slice(0, 10)
        .map((line) => line.split(' = ')[1]),
    ).toEqual([
      '{ self: [Circular] }',
      '10n',
      'Symbol(a\\nb)',
      '[unreadable]',
      "'\\x1b[2J\\x9b'",
      '{ g: [Getter] }',
      'Map { 1 => Set { 2 } }',
      '1970-01-01T00:00:00.000Z',
      '[mock Cart]',
      '{}',
    ]);
    expect(text).not.toContain('\x1b');
    expect(lines(text).map((line) => line.length < 160)).toEqual(Array(12).fill(true));
    expect(trace(owner).toHTML().length).toBeLessThan(100_000);
    expect(getter).not.toHaveBeenCalled();
  });
});

test('filter keeps events by kind, key, file or predicate', () => {
  const cart = spy.inPlace(new Cart());
  cart.add('tea');
  cart.discount = 1;
  const keys = (by) =>
    trace(cart)
      .filter(by)
      .events.map((event) => event.key);
  expect(keys({ kind: 'set' })).toEqual(['discount']);
  expect(keys({ key: 'add', kind: 'call' })).toEqual(['add']);
  expect(keys({ file: 'support/cart.ts' })).toEqual(['items']);
  expect(keys({ file: /trace\.test/g })).toEqual(['add', 'items', 'discount']);
  expect(keys((event) => event.parent !== undefined && cart.discount === 1)).toEqual(['items']);
  expect(Mega(cart).read('discount')).toBe(false);
  expect(() => keys({ kind: 'write' })).toThrow(/one of get, set/);
  expect(() => trace({})).toThrow(/trace\(\) needs a double/);
});

test('the Chrome trace has overlapping async calls as async events', async () => {
  const cart = spy(new Cart());
  await Promise.all([cart.pay(1), cart.pay(2)]);
  cart.add('tea').discount;
  const events: any[] = trace(cart).toChromeTrace().traceEvents;
  expect(events.map((event) => event.ph).join('')).toBe('MMbbeeXi');
  const [, , first, second, firstEnd, , complete] = events;
  expect(firstEnd).toMatchObject({
    id: first.id,
    cat: first.cat,
    name: 'Cart.pay',
    pid: 1,
    tid: 1,
  });
  expect(second.id).not.toBe(first.id);
  expect(complete.dur).toBeCloseTo(Mega(cart.add).lastCall.duration * 1000, 2);
});

test('save picks the format by extension, and explains what it cannot do', () => {
  const folder = mkdtempSync(join(tmpdir(), 'megaspy-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  spy<any>({}).a = '</script><!-- $& ';
  const saved = (name) => (
    trace().save(join(folder, name)),
    readFileSync(join(folder, name), 'utf8')
  );
  expect(saved('new/a.txt')).toBe(`${trace().format()}\n`);
  expect(JSON.parse(saved('a.json')).traceEvents).toHaveLength(3);
  expect(saved('a.HTML').match(/<\/script>|<!--/g)).toEqual(['</script>', '</script>']);
  expect(() => saved('a.pdf')).toThrow(/End the path with .html/);
  expect(() => saved('a.json/b.txt')).toThrow(/Could not save the trace to .*Choose a folder/);
});
