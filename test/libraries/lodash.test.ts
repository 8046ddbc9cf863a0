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
