import { Mega, mock, SequenceSpentError, spy } from 'megaspy';
import { describe, expect, test } from 'vitest';
import { thrown } from '../../support/here.js';
import { innerTest, steady } from '../../support/lifetimes.js';

class Query {
  where(): this {
    return this;
  }
  async exec(): Promise<unknown> {
    return 'real';
  }
}
const broken = new Error('broken');

describe.each<[string, () => any]>([
  ['an interface', () => mock()],
  ['a class', () => mock(Query)],
  ['a builder', () => mock({}, { unstubbed: 'this' })],
  ["a call's result", () => mock<any>().select()],
])('a mock of %s', (_, make) => {
  test('resolves, at any link of its chain', async () => {
    const query = make();
    Mega(query).resolves('rows');
    const links = [query, query.where(), query.where().where(), query.exec()];
    expect(await Promise.all(links)).toEqual(['rows', 'rows', 'rows', 'rows']);
  });

  test('has then, catch and finally', async () => {
    const [query, done] = [make(), mock.fn()];
    Mega(query).rejects(broken);
    expect(await query.then(undefined, (error: unknown) => error)).toBe(broken);
    expect(await query.catch((error: unknown) => error)).toBe(broken);
    await expect(query.finally(done)).rejects.toBe(broken);
    Mega(done).verify().once();
  });

  test('is awaitable only between its stub and a reset', async () => {
    const query = make();
    const isThenable = () => ['then' in query, typeof query.then === 'function'];
    expect('then' in query).toBe(false);
    Mega(query).resolves(1).clear();
    expect(isThenable()).toEqual([true, true]);
    Mega(query).reset();
    expect(isThenable()).toEqual([false, false]);
    expect(await query).toBe(query);
  });

  test('is awaitable only in the test that said so', () => {
    const query = make();
    innerTest(() => expect(query.then).toBeUndefined());
    innerTest(() => expect(Mega(query).resolves(1) && query.then).toBeTypeOf('function'));
    expect(query.then).toBeUndefined();
  });

  test('answers in the order of once and times', async () => {
    const query = make();
    Mega(query).once().rejects(broken).times(2).resolves(1).resolves(2);
    await expect(Promise.resolve(query)).rejects.toBe(broken);
    expect([await query, await query.where(), await query, await query]).toEqual([1, 1, 2, 2]);
    Mega(query).verifyStubsUsed();
  });

  test('records that it was awaited', async () => {
    const query = make();
    Mega(query).resolves(1);
    Mega(query.then).verify().never();
    await query;
    Mega(query.then).verify().once();
  });
});

test('the nearest link with an answer left gives it', async () => {
  const query = mock<any>();
  Mega(query).resolves('rows');
  Mega(query.first()).once().resolves('row');
  expect([await query.first().lean(), await query.first()]).toEqual(['row', 'rows']);
});

test('earlier links, other chains and members stay as they were', async () => {
  const db = mock<any>();
  const query = db.select().from();
  Mega(query).resolves('rows');
  Mega(db.run).resolves('done');
  for (const other of [db, db.select(), db.insert(), query.where, db.run, db.other().from()])
    expect(other.then).toBeUndefined();
});

test('a class gains catch and finally only for that time, and a stub of its own wins', async () => {
  const query: any = mock(Query);
  Mega(query).resolves(1);
  Mega(query.catch).returns('stubbed');
  expect(query.catch()).toBe('stubbed');
  Mega(query).reset();
  expect([query.catch, query.finally]).toEqual([undefined, undefined]);
});

test('an await is no call that is left to verify', async () => {
  const query = mock<any>();
  Mega(query).resolves(1);
  await query.where();
  expect(() => Mega(query).verifyNoOtherCalls()).toThrow('got 1 call that');
  Mega(query.where).verify().once();
  Mega(query).verifyNoOtherCalls();
});

test('a strict mock may be awaited', async () => {
  const query: any = mock(Query, {}, { strict: true });
  Mega(query).resolves(1);
  expect(await query.finally(() => {})).toBe(1);
});

describe('a result that stands for a function', () => {
  test.each<[string, (factory: any) => Promise<any[]>]>([
    ['awaited', async (factory) => [await factory.load()]],
    ['asked for', async (factory) => [Mega(factory.load).result]],
  ])('is not made awaitable where it was %s', async (_, get) => {
    const factory = mock<any>();
    const [handler] = await get(factory);
    Mega(handler).resolves('handled');
    expect(await (await factory.load())()).toBe('handled');
  });

  test('can still be called', async () => {
    const handler = mock<any>().create();
    Mega(handler).resolves('handled');
    expect(await handler()).toBe('handled');
  });

  test('is known by a stub that only a call could use', () => {
    const [first, second] = [mock<any>().create(), mock<any>().create()];
    Mega(first).when(1).resolves(1);
    Mega(second).resolves(1).once().returns(2);
    expect([first.then, second.then]).toEqual([undefined, undefined]);
  });

  test('is a query again once the chain is called anew', async () => {
    const db = mock<any>();
    await db.select();
    Mega(db.select()).resolves('rows');
    expect(await db.select()).toBe('rows');
  });
});

describe('mistakes', () => {
  test('an await too many fails the test, even if it is caught', () => {
    const { errors } = innerTest(() => {
      const query = mock<any>({}, { name: 'query' });
      Mega(query).once().resolves([1]);
      query.then();
      expect(thrown(() => query.where().then())).toBeInstanceOf(SequenceSpentError);
    });
    expect(errors.join()).toContain(
      'query.where() was awaited once more than it has answers for:\n' +
        '  query once().resolves([1])   <site>\n' +
        'Add another once(), or end with a resolves() that has no count.',
    );
  });

  test('a query that nothing awaited is an unused stub', () => {
    const db = mock<any>({}, { name: 'db' });
    Mega(db.select()).resolves([]);
    const { message } = thrown(() => Mega(db).verifyStubsUsed());
    expect(steady(message)).toContain('db.select() resolves([])   <site>');
  });

  test.each<[string, (query: any) => unknown]>([
    ['To make it awaitable, use resolves()', (query) => Mega(query).returns(1)],
    ['with once() for a sequence', (query) => Mega(query).returnsSequence([1])],
    ['has no calls', (query) => (Mega(query).once() as any).when(1).resolves(1)],
    ['would never end', (query) => Mega(query).resolves(query)],
    ['would never end', (query) => Mega(query).resolves(query.first())],
    ['a then of its own', () => Mega(mock<any>({ then() {} })).resolves(1)],
    ['recorded as an object', () => Mega(spy<any>({})).resolves(1)],
  ])('%s', (message, mistake) => {
    expect(() => mistake(mock())).toThrow(message);
  });
});
