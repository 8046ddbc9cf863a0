import { Mega, spy, trace } from 'megaspy';
import { describe, expect, test, vi } from 'vitest';
import { Cart } from '../support/cart.js';

const kinds = (double) => Mega(double).events.map((event) => `${event.kind} ${String(event.key)}`);

describe.each([10, 0])('with a stackDepth of %i', (stackDepth) => {
  test('a read that is written in the question is no event', () => {
    const cart = spy(new Cart(), { stackDepth });
    // prettier-ignore
    expect(
      // However
      // far
      // apart.
      cart.add as any,
      'with a message',
    )

      .not.toHaveBeenCalled();
    expect(vi.mocked(cart.add).mock.calls).toEqual([]);
    expect(Mega(cart.add).calledBefore(cart.pay)).toBe(false);
    trace(cart.add);
    expect(kinds(cart)).toEqual([]);
  });

  test('a read just before the question is an event', () => {
    const cart = spy(new Cart(), { stackDepth });
    const add = cart.add;
    expect(add).not.toHaveBeenCalled();
    const pay = cart.pay;
    expect(Mega(pay).notCalled()).toBe(true);
    expect(kinds(cart)).toEqual(['get add', 'get pay']);
  });

  test('so is one just after it, from the last turn of a loop', () => {
    const cart = spy(new Cart(), { stackDepth });
    let add;
    [1, 2].forEach(() => {
      if (add) void Mega(add).called();
      else add = cart.add;
    });
    expect(kinds(cart)).toEqual(['get add']);
  });
});
