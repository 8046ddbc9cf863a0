import { arg, Mega, mock } from 'megaspy';
import { expect, test } from 'vitest';

class Money {
  #cents;
  constructor(cents) {
    this.#cents = cents;
  }
  equals(other) {
    return this.#cents === other.#cents;
  }
}

expect.addEqualityTesters([
  (a, b) => (a instanceof Money && b instanceof Money ? a.equals(b) : undefined),
]);

test("checks and stubs follow the user's equality testers, at any depth", () => {
  const pay = mock.fn();
  Mega(pay)
    .when({ price: new Money(2) })
    .returns('two');

  expect(pay({ price: new Money(1) })).toBeUndefined();

  expect(Mega(pay).calledWith({ price: new Money(1) })).toBe(true);
  expect(Mega(pay).calledWith({ price: new Money(2) })).toBe(false);
  expect(Mega(pay).calledWith(arg.containing({ price: new Money(2) }))).toBe(false);
  expect(Mega(pay).calledWith(expect.objectContaining({ price: new Money(2) }))).toBe(false);
});
