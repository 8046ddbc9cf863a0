import { Mega, mock, spy } from 'megaspy';
import { describe, expect, test, vi } from 'vitest';
import { Cart } from '../support/cart.js';
import { thrown } from '../support/here.js';
import { innerTest, steady } from '../support/lifetimes.js';

const unverified = (double) => steady(thrown(() => Mega(double).verifyNoOtherCalls()).message);
const unused = (double) => steady(thrown(() => Mega(double).verifyStubsUsed()).message);
const isSettled = (double) => expect(() => Mega(double).verifyNoOtherCalls()).not.toThrow();

describe('verifyNoOtherCalls', () => {
  test('lists the calls that no true check has matched', () => {
    const cart = spy(new Cart());
    cart.add('tea');
    cart.add('jam');
    cart.discount;
    expect([Mega(cart.add).calledWith('tea'), Mega(cart.add).calledOnce()]).toEqual([true, false]);
    expect(unverified(cart)).toMatchInlineSnapshot(`
      "Cart got 1 call that no check or verify() matched.

      Unverified:
        1. call Cart.add('jam')   <site>"
    `);
  });

  test.each([
    [(it) => it.lastCalledWith(3), ['1', '2']],
    [(it) => it.hasCalls([[2], [3]]), ['1']],
    [(it) => it.hasCalls([[3], [1]], { anyOrder: true }), ['2']],
    [(it) => it.verify(2).once(), ['1', '3']],
  ])('after %s leaves %j', (check, left) => {
    const fn: any = mock.fn();
    [1, 2, 3].forEach((n) => fn(n));
    check(Mega(fn));
    expect(unverified(fn).match(/(?<=fn\()\d/g)).toEqual(left);
  });

  test('counts both first calls of a true calledBefore as matched', () => {
    const cart = spy(new Cart());
    cart.add('tea');
    cart.addAll([]);
    expect(Mega(cart.add).calledBefore(cart.addAll)).toBe(true);
    isSettled(cart);
  });

  test('does not count what a test that has ended verified', () => {
    const fn = mock.fn();
    fn();
    innerTest(() => Mega(fn).verify().once());
    expect(unverified(fn)).toMatch(/^fn got 1 call that/);
  });

  test('knows of calls that an ended test took with it, unless it verified them', () => {
    const [checked, unchecked] = [mock.fn(), mock.fn()];
    innerTest(() => {
      checked();
      unchecked();
      Mega(checked).verify().once();
    });
    isSettled(checked);
    innerTest(() => isSettled(unchecked));
    expect(unverified(unchecked)).toMatchInlineSnapshot(
      `"fn got calls that no check or verify() matched, in a test that has ended and taken its events with it. Call verifyNoOtherCalls() in afterEach."`,
    );
  });

  test.each([
    ['mock.fn', mock.fn],
    ['vi.fn', vi.fn],
  ])('covers a %s that a mock holds in its data, until it is cleared', (_, make: any) => {
    const send = make();
    const data: any = { hooks: [{ send }] };
    data.self = data;
    const app = mock<any>({ data }, { name: 'app' });
    send('x');
    expect(unverified(app)).toMatch(/^app got 1 call that no check.*\('x'\)/s);
    Mega(app).clear();
    isSettled(app);
    expect(Mega<any>(send).callCount).toBe(1);
  });

  test.each([
    ['mock.fn', mock.fn],
    ['vi.fn', vi.fn],
  ])("counts once the call of a spy's method that is a %s", (_, make: any) => {
    const it = spy({ send: make() }, { name: 'it' });
    it.send();
    expect(unverified(it)).toMatch(/^it got 1 call that/);
  });

  test('refuses to vouch for a plain function that was assigned to a mock', () => {
    const app = mock<any>({}, { name: 'app' });
    Object.assign(app, { send: () => 1, Cart, known: mock.fn(), theirs: vi.fn(), n: 1 });
    [app.Cart, app.known, app.theirs, app.n];
    isSettled(app);
    app.send();
    expect(unverified(app)).toMatchInlineSnapshot(`
      "app may have got calls that cannot be verified: it was assigned a plain function, which records nothing. Assign mock.fn(function) instead.

      Taken at:
        1. get app.send   <site>"
    `);
  });
});

describe('verifyStubsUsed', () => {
  test('lists each stub that has answered less often than it should', () => {
    const fn: any = mock.fn();
    Mega<any>(fn).when(1).returns('used').when(2).returns('idle').when(3).times(2).returns('half');
    fn(1);
    fn(3);
    expect(unused(fn)).toMatchInlineSnapshot(`
      "fn has 2 stubs that never answered a call:
        fn(2) returns('idle')   <site>
        fn(3) times(2).returns('half')   <site>   (answered only 1)

      Check the arguments of each, or remove it if the test no longer needs it."
    `);
    fn(2);
    fn(3);
    expect(() => Mega(fn).verifyStubsUsed()).not.toThrow();
  });

  test('covers the doubles that a mock holds, each once', () => {
    const cart = mock(Cart);
    Mega(cart.pay).resolves({ paid: 1 });
    const [idle, used] = [vi.fn(() => 1).mockName('idle'), vi.fn(() => 1)];
    used();
    const app = mock<any>({ cart, idle, used, bare: vi.fn() }, { name: 'app' });
    expect(unused(app)).toMatchInlineSnapshot(`
      "app has 2 stubs that never answered a call:
        Cart.pay(…) resolves({ paid: 1 })   <site>
        idle, which has an implementation

      Check the arguments of each, or remove it if the test no longer needs it."
    `);
  });
});

describe("a runner's mock", () => {
  test('has events with outcomes and receivers', async () => {
    const error = new Error('no');
    const owner = { fn: vi.fn((body) => body()) };
    owner.fn(() => 1);
    thrown(() =>
      owner.fn(() => {
        throw error;
      }),
    );
    await owner.fn(async () => 2);
    const rejected = owner.fn(() => Promise.reject(error));
    expect(Mega(owner.fn).lastCall.outcome).toEqual({ kind: 'running' });
    await rejected.catch(() => {});
    expect(Mega(owner.fn).events.map((event: any) => event.outcome)).toEqual([
      { kind: 'returned', value: 1 },
      { kind: 'threw', error },
      { kind: 'resolved', value: 2 },
      { kind: 'rejected', error },
    ]);
    expect(Mega(owner.fn).lastCall.thisArg).toBe(owner);
  });

  test('that notes no settling, as under Jest, leaves a promise running', () => {
    const results = [
      { type: 'return', value: 1 },
      { type: 'throw', value: 2 },
      { type: 'return', value: Promise.resolve() },
      { type: 'incomplete', value: undefined },
    ];
    const fn = Object.assign(() => {}, {
      _isMockFunction: true,
      getMockName: () => 'theirs',
      mock: { calls: [[], [], [], [], []], contexts: [], invocationCallOrder: [], results },
    });
    expect(Mega(fn).calls.map(({ outcome }) => outcome)).toEqual([
      { kind: 'returned', value: 1 },
      { kind: 'threw', error: 2 },
      ...Array(3).fill({ kind: 'running' }),
    ]);
    expect(() => Mega(fn).calledBefore(fn)).toThrow(
      /^calledBefore\(\) cannot order a vi.fn\(\) against a megaspy double without the setup file/,
    );
  });

  test('is cleared and reset by its own methods', () => {
    const fn = vi.fn().mockReturnValue(1);
    fn();
    expect([Mega(fn).clear().callCount, fn()]).toEqual([0, 1]);
    expect([Mega(fn).reset().callCount, fn()]).toEqual([0, undefined]);
  });
});
