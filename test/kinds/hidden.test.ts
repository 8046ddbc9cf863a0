/* eslint-disable no-unused-private-class-members -- megaspy is what reads them. */
import { EventEmitter } from 'node:events';
import { openAsBlob } from 'node:fs';
import { createRequire } from 'node:module';
import { Writable } from 'node:stream';
import { JSDOM } from 'jsdom';
import { arg, Mega, mock, spy } from 'megaspy';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { host } from '../../src/host/index.js';
import { argumentDifferences } from '../../src/values/difference.js';
import { matches } from '../../src/values/equality.js';
import { valueText } from '../../src/values/print.js';

const require = createRequire(import.meta.url);
afterEach(() => vi.restoreAllMocks());

function sent(...args: unknown[]) {
  const send = mock.fn();
  send(...args);
  return Mega(send);
}
const told = (double) => Mega(double).changes.map((it) => [it.path, it.before, it.after]);
const counting = (Base: any = Object): any =>
  class Counter extends Base {
    #count = 0;
    add() {
      this.#count++;
      return this;
    }
  };

describe('#private fields', () => {
  const Counter = counting();

  test.each([Object, Map, Set, Array, Date, Error, EventEmitter, EventTarget])(
    'of a subclass of %o are compared and seen to change',
    (Base) => {
      const Type = counting(Base);
      const make = () => (Base === Date ? new Type(0) : new Type());
      expect(matches(make().add(), make().add())).toBe(true);
      expect(matches(make(), make().add())).toBe(false);
      const counter = spy(make(), { name: 'Counter' });
      expect(Mega(counter).unchanged()).toBe(true);
      counter.add();
      expect(told(counter)).toEqual([['Counter.#count', 0, 1]]);
    },
  );

  test('of a stream are seen to change', () => {
    const counter = spy(new (counting(Writable))(), { name: 'sink' });
    counter.add();
    expect(told(counter)).toEqual([['sink.#count', 0, 1]]);
  });

  test('are printed and named as they are written, unlike a key that only looks so', () => {
    expect(valueText([new Counter(), { '#text': 1 }])).toBe(
      `[Counter { #count: 0 }, { '#text': 1 }]`,
    );
    expect(argumentDifferences([new Counter()], [new Counter().add()])).toEqual([
      { path: 'argument 1.#count', wanted: '0', actual: '1' },
    ]);
  });

  test('are changed by the call that did it', () => {
    const counter = spy(new Counter());
    counter.add();
    counter.toString();
    expect(Mega(counter).changes[0].event).toBe(Mega(counter.add).calls[0]);
    expect(Mega(counter).changed('#count')).toBe(true);
  });

  test('are matched as they were at the call', () => {
    const counter = new Counter();
    const send = sent(counter);
    counter.add();
    const wanted = [new Counter(), counter, new Counter().add()];
    expect(wanted.map((each) => send.calledWith(each))).toEqual([true, true, false]);
  });

  test('are read behind a proxy', () => {
    const [one, two] = [new Counter(), new Counter().add()].map((it) => new Proxy(it, {}));
    expect([matches(one, two), matches(one, new Counter())]).toEqual([false, true]);
  });

  test('are not asked of a plain object that names what the instance shows', () => {
    const send = sent(Object.assign(new Counter(), { id: 1 }));
    expect(send.calledWith({ id: 1 })).toBe(true);
    expect(sent(new Counter()).calledWith({})).toBe(false);
  });

  test('do not include methods and accessors, and no getter runs', () => {
    const ran = vi.fn();
    class Failure extends Error {
      #codes = [NaN, -0, 1n, undefined];
      #method() {}
      get #getter() {
        return ran(this.#method, this.#codes);
      }
      get name() {
        return ran(this.#getter);
      }
    }
    expect(valueText(new Failure())).toBe('Failure() { #codes: [NaN, -0, 1n, undefined] }');
    expect(ran).not.toHaveBeenCalled();
  });

  test('of one name in a class and its base are told apart', () => {
    expect(valueText(new (counting(Counter))().add())).toBe('Counter { #count: 0, #count (2): 1 }');
  });

  test('are absent from an object that only has the prototype', () => {
    const values = [new Counter(), Object.create(Counter.prototype), new Counter().add()];
    expect(valueText(values)).toBe('[Counter { #count: 0 }, Counter {}, Counter { #count: 1 }]');
  });

  test('of a class itself are seen to change', () => {
    class Ids {
      static #next = 1;
      static take() {
        return Ids.#next++;
      }
    }
    const ids = spy(Ids);
    ids.take();
    expect(told(ids)).toEqual([['Ids.#next', 1, 2]]);
  });

  test('are read with no promise of the program run', async () => {
    const ran = vi.fn();
    const pending = Promise.resolve().then(ran);
    valueText(
      new (class {
        #fresh = ran;
      })(),
    );
    expect(ran).not.toHaveBeenCalled();
    await pending;
  });

  const SOURCE = `class Counter { add() { this.#my_count += this.#step(); return this; }
    #my_count = 0; #step() { return 1; } get #twice() { return 2; } }`;
  test.each(
    Object.entries({
      tsc: () => require('typescript').transpile(SOURCE, { target: 'es2020' }),
      esbuild: () => require('esbuild').transformSync(SOURCE, { target: 'es2020' }).code,
      Babel: () =>
        require('@babel/core').transformSync(SOURCE, {
          configFile: false,
          presets: [['@babel/preset-env', { targets: 'ie 11' }]],
        }).code,
      'a compiler that boxes them': () => `var _my_count = new WeakMap();
        const init = (self, map, box) => map.set(self, box);
        class Counter {
          add() { _my_count.get(this).value++; return this; }
          constructor() { init(this, _my_count, { writable: true, value: 0 }); }
        }`,
    }),
  )('are read where %s made WeakMaps of them', { timeout: 30_000 }, (_, compile) => {
    const Compiled = new Function(`${compile()}; return Counter`)();
    const counter = spy(new Compiled());
    counter.add();
    expect(told(counter)).toEqual([['Counter.#my_count', 0, 1]]);
    expect(valueText(counter)).toBe('Counter { #my_count: 1 }');
  });

  test('make a check throw where they cannot be read, unless something else decides it', () => {
    vi.spyOn(host, 'privateFields').mockReturnValue(undefined);
    const counter = new Counter();
    const send = sent(counter, 1);
    expect(() => send.calledWith(new Counter(), 1)).toThrow(/#private fields .*arg\.same\(\)/);
    expect([send.calledWith(counter, 1), send.calledWith(new Counter(), 2)]).toEqual([true, false]);
    const holder = spy({ counter, n: 1 });
    expect(() => Mega(holder).unchanged()).toThrow('is as it was in all that can be read');
    expect(() => Mega(holder).changed()).toThrow('is as it was in all that can be read');
    expect(Mega(spy({ n: 1 })).unchanged()).toBe(true);
    holder.n = 2;
    expect(Mega(holder).unchanged()).toBe(false);
  });
});

describe('bodies', () => {
  const bytes = (text: string) => new TextEncoder().encode(text);
  const post = (body) => new Request('http://shop.test/', { method: 'POST', body });
  const streamed = () => new Response(new Blob(['a']).stream());
  const { window } = new JSDOM();

  test.each(
    Object.entries({
      'a response of text': (text) => new Response(text),
      'a response of bytes': (text) => new Response(bytes(text)),
      'a response of a blob': (text) => new Response(new Blob([text])),
      'a clone': (text) => new Response(text).clone(),
      'a request': post,
      'a blob of several parts': (text) => new Blob(['', bytes(text), new Blob([])]),
      'a slice': (text) => new Blob(['x', text]).slice(1),
      'a file': (text) => new File([text], 'a.txt'),
      "jsdom's file": (text) => new window.File([text], 'a.txt'),
    }),
  )('%s is compared and shown by its body, which is not used up', async (_, make) => {
    const value = make('a');
    const send = sent(value);
    expect([send.calledWith(make('a')), send.calledWith(make('b'))]).toEqual([true, false]);
    expect(argumentDifferences([make('b')], [value])).toEqual([
      { path: 'argument 1.body', wanted: `'b'`, actual: `'a'` },
    ]);
    expect(valueText(value)).toContain(`{ body: 'a', `);
    if (value.text) expect(await value.text()).toBe('a');
    expect(send.calledWith(make('a'))).toBe(true);
  });

  test('bytes that are no text are compared as bytes', () => {
    const blob = (byte) => new Blob([new Uint8Array([byte])]);
    expect([matches(blob(254), blob(254)), matches(blob(254), blob(255))]).toEqual([true, false]);
  });

  test('one that cannot be read makes a check or a stub throw', async () => {
    const remedy = /cannot be read at once.*await .*\.text\(\)/;
    expect(() => sent(streamed()).calledWith(streamed())).toThrow(remedy);
    expect(() => sent(new Set([streamed()])).calledOnceWith(new Set([streamed()]))).toThrow(remedy);
    const [file, twin] = await Promise.all([1, 2].map(() => openAsBlob('package.json')));
    expect(() => matches(file, twin)).toThrow(remedy);
    const large = () => new Blob([new Uint8Array(9 * 2 ** 20)]);
    expect(() => matches(large(), large())).toThrow('more than 8 MiB');
    const handle = mock.fn();
    Mega(handle).when(streamed()).returns(1);
    expect(() => handle(streamed())).toThrow(remedy);
    Mega(handle).clear();
  });

  test('one that cannot be read is no obstacle where something else decides', () => {
    const [send, response] = [mock.fn(), streamed()];
    send(streamed(), 1);
    send(response, 1);
    expect(Mega(send).calledWith(response, 1)).toBe(true);
    expect(Mega(send).calledWith(arg.same(response), 1)).toBe(true);
    expect(Mega(send).calledWith(streamed(), 2)).toBe(false);
    expect(Mega.lastAssertionError.message).toContain('body: [unread]');
    expect(Mega(send).calledWith(new Response(null), 1)).toBe(false);
  });
});
