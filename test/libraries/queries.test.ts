// test/types/types.built.test.ts compiles this file too, so it has no casts.
import { eq } from 'drizzle-orm';
import type { NodePgDatabase } from 'drizzle-orm/node-postgres';
import { integer, PgDatabase, pgTable, text } from 'drizzle-orm/pg-core';
import type { Knex } from 'knex';
import { Mega, mock, patch } from 'megaspy';
import mongoose from 'mongoose';
import { describe, expect, test } from 'vitest';

const ada = { id: 1, name: 'Ada' };

describe('Drizzle', () => {
  const users = pgTable('users', { id: integer().primaryKey(), name: text().notNull() });
  type Db = NodePgDatabase<{ users: typeof users }>;

  test('a select', async () => {
    const db = mock<Db>();
    Mega(db.select().from(users)).resolves([ada]);
    Mega(db).clear();

    expect(await db.select().from(users).where(eq(users.id, 1)).limit(1)).toEqual([ada]);
    Mega(db.select).verify().once();
    Mega(db.select().from(users).where).verify(eq(users.id, 1)).once();
    // @ts-expect-error A row has a name.
    Mega(db.select().from(users)).resolves([{ id: 1 }]);
  });

  test('an insert, and a relational query', async () => {
    const db = mock<Db>();
    Mega(db.insert(users).values(ada).returning())
      .once()
      .rejects(new Error('taken'))
      .resolves([ada]);
    Mega(db.query.users.findFirst()).resolves(ada);

    const insert = async () => db.insert(users).values(ada).returning();
    await expect(insert()).rejects.toThrow('taken');
    expect([await insert(), await db.query.users.findFirst()]).toEqual([[ada], ada]);
  });

  test('a mock of its class', async () => {
    const db = mock<Db>(PgDatabase, {}, { open: true });
    Mega(db.select().from(users)).resolves([ada]);
    expect([db instanceof PgDatabase, await db.select().from(users).execute()]).toEqual([
      true,
      [ada],
    ]);
  });
});

describe('Knex', () => {
  test('a chain, and a link with its own answer', async () => {
    const sql = mock.fn<Knex>();
    const users = () => sql<typeof ada>('users');
    Mega(users()).resolves([ada]);
    Mega(users().where('id', 1).first()).resolves(ada);

    expect(await users().whereIn('id', [1]).orderBy('name')).toEqual([ada]);
    expect(await users().where('id', 1).first()).toBe(ada);
    // @ts-expect-error It gives a list.
    Mega(users()).resolves(ada);
  });

  test('a builder for each table', async () => {
    const [sql, users] = [mock.fn<Knex>(), mock<Knex.QueryBuilder>()];
    Mega(users).resolves([ada]);
    Mega(sql).when('users').returns(users);
    expect(
      await sql('users')
        .select('id')
        .catch(() => []),
    ).toEqual([ada]);
  });
});

describe('mongoose', () => {
  const User = mongoose.model('User', new mongoose.Schema({ name: String }));

  test("a model's query, awaited or executed", async () => {
    const document = new User({ name: 'Ada' });
    patch.object(User, 'find');
    Mega(User.find()).resolves([document]);

    expect((await User.find({ name: 'Ada' }).sort('name'))[0]).toBe(document);
    expect((await User.find().limit(1).exec())[0]).toBe(document);
    // @ts-expect-error It gives documents.
    Mega(User.find()).resolves(['Ada']);
  });

  test('a mock of a model, and of Query', async () => {
    const [Model, query] = [mock.class(User), mock(mongoose.Query<number, unknown>)];
    Mega(Model.countDocuments()).resolves(2);
    Mega(query).resolves(3);

    expect(await Model.countDocuments().where('name').exec()).toBe(2);
    expect([await query, await query.exec(), await query.catch(() => 0)]).toEqual([3, 3, 3]);
  });
});
