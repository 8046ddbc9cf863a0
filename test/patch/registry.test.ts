import { mock, patch } from 'megaspy';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import {
  closeLifetime,
  currentLifetime,
  enterLifetime,
  openLifetime,
  runInLifetime,
  undoLifetime,
} from '../../src/lifetime/lifetime.js';
import { createForwarder } from '../../src/patch/places/forwarder.js';
import { pausePatches, resumePatches } from '../../src/patch/pausing.js';

/** Runs code as a test of its own would, inside this one. */
function innerTest(concurrent: boolean) {
  const outer = currentLifetime();
  const lifetime = Object.assign(openLifetime(outer, concurrent), { isTest: true });
  enterLifetime(outer);
  const run = (body) => {
    if (concurrent) return runInLifetime(lifetime, body);
    enterLifetime(lifetime);
    try {
      return body();
    } finally {
      enterLifetime(outer);
    }
  };
  const end = () => {
    if (lifetime.ended) return;
    undoLifetime(lifetime);
    closeLifetime(lifetime);
  };
  onTestFinished(end);
  return { lifetime, run, end };
}

describe('a handle', () => {
  test('stops and starts, however often it is told to', () => {
    const owner = { a: 1 };
    const handle = patch.object(owner, 'a', 2);
    const seen = [handle.start, handle.stop, handle.stop, handle.start, handle[Symbol.dispose]].map(
      (step) => {
        step();
        return [owner.a, handle.active, patch.active.length];
      },
    );
    const [on, off] = [
      [2, true, 1],
      [1, false, 0],
    ];
    expect(seen).toEqual([on, off, off, on, off]);
  });

  test('keeps its lifetime when one test stops and starts it', () => {
    const handle = patch.object({ a: 1 }, 'a', 2);
    const { run, end } = innerTest(false);
    run(handle.stop);
    run(handle.start);
    end();
    expect(handle.active).toBe(true);
  });

  test('belongs to the test that starts it after another has stopped it', () => {
    const handle = patch.object({ a: 1 }, 'a', 2);
    const { run, end } = innerTest(false);
    handle.stop();
    run(handle.start);
    end();
    expect(handle.active).toBe(false);
  });

  test('outlives its first test once another has started it', () => {
    const { run, end } = innerTest(false);
    const handle = run(() => patch.object({ a: 1 }, 'a', 2));
    run(handle.stop);
    handle.start();
    end();
    expect(handle.active).toBe(true);
  });
});

test("a lifetime's patches can be set aside, and then end with it still", () => {
  const owner = { a: 1, b: 1 };
  const { lifetime, run, end } = innerTest(false);
  run(() => patch.object(owner, 'a', 2));
  patch.object(owner, 'b', 2);
  pausePatches(lifetime);
  pausePatches(lifetime);
  expect(owner).toEqual({ a: 1, b: 2 });
  resumePatches(lifetime);
  expect([owner.a, currentLifetime()]).toEqual([2, lifetime.parent]);
  end();
  resumePatches(lifetime);
  expect(owner).toEqual({ a: 1, b: 2 });
});

test("patch.scope reports the body's error beside a restore that fails", () => {
  const body = () => {
    const owner = { a: 1 };
    patch.object(owner, 'a', 2);
    Object.freeze(owner);
    throw new Error('body');
  };
  expect(() => patch.scope(body)).toThrow(
    'body\nCould not restore Object.a: its owner was frozen or sealed while it was patched. Stop the patch before freezing, or patch a copy.',
  );
});

test('patch.scope waits for a thenable', async () => {
  const owner = { a: 1 };
  const result = patch.scope(() => {
    patch.object(owner, 'a', 2);
    return { then: (resolve) => resolve(owner.a) };
  });
  expect([await result, owner.a]).toEqual([2, 1]);
});

describe('concurrent tests', () => {
  const two = () => [innerTest(true), innerTest(true)];

  test('list and stop only their own patches', () => {
    const [a, b] = two();
    const start = () => patch.object({ n: 1 }, 'n', 2);
    const [common, ofA, ofB] = [start(), a.run(start), b.run(start)];
    expect(a.run(() => patch.active.map((each) => [common, ofA, ofB].indexOf(each)))).toEqual([
      0, 1,
    ]);
    a.run(patch.stopAll);
    expect([common.active, ofA.active, ofB.active]).toEqual([true, false, true]);
  });

  test('assign to their own patch, to the original, or to an heir', () => {
    const [a, b] = two();
    const owner = { n: 1 };
    const heir = Object.create(owner);
    a.run(() => patch.object(owner, 'n', 2));
    a.run(() => (owner.n = 3));
    b.run(() => (owner.n = 4));
    a.run(() => (heir.n = 5));
    expect([a.run(() => owner.n), b.run(() => owner.n), { ...heir }]).toEqual([3, 4, { n: 5 }]);
    a.end();
    expect(owner).toEqual({ n: 4 });
  });

  test('reach the real setter where they have no patch', () => {
    const [a, b] = two();
    const set = vi.fn();
    const owner = Object.defineProperty({}, 'n', { set, configurable: true });
    a.run(() => patch.object(owner, 'n', 2));
    b.run(() => (owner.n = 3));
    expect(set.mock.calls).toEqual([[3]]);
  });

  test("have their own value of a mock's field, and of a proxy's", () => {
    const [a, b] = two();
    for (const owner of [mock.like({ n: 1 }), new Proxy({ n: 1 }, {})]) {
      a.run(() => patch.object(owner, 'n', 2));
      expect([a.run(() => owner.n), b.run(() => owner.n)]).toEqual([2, 1]);
    }
  });

  test('cannot remove a key for one alone', () => {
    const owner = { n: 1 };
    expect(() => innerTest(true).run(() => patch.remove(owner, 'n'))).toThrow(
      'Cannot patch Object.n in a concurrent test: it is one value for all of them, so the others would see the patch. Run this test with { concurrent: false }, or patch the function that reads it.',
    );
    expect(owner).toEqual({ n: 1 });
  });

  test('cannot patch once they have ended', () => {
    const [a] = two();
    a.end();
    expect(() => a.run(() => patch.object({ n: 1 }, 'n', 2))).toThrow(
      'This patch comes from a concurrent test that has already ended, so nothing would undo it. Await the code that patches before the test returns.',
    );
  });

  test('are warned of code that belongs to no test', () => {
    using emit = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    const [a, server] = [innerTest(true), innerTest(false)];
    const owner = { port: 1 };
    a.run(() => patch.object(owner, 'port', 2));
    expect([server.run(() => owner.port), emit.mock.calls]).toEqual([1, []]);
    server.lifetime.isTest = false;
    expect(server.run(() => owner.port)).toBe(1);
    expect(emit.mock.calls[0][0]).toMatch(
      /^Object.port is patched by a concurrent test, but was used by code that belongs to no test/,
    );
  });
});

describe('the forwarder that stands in for their values', () => {
  test('passes each operation to the present one', () => {
    let current = {};
    const proxy = createForwarder(() => current);
    current = new (class Counter {
      #n = 1;
      gone = 1;
      count() {
        return this.#n;
      }
    })();
    proxy.a = 1;
    Object.defineProperty(proxy, 'b', { value: 2, enumerable: true, configurable: true });
    delete proxy.gone;
    expect([{ ...proxy }, 'count' in proxy, proxy.count(), proxy.count === proxy.count]).toEqual([
      { a: 1, b: 2 },
      true,
      1,
      true,
    ]);
    expect([
      { ...current },
      proxy instanceof current.constructor,
      Reflect.preventExtensions(proxy),
    ]).toEqual([{ a: 1, b: 2 }, true, false]);
  });

  test('is an array for an array', () => {
    const proxy = createForwarder(() => Object.freeze([1, 2]));
    expect([Array.isArray(proxy), Object.keys(proxy), [...proxy]]).toEqual([
      true,
      ['0', '1'],
      [1, 2],
    ]);
  });

  test('is bound itself, and leaves a subclass its own statics', () => {
    let current = function () {
      return 1;
    };
    const proxy = createForwarder(() => current);
    const bound = proxy.bind(null);
    current = function () {
      return 2;
    };
    class Child extends proxy {}
    Child.own = 1;
    expect([
      bound(),
      current.own,
      new Child() instanceof Child,
      new proxy() instanceof current,
    ]).toEqual([2, undefined, true, true]);
  });
});
