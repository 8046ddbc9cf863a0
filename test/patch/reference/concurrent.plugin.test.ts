import { readFileSync } from 'node:fs';
import { cwd } from 'node:process';
import { setTimeout as sleep } from 'node:timers/promises';
import { Mega, mock, patch, trace } from 'megaspy';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { loadAll, loadJson } from './app/loaders.js';
import { where } from './app/platform.js';
import { readEveryWay, useLedgers } from './app/shop.js';
import { config, Ledger, ledger, limits, MAX_RETRIES, tax, total } from './app/tax.js';

const shared = mock<any>();
const realTax = Object.freeze({ tax });

// More tests than Vitest runs at once, so that some wait in its queue.
describe.concurrent('concurrent tests', () => {
  let running = 0;
  let most = 0;
  afterAll(() => expect([most > 1, tax === realTax.tax]).toEqual([true, true]));

  test.for([1, 2, 3, 4, 5, 6, 7, 8])('%i sees only its own', async (n, { expect }) => {
    most = Math.max(most, ++running);
    patch(tax, n);
    patch(loadJson, `${n}`);
    patch(readFileSync, `${n}`);
    patch(config.currency, `${n}`);
    if (n % 2) Mega(patch(Ledger).instance.add).returns(-n);
    else patch.spy(ledger);
    Mega(shared.get).returns(n);
    shared.written = n;
    expect(Mega(shared.get).calledWith(n)).toBe(false);
    await sleep((n * 7) % 11);

    expect([total(100), loadAll()[3], limits()[2], shared.get(), shared.written]).toEqual([
      90 + n,
      `${n}`,
      `${n}`,
      n,
      n,
    ]);
    expect(await readEveryWay('missing')).toEqual(Array(4).fill(`${n}`));
    expect(useLedgers()[0]).toBe(n % 2 ? -n : 1);
    await sleep(n);

    expect([Mega(tax).callCount, Mega(shared.get).callCount, patch.active.length]).toEqual([
      1, 1, 5,
    ]);
    expect(tax).toHaveBeenCalledExactlyOnceWith(100);
    expect(trace().filter({ kind: 'set' }).events).toMatchObject([{ value: n }]);
    expect(Mega.lastAssertionError.message).toContain(`mock.get(${n})`);
    running--;
  });

  test('one that patches nothing sees the originals', async ({ expect }) => {
    for (let i = 0; i < 5; i++) {
      expect([total(100), loadAll()[0], config.currency]).toEqual([110, 'real', 'EUR']);
      await sleep(2);
    }
  });

  test('what cannot be kept apart throws', ({ expect }) => {
    expect(() => patch(MAX_RETRIES, 0)).toThrow(
      /MAX_RETRIES in a concurrent test.*concurrent: false/,
    );
    expect(() => patch(process.env.TZ, 'UTC')).toThrow(/process.env.TZ in a concurrent test/);
    expect(() => patch.remove(config, 'currency')).toThrow(/in a concurrent test/);
    expect([limits(), patch.active]).toEqual([[3, 3, 'EUR'], []]);
  });
});

describe("a package's export that one concurrent test patches", () => {
  let step = 0;
  const reach = async (wanted) => {
    while (step < wanted) await sleep(1);
  };

  test.concurrent(
    'stays patched for it after another has used the original',
    async ({ expect }) => {
      patch(cwd, 'patched');
      step = 1;
      await reach(2);
      expect(where()[0]).toBe('patched');
    },
  );

  test.concurrent('is the original for the other', async ({ expect }) => {
    await reach(1);
    const [seen] = where();
    step = 2;
    expect(seen).not.toBe('patched');
  });
});

describe.concurrent.for([1, 2])('concurrent suite %i', (n) => {
  beforeAll(() => void patch(tax, n));

  test("sees its own beforeAll's patch", async ({ expect }) => {
    await sleep(3 * n);
    expect(total(100)).toBe(90 + n);
  });
});
