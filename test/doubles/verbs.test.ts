import _ from 'lodash';
import { configure, Mega, mock, patch, spy } from 'megaspy';
import { describe, expect, test } from 'vitest';

describe('once and times', () => {
  const shared = mock.fn();
  Mega(shared).once().returns('first').returns('later');

  test('queue in order, ahead of standing stubs', () => {
    const f = mock.fn();
    Mega(f)
      .when(1)
      .returns('one')
      .once()
      .returns('a')
      .when(2)
      .times(2)
      .returns('two')
      .returns('rest');
    expect([1, 1, 2, 2, 2].map((n) => f(n))).toEqual(['a', 'one', 'two', 'two', 'rest']);
  });

  test.concurrent.for([1, 2])('start afresh for concurrent test %i', async (_, { expect }) => {
    expect([shared(), await Promise.resolve(), shared()]).toEqual(['first', undefined, 'later']);
  });

  test('leave a spy real afterwards, and count in verifyStubsUsed', () => {
    const f = spy(() => 'real');
    Mega(f).times(2).returns('fake');
    f();
    expect(() => Mega(f).verifyStubsUsed()).toThrow(
      /times\(2\).returns\('fake'\).*answered only 1/,
    );
    expect([f(), f()]).toEqual(['fake', 'real']);
    Mega(f).verifyStubsUsed();
  });

  test.fails('with no verb fail the test', () => void Mega(mock.fn()).once());
});

test.each([
  [() => Mega(mock.fn()).times(0), /1 or more.*verify\(\).never\(\)/],
  [() => mock({}, { unstubbed: 'self' as any }), /'mock', 'undefined' or 'this'/],
  [() => patch.getter({ a: 1 }, 'a'), /data property.*patch.object\(owner, 'a', value\)/],
  [() => mock.deep(Map as any), /plain object/],
  [() => Mega(spy(() => 1)).result, /no result to give without a call/],
])('bad input names its remedy (%#)', (act, message) => expect(act).toThrow(message));

test('returnsThis, result and unstubbed', () => {
  const [db, res] = [mock<any>(), mock<any>({}, { unstubbed: 'this' })];
  Mega(db.where).returnsThis();
  Mega((Mega(db.connect).result as any).query).returns(1);
  expect(Mega(db).untouched()).toBe(true);
  expect([
    db.where() === db,
    db.connect().query(),
    res.status().json() === res,
    Mega(res.end).result === res,
  ]).toEqual([true, 1, true, true]);
  configure({ unstubbed: 'undefined' });
  expect([db.other(), res.other() === res]).toEqual([undefined, true]);
});

test('mock.deep makes each plain object a mock', () => {
  const born = new Date(0);
  const it = mock.deep<any>({ user: { born, pets: [{ name: 'Rex' }], greet: () => 'hi' } });
  Mega(it.user.pets[0].bark).returns('woof');
  expect([
    it.user.born === born,
    it.user.pets[0].name,
    it.user.pets[0].bark(),
    it.user.greet(),
  ]).toEqual([true, 'Rex', 'woof', 'hi']);
  expect(Mega(it).touched('user')).toBe(true);
});

describe('patch.getter', () => {
  class Box {
    #size = 1;
    get size() {
      return this.#size;
    }
    set size(size) {
      this.#size = size;
    }
  }
  const box = new Box();

  test.each([box, Box.prototype])('records reads, and keeps the setter (%#)', (owner) => {
    box.size = 1;
    const size = patch.getter(owner, 'size').once().throws(new Error('no')).useRealLogic();
    expect(() => box.size).toThrow('no');
    box.size = 2;
    expect([box.size, size.callCount]).toEqual([2, 2]);
    size.stop();
    expect(Object.getOwnPropertyNames(box)).toEqual([]);
  });

  test.concurrent.for([5, 6])('is concurrent test %i alone', async (n, { expect }) => {
    patch.getter(box, 'size').returns(n);
    await new Promise(setImmediate);
    expect(box.size).toBe(n);
  });
});

test('a mock is data to lodash and JSON, and its conversions can be stubbed', () => {
  const it = mock<any>({ id: 1, save() {} });
  expect([JSON.stringify(it), _.cloneDeep(it).id, _.isPlainObject(it)]).toEqual([
    '{"id":1}',
    1,
    true,
  ]);
  Mega(it).verifyNoOtherCalls();
  Mega(it.toJSON).returns('json');
  Mega(it.toString).returns('text');
  expect([JSON.stringify(it), `${it}`]).toEqual(['"json"', 'text']);
  expect(mock({ id: 1 })).toMatchInlineSnapshot(`"[mock mock]"`);
  _.invoke(it, 'logger.info', 'hi');
  expect(Mega(it.logger.info).calledWith('hi')).toBe(true);
});

test("lodash clones a deep spy's map", () => {
  expect(_.cloneDeep(spy({ map: new Map([[1, 2]]) }, { deep: true }))).toStrictEqual({
    map: new Map([[1, 2]]),
  });
});

test('a rejected promise may wait in a sequence', async () => {
  const f = mock.fn();
  Mega(f).returnsSequence([Promise.reject(new Error('a')), Promise.reject(new Error('b'))]);
  await expect(f()).rejects.toThrow('a');
  await new Promise((resolve) => setTimeout(resolve, 5));
  await expect(f()).rejects.toThrow('b');
});
