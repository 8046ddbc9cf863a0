import { arg, Mega, spy } from 'megaspy';
import { expect, test } from 'vitest';
import { createServices } from './shop/services.js';
import { openShop } from './shop/shop.js';

test('a spy on a real cache still caches', async () => {
  const services = createServices();
  const cache = spy(services.cache);
  const shop = openShop({ ...services, cache });

  expect([await shop.priceOf('tea'), await shop.priceOf('tea')]).toEqual([450, 450]);

  expect(Mega(cache.get).calls.map((call) => call.outcome)).toEqual([
    { kind: 'returned', value: undefined },
    { kind: 'returned', value: 450 },
  ]);
  expect(services.cache.get('tea')).toBe(450);
});

test('the record names the line that changes the shared URL', async () => {
  const services = createServices();
  const api = spy(services.api);

  await openShop({ ...services, api }).priceOf('tea');

  expect(Mega(api).onlyTouched('href')).toBe(false);
  expect(Mega(api).writes('pathname')[0].site).toMatchObject({
    file: expect.stringMatching(/analytics\.ts$/),
    line: 7,
    functionName: expect.stringContaining('sendBeacon'),
  });
});

test('questions about calls get booleans', async () => {
  const services = createServices();
  const events = spy(services.events);

  await openShop({ ...services, events }).priceOf('tea');

  expect(Mega(events.on).calledOnceWith('quoted', arg.any(Function))).toBe(true);
  expect(Mega(events.on).calledBefore(events.emit)).toBe(true);
  expect(Mega(events.emit).calledWith('quoted', 'coffee')).toBe(false);
});
