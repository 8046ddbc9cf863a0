import { Mega, mock, spy } from 'megaspy';
import { describe, expect, test } from 'vitest';
import { Cart } from '../../support/cart.js';

/** No compiler rewrites this source on its way. */
const compile = (source) => new Function('emit', `return ${source}`)();

test.each([
  ['fields, but no statics or private ones', 'class { a; "b" = 1; static c; #d; [emit] }', 'a b'],
  [
    'assignments, once each',
    'class { a; constructor() { this.b = this.a = 1; this[emit] = 1; } }',
    'a b',
  ],
  ['no assignments of other methods', 'class { add() { this.a = 1; } }', ''],
  ['no assignments to other objects', 'function (it) { var b = it; b.a = it.c = 1; }', ''],
  ['assignments in an arrow function', 'function () { emit(() => { this.a = 1; }); }', 'a'],
  [
    'no assignments with another this',
    'function () { function f() { this.a = 1; } class C { b = (this.c = 1); } }',
    '',
  ],
  [
    'assignments through an alias',
    'function () { var me = this; emit(function () { me.a = 1; }); }',
    'a',
  ],
  [
    "a compiled subclass's",
    'function () { var none, me = emit.call(this) || this; me.a = 1; }',
    'a',
  ],
  [
    'destructured ones',
    'function () { [, this.a = 1, ...this.b] = []; ({ c: this.c, ...this.d } = {}); }',
    'a b c d',
  ],
  [
    'those of Object.assign',
    'function (it) { Object.assign(this, it, { a: 1, ...it }, { b: 1 }); Object.assign(it, { c: 1 }); }',
    'a b',
  ],
  ['those of defineProperties', 'function () { Object.defineProperties(this, { a: {} }); }', 'a'],
  [
    'that of defineProperty',
    'function () { Object.defineProperty(this, "a", {}); emit(this, 1); emit(this); }',
    'a',
  ],
  [
    'no argument of bind or apply',
    'function () { emit.bind(this, "a"); emit.apply(this, "b"); }',
    '',
  ],
  [
    'those of methods that it calls',
    'class { constructor() { this.a(); this.none(); this[emit](); } a() { this.b = 1; this.a(); } }',
    'b',
  ],
  [
    'those of its own static initializer',
    'Object.assign(function Old() { Old.init.call(this); }, { init: function () { this.a = 1; } })',
    'a',
  ],
  [
    "none of another class's initializer",
    'Object.assign(function Old() { emit.init.call(this); emit.a.init.call(this); }, { init: function () { this.a = 1; } })',
    '',
  ],
  ["a parent's first", 'class extends class { a; } { b; }', 'a b'],
])('the fields of a class are %s', (_, source, fields) => {
  expect(Object.keys(mock(compile(source))).join(' ')).toBe(fields);
});

test.each([
  ['class { load = async () => {}; }', true],
  ['function () { this.load = null; this.load = async function () {}; this.load = null; }', true],
  ['function () { Object.assign(this, { async load() {} }); }', true],
  ['function () { emit(this, "load", async () => {}); }', true],
  ['class extends class { load = () => {}; } { load = async () => {}; }', true],
  ['class { load = () => {}; }', false],
  ['class { load = async function* () {}; }', false],
])('whether load gives a promise in %s: %s', (source, isAsync) => {
  expect(mock<any>(compile(source)).load() instanceof Promise).toBe(isAsync);
});

describe('a mock of a class', () => {
  test('has a child mock for data on the prototype', () => {
    const key = Symbol('key');
    const Type = compile('function Old() {}');
    Object.assign(Type.prototype, { size: 1, [key]: 1 });
    const it: any = mock(Type);
    expect([String(it.size), typeof it[key]]).toEqual(['[mock Old.size]', 'function']);
  });

  test('makes up no field that a runner would take for a protocol', () => {
    expect(mock<any>(compile('class { asymmetricMatch = 1; }')).asymmetricMatch).toBeUndefined();
  });

  test('has a stack and a cause only where it is an error', () => {
    const has = (it) => ['stack' in it, 'cause' in it, 'code' in it];
    expect(has(mock(RangeError))).toEqual([true, true, false]);
    expect(has(mock(Cart))).toEqual([false, false, false]);
  });

  test('prefers a method to the field that binds it', () => {
    const it: any = mock(
      compile('class { constructor() { this.f = this.f.bind(this); } f(a, b) {} }'),
    );
    expect(it.f.length).toBe(2);
  });

  test.each([
    ['a mock', () => mock.class(Cart)],
    ['a spy', () => spy(Cart)],
  ])('may be made from %s of the class', (_, make) => {
    const cart = mock(make());
    expect([String(cart), Object.keys(cart)]).toEqual([
      '[mock Cart]',
      ['items', 'discount', 'onClick'],
    ]);
  });
});

describe('a mock of an example', () => {
  test('lists the keys that the example lists', () => {
    const example = Object.defineProperty({ a: 1 }, 'hidden', { value: 2 });
    const it: any = mock.like(example);
    expect([Object.keys(it), it.hidden]).toEqual([['a'], 2]);
  });

  test('is an instance of its class', () => {
    expect(mock.like(new Cart())).toBeInstanceOf(Cart);
  });

  test("runs none of the example's getters", () => {
    const example = {
      get size() {
        throw new Error('ran');
      },
    };
    expect(String(mock.like(example).size)).toBe('[mock Object.size]');
  });

  test("has the values of a module's getters", () => {
    const module = { [Symbol.toStringTag]: 'Module' };
    Object.defineProperty(module, 'port', { get: () => 80 });
    expect(mock.like<any>(module).port).toBe(80);
  });

  test("has the values of a web object's attributes", () => {
    expect(mock.like(new URL('https://shop.example/cart')).pathname).toBe('/cart');
  });

  test.each([
    ['Location', () => '/cart', '/cart'],
    ['Other', () => '/cart', '[mock Object.path]'],
    ['Location', () => JSON.parse(''), '[mock Object.path]'],
  ])('of the tag %s takes a hidden getter for %#', (tag, get, path) => {
    const prototype = Object.defineProperty({ [Symbol.toStringTag]: tag }, 'path', { get });
    expect(String(mock.like<any>(Object.create(prototype)).path)).toBe(path);
  });

  test('that is a prototype runs no attribute', () => {
    const prototype = {
      constructor: Cart,
      [Symbol.toStringTag]: 'Cart',
      get size() {
        return 1;
      },
    };
    expect(String(mock.like(prototype).size)).toBe('[mock Cart.size]');
  });

  test('that is a subclass mocks the statics of its parent', () => {
    const Mocked = mock.class(compile('class Child extends class { static open() {} } {}')) as any;
    expect(Object.getPrototypeOf(Mocked)).toBe(Function.prototype);
    expect(String(Mocked.open())).toBe('[mock Child.open()]');
  });

  test('that is a spy, or holds one, does not touch it', () => {
    const inner = spy({ port: 80 });
    const outer = spy({ inner });
    expect(mock.like(outer).inner.port).toBe(80);
    expect([Mega(inner).untouched(), Mega(outer).untouched()]).toEqual([true, true]);
  });

  test('that is an array holds mocks, named by their places, and is recorded', () => {
    const list = mock.like([{ id: 1 }], { name: 'list' });
    expect([String(list[0]), list[0].id, Mega(list).read('0')]).toEqual([
      '[mock list[0]]',
      1,
      true,
    ]);
  });
});
