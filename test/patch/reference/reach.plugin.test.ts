import { exec } from 'node:child_process';
import { EOL, hostname, tmpdir } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { Mega, mock, patch } from 'megaspy';
import pg, { Pool } from 'pg';
import { beforeEach, describe, expect, test } from 'vitest';
import { computed, reactive, ref } from 'vue';
import * as app from './app/derived.js';
import { add, addOne, api, built, CarFerry, client, Ferry, flagship, run } from './app/derived.js';

beforeEach(() => void (built.length = 0));

describe('a function made from the patched one', () => {
  test('by promisify', async () => {
    const handle = patch(exec, ((_, done) => done(null, 'fake', '')) as any);
    expect([await run('echo real'), handle.callCount]).toEqual([{ stdout: 'fake', stderr: '' }, 1]);
    handle.stop();
    const spied = patch.spy(exec);
    expect([(await run('echo real')).stdout, spied.callCount]).toEqual(['real\n', 1]);
  });

  test('by bind, and by both from a property', async () => {
    patch(add, (a, b) => a - b);
    const handle = patch(client.get, (done) => done(null, 'fake'));
    expect([addOne(3), await api.get(), handle.lastCall.thisArg]).toEqual([-2, 'fake', client]);
    patch.stopAll();
    expect([addOne(3), await api.get()]).toEqual([4, 'real']);
  });
});

test('a spy on what is patched watches the patch, and then what is beneath it', () => {
  const owner = { get: () => 'real' };
  const fakes = [patch(add, 0), patch(owner.get, 'fake')];
  const spies = [patch.spy(add), patch.spy(owner.get)];
  expect([add(1, 2), owner.get()]).toEqual([0, 'fake']);
  for (const fake of fakes) fake.stop();
  expect([add(1, 2), owner.get()]).toEqual([3, 'real']);
  expect([...fakes, ...spies].map((each) => each.callCount)).toEqual([1, 1, 2, 2]);
});

test('a package whose default export is an instance, under either of its names', () => {
  for (const start of [() => patch(Pool), () => patch(pg.Pool)]) {
    const handle = start();
    expect(app.makePools()).toEqual([handle.instance, handle.instance]);
    handle.stop();
  }
});

describe('a namespace under another name', () => {
  const real = app.system();

  test('keeps each patch until that one stops', () => {
    const handles = [patch(hostname, 'host'), patch(tmpdir, 'tmp'), patch(EOL, '|')];
    handles[0].stop();
    expect(app.system()).toEqual([real[0], 'tmp', real[0], 'tmp', '|']);
    patch.stopAll();
    expect(app.system()).toEqual(real);
  });

  test.concurrent.for([1, 2, 3])('also in concurrent test %i', async (n, { expect }) => {
    patch(hostname, `${n}`);
    await sleep(5 * n);
    expect(app.system()).toEqual([`${n}`, real[1], `${n}`, real[1], real[4]]);
  });
});

describe('a class', () => {
  test('is replaced as the parent of its subclasses', () => {
    const handle = patch(Ferry);
    Mega(handle.instance.horn).returns('fake');
    expect([new CarFerry().horn(), flagship.horn(), built, handle.callCount]).toEqual([
      'car fake',
      'car real',
      [],
      1,
    ]);
    handle.stop();
    expect([new CarFerry().horn(), built]).toEqual(['car real', ['ferry']]);
    expect(Object.getPrototypeOf(CarFerry.prototype)).toBe(Ferry.prototype);
  });

  test('also by another class', () => {
    patch(
      Ferry,
      class {
        horn() {
          return 'other';
        }
      },
    );
    expect([new CarFerry().horn(), built]).toEqual(['car other', []]);
  });

  test('also by one of its own subclasses', () => {
    patch(Ferry, CarFerry);
    expect([new Ferry().horn(), built]).toEqual(['car real', ['ferry']]);
  });

  test('and its method can be patched in either order', () => {
    patch(Ferry);
    const horn = patch(Ferry.prototype.horn, 'hush');
    expect(new Ferry().horn()).toBe('hush');
    patch.stopAll();
    horn.start();
    patch(Ferry);
    expect(new Ferry().horn()).toBe('hush');
  });

  test('gives the instance that it was told to, and can still be mocked', () => {
    const spare = new Ferry();
    expect(patch(Ferry).returns(spare).instance).toBe(spare);
    const other = mock(Ferry);
    expect([other instanceof Ferry, Mega(other.horn).called(), String(other)]).toEqual([
      true,
      false,
      '[mock Ferry]',
    ]);
  });

  test.concurrent.for([0, 1])('is a parent for concurrent test %i alone', async (n, { expect }) => {
    if (n) Mega(patch(Ferry).instance.horn).returns('fake');
    await sleep(5 + 5 * n);
    expect(new CarFerry().horn()).toBe(n ? 'car fake' : 'car real');
  });
});

test("a member of a getter's new object is refused, with advice that works", () => {
  const db = {
    get migrate() {
      return { latest: () => 'real' };
    },
  };
  expect(() => patch(db.migrate.latest)).toThrow(/new object each time.*Use patch\(db.migrate\)/);
  patch(db.migrate);
  Mega(db.migrate.latest).returns('fake');
  expect(db.migrate.latest()).toBe('fake');
});

test('what Vue computes from a patched value follows it', () => {
  const [state, rate] = [reactive({ count: 1, inner: ref(1) }), ref(1)];
  const sum = computed(() => state.count + state.inner + rate.value);
  expect(sum.value).toBe(3);
  patch(state.count, 10);
  expect(sum.value).toBe(12);
  patch(state.inner, 100);
  patch(rate.value, 1000);
  expect(sum.value).toBe(1110);
  patch.stopAll();
  expect(sum.value).toBe(3);
});
