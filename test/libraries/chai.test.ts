import { expect as chaiExpect, util } from 'chai';
import { Mega, mock, spy } from 'megaspy';
import { expect, test } from 'vitest';

test('Chai prints a mock by its name, and does not touch it', () => {
  const client = mock({}, { name: 'client' });
  expect(() => chaiExpect(client).to.equal(1)).toThrow('expected [mock client] to equal 1');
  expect(Mega(client).untouched()).toBe(true);
});

test("Chai's search for a way to print a spy is no touch", () => {
  const cart = spy(
    new (class Cart {
      id = 1;
    })(),
  );
  expect(util.inspect(cart)).toBe('Cart{ id: 1 }');
  expect([Mega(cart).touched('inspect'), Mega(cart).touched(Symbol.for('chai/inspect'))]).toEqual([
    false,
    false,
  ]);
});

test("Chai's search for an old-style inspect() is no touch", () => {
  const cart = spy(
    new (class Cart {
      [Symbol.for('chai/inspect')] = null;
    })(),
  );
  util.inspect(cart);
  expect(Mega(cart).events.map(({ key }) => key)).toContain('inspect');
  expect(Mega(cart).touched('inspect')).toBe(false);
});
