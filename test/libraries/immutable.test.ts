import Immutable from 'immutable';
import { Mega, mock, spy } from 'megaspy';
import { describe, expect, test } from 'vitest';

describe.each([
  'isIndexed',
  'isCollection',
  'isKeyed',
  'isList',
  'isMap',
  'isOrdered',
  'isRecord',
  'isSeq',
  'isSet',
  'isStack',
])('Immutable.%s', (name) => {
  const is = Immutable[name] ?? Immutable[name.slice(2)][name];

  test('is false of a mock', () => {
    expect(is(mock())).toBe(false);
  });

  test('does not touch a spy', () => {
    const settings = spy({});
    is(settings);
    expect(Mega(settings).untouched()).toBe(true);
  });
});
