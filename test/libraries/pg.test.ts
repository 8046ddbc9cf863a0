import pg from 'pg';
import { prepareValue } from 'pg/lib/utils.js';
import { Mega, mock } from 'megaspy';
import { expect, test } from 'vitest';

test('pg sends a mock as its JSON', () => {
  expect(prepareValue(mock({ id: 7 }))).toBe('{"id":7}');
});

test("a mock of a query's config is no cursor", () => {
  const config = mock<any>({ text: 'select 1', callback: undefined, query_timeout: 0 });
  // A client that has not connected only queues the query.
  expect(new pg.Client().query(config)).toBeInstanceOf(Promise);
  expect(Mega(config).touched('submit')).toBe(false);
});
