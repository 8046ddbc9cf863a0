import type { Request, Response } from 'express';
import type { Knex } from 'knex';
import { Mega, mock } from 'megaspy';
import { Pool, type QueryResult } from 'pg';
import { expect, test } from 'vitest';
import { countOrders, showOrder } from './orders';

const req = mock.deep<Request<{ id: string }>>({ params: { id: '7' }, headers: { host: 'tea' } });
// Whatever is not stubbed returns the mock itself, so chains stay on it.
const res = mock<Response>({}, { unstubbed: 'this' });
const query = mock<Knex.QueryBuilder>({}, { unstubbed: 'this' });
const db = mock.fn<Knex>(() => query);

test('shows an order', async () => {
  Mega(query.first).resolves({ id: 7, cents: 450 });

  await showOrder(db)(req, res);

  expect(Mega(db).calledOnceWith('orders')).toBe(true);
  expect(Mega(query.where).calledWith('id', 7)).toBe(true);
  expect(Mega(res.json).calledOnceWith({ id: 7, cents: 450 })).toBe(true);
});

test('answers 404 where there is none', async () => {
  Mega(query.first).resolves(undefined);

  await showOrder(db)(req, res);

  Mega(res.status).verify(404).once();
  Mega(res.json).verify({ error: 'No such order' }).once();
  Mega(res).verifyNoOtherCalls();
});

test('counts through pg', async () => {
  const pool = mock(Pool);
  Mega(pool.query).resolves(mock<QueryResult>({ rowCount: 3 }));

  expect(await countOrders(pool, 1)).toBe(3);
  expect(Mega(pool.query).calledOnceWith('select id from orders where id > $1', [1])).toBe(true);
});
