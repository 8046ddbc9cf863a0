import _ from 'lodash';
import { Mega, mock, spy } from 'megaspy';
import { expect, test } from 'vitest';

test('a mock is plain data', () => {
  const user = mock<any>({ id: 1, save() {} });
  expect([_.cloneDeep(user).id, _.isPlainObject(user)]).toEqual([1, true]);
  Mega(user).verifyNoOtherCalls();
});

test.each([
  ['length', _.isArrayLike],
  ['nodeType', _.isElement],
])('asking a mock for its %s is no touch', (_key, is) => {
  const user = mock();
  expect([is(user), Mega(user).untouched()]).toEqual([false, true]);
});

test('a mock lists its values, and is no iterable', () => {
  expect(_.toArray(mock({ id: 1 }))).toEqual([1]);
});

test('a path is no member of a mock', () => {
  const app = mock<any>();
  _.invoke(app, 'logger.info', 'hi');
  expect(Mega(app.logger.info).calledWith('hi')).toBe(true);
});

test("a deep spy's map and set are cloned", () => {
  const make = () => ({ map: new Map([[1, 2]]), set: new Set([3]) });
  expect(_.cloneDeep(spy(make(), { deep: true }))).toStrictEqual(make());
});

test.each([
  ['map', () => new Map([[1, { n: 2 }]])],
  ['set', () => new Set([{ n: 2 }])],
])('a spy on a %s is cloned and compared as the real one is', (_name, make) => {
  const real = make();
  for (const it of [spy(real), spy({ real }, { deep: 'all' }).real]) {
    const copy = _.cloneDeep(it);
    expect([copy, _.clone(it), _.cloneDeep({ it }).it]).toStrictEqual([make(), make(), make()]);
    expect([...copy.values()][0]).not.toBe([...real.values()][0]);
    expect([Reflect.ownKeys(copy), Reflect.ownKeys(it), _.keys(it)]).toEqual([[], [], []]);
    expect([_.isEqual(it, make()), _.isEqual(it, new Map([[1, 3]]))]).toEqual([true, false]);
    expect(Mega(it).unchanged()).toBe(true);
  }
});
