import { LRUCache } from 'lru-cache';
import { Mega, mock, spy } from 'megaspy';
import { expect, test } from 'vitest';

const filled = () => new LRUCache({ max: 5, ttl: 60_000 }).set('a', 1).set('b', 2);

test('a read of a cache is no change, and a write is told by its key', () => {
  const cache = spy(filled(), { name: 'cache' });
  cache.get('a');
  expect(Mega(cache).unchanged()).toBe(true);
  cache.set('b', 3);
  expect(Mega(cache).changes).toMatchObject([{ path: `cache.get('b')`, before: 2, after: 3 }]);
});

test('caches with the same entries are equal, whenever those were set', () => {
  const send = mock.fn();
  send(filled());
  expect(Mega(send).calledWith(filled())).toBe(true);
  expect(Mega(send).calledWith(filled().set('c', 3))).toBe(false);
});
