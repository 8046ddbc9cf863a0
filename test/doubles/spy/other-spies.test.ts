import { Mega, spy } from 'megaspy';
import { expect, test } from 'vitest';

class Tag {
  #id = 1;
  name = 'a';
  size = 0;
  equals(other) {
    return other instanceof Tag && other.#id === this.#id && other.name === this.name;
  }
  link(other) {
    return `${this.#id} other.#id ${other.name}`;
  }
}

test('a method that only mentions a private field of another gets the spy', () => {
  const other = spy(new Tag());
  spy(new Tag()).link(other);
  expect(Mega(other).read('name')).toBe(true);
});

test('where a method needs the real object, checks that it could have changed throw', () => {
  const other = spy(new Tag());
  expect(spy(new Tag()).equals(other)).toBe(true);

  expect(() => Mega(other).untouched()).toThrow(/Tag.equals reads its #private.*spy.inPlace/);
  expect(() => Mega(other).read('name')).toThrow('cannot answer');
  expect(() => Mega(other).onlyTouched('size')).toThrow('cannot answer');
  expect([Mega(other).read('size'), Mega(other).onlyTouched('name')]).toEqual([false, true]);
  expect(Mega(other.link).notCalled()).toBe(true);
  expect(Mega(other).clear().untouched()).toBe(true);
});
