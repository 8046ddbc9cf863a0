import { patch } from 'megaspy';
import { describe, expect, test } from 'vitest';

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

test('patch.getter of a data property names its remedy', () => {
  expect(() => patch.getter({ a: 1 }, 'a')).toThrow(
    /data property.*patch.object\(owner, 'a', value\)/,
  );
});
