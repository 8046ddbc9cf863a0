import knex from 'knex';
import { Mega, mock } from 'megaspy';
import { expect, test } from 'vitest';

// With no connection, it only builds queries.
const sql = knex({ client: 'pg' });

test('a mock is a row of conditions to Knex, and no raw query', () => {
  const query = sql('users').where(mock<any>({ id: 7 }));
  expect(query.toString()).toBe('select * from "users" where "id" = 7');
});

test('a mock is bound as its JSON', () => {
  const query = sql.raw('select ?', [mock<any>({ id: 7 })]);
  expect(query.toString()).toBe('select {"id":7}');
});

test('a conversion that the test has stubbed is used', () => {
  const value = mock<any>();
  Mega(value.toPostgres).returns('stubbed');
  expect(sql.raw('select ?', [value]).toString()).toBe("select 'stubbed'");
});

test('a mock among the bindings is no query of its own', () => {
  const user = mock<any>({ id: 7 });
  sql('users').where('owner', user).toSQL();
  expect(Mega(user).touched('toSQL')).toBe(false);
});
