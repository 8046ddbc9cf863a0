import { enableMapSet, immerable, isDraft, produce } from 'immer';
import { arg, Mega, mock, spy } from 'megaspy';
import { expect, test } from 'vitest';

test("a mock is no draft, since Immer's symbols are brands", () => {
  const client = mock();
  expect([isDraft(client), Mega(client).untouched()]).toEqual([false, true]);
});

test('a mock of a class passes through a recipe as it is', () => {
  const client = mock(class Client {});
  const next = produce({ client, count: 0 }, (draft) => {
    draft.count++;
  });
  expect([next.client === client, next.count]).toEqual([true, 1]);
});

enableMapSet();

const base = () => ({
  user: { name: 'Ann' },
  list: [{ n: 1 }],
  prices: new Map([['tea', { n: 1 }]]),
  tags: new Set([{ n: 1 }]),
});

test('a draft that a reducer passes on is matched and handed out as it was at the call', () => {
  const log = mock.fn();
  produce(base(), (draft) => {
    draft.user.name = 'Bo';
    draft.prices.get('tea').n = 2;
    log(draft, draft.list, draft.tags);
    draft.user.name = 'Cy';
    draft.list.push({ n: 3 });
    draft.prices.clear();
    draft.tags.clear();
  });
  const then = { ...base(), user: { name: 'Bo' }, prices: new Map([['tea', { n: 2 }]]) };
  expect(Mega(log).calledWith(then, then.list, then.tags)).toBe(true);
  expect(Mega(log).calledWith(base(), then.list, then.tags)).toBe(false);
  expect(Mega(log).calledWith(arg.containing({ user: { name: 'Bo' } }), arg.any(), arg.any())).toBe(
    true,
  );
  expect(Mega(log).lastCall.args).toEqual([then, then.list, then.tags]);
});

test('a draft of an instance is matched after its reducer has ended', () => {
  class Cart {
    static [immerable] = true;
    constructor(public n: number) {}
  }
  const log = mock.fn();
  produce(new Cart(1), (draft) => {
    log(draft);
    draft.n = 2;
  });
  expect([1, 2].map((n) => Mega(log).calledWith(new Cart(n)))).toEqual([true, false]);
});

test('passing a draft on leaves the state as it is', () => {
  const state = base();
  expect(produce(state, (draft) => void mock.fn()(draft, draft.tags))).toBe(state);
});

test('a spy on a draft tells its writes with their lines, and none of its reads', () => {
  produce(base(), (draft) => {
    const it = spy(draft, { name: 'it', deep: true });
    expect([it.user.name, it.list[0].n, it.prices.get('tea').n, [...it.tags].length]).toEqual([
      'Ann',
      1,
      1,
      1,
    ]);
    expect(Mega(it).changes).toEqual([]);
    it.user.name = 'Bo';
    it.list.push({ n: 2 });
    it.prices.delete('tea');
    expect(Mega(it).changes.map(({ path, event }) => [path, event?.kind])).toEqual([
      ['it.user.name', 'set'],
      ['it.list[1]', 'call'],
      [`it.prices.get('tea')`, 'call'],
    ]);
  });
});

test('a draft is refused by a spy in place', () => {
  produce(base(), (draft) => {
    expect(() => spy.inPlace(draft)).toThrow(`it is one of immer's drafts`);
  });
});
