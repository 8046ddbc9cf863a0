import { parse } from 'acorn';
import { describe, expect, test } from 'vitest';
import { chainsOn, endsAmongArguments } from '../../src/syntax/call-parts.js';
import { parseFunction } from '../../src/syntax/parser.js';
import { privateReadsOf } from '../../src/syntax/private-reads.js';
import { RequiredValues } from '../../src/syntax/required-values.js';
import { freeNames, Scopes } from '../../src/syntax/scopes.js';

const tree = (code) => parse(code, { ecmaVersion: 'latest', sourceType: 'module' });
const evaluate = (code) => new Function(`return ${code}`)();

test.each([
  ['Mega(cart.', true],
  ['f(g(1), cart.', true],
  ['Mega(a).f(cart.', false],
  ['cart.', false],
  ['run(() => cart.', false],
  ['run(function () ', false],
  ['f({ a: cart.', false],
  ['f(a; cart.', false],
  [`f('cart.`, false],
])('%s ends among the arguments: %s', (text, expected) =>
  expect(endsAmongArguments(text)).toBe(expected),
);

test.each([
  ['add).not.', true],
  ['add!)?.not.', true],
  [`add, 'why').`, true],
  ['add as Fn).', true],
  ['add satisfies Fn).', true],
  ['add).f(a; [b], `${c}`).', true],
  [`add]).`, true],
  ['add).default.', true],
  ['add; expect(taken).', false],
  ['add }).', false],
  ['add, other.', false],
  ['add).f(a.', false],
  ['add) + a.', false],
  ['add) a.', false],
  ['add~).', false],
  ['add, a; b).', false],
  ['add, a }).', false],
])('%s chains on the read: %s', (text, expected) => expect(chainsOn(text)).toBe(expected));

test.each([
  ['() => 1', 'ArrowFunctionExpression'],
  ['class {}', 'ClassExpression'],
  ['({ f() { super.f(); } }).f', 'FunctionExpression'],
  ['({ async *f() {} }).f', 'FunctionExpression'],
  ['Math.max', undefined],
])('the source of %s is parsed as %s', (code, type) =>
  expect(parseFunction(evaluate(code))?.type).toBe(type),
);

test.each([
  [
    'import a, { b } from "x"; export const c = 1; export default function d() {} a, b, c, d, z',
    'z',
  ],
  ['let { a, b: [c, , ...d], e = z, ...f } = 0; a, b, c, d, e, f', 'z b'],
  ['{ let a; var b; class c {} function d() {} } a, b, c, d', 'a c d'],
  ['function f(a) { { var b; } a, b, f } b', 'b'],
  ['(function f(a) { f, a }); (b) => b; (class K { m() { K } })', ''],
  ['(function f() {}); (class K {}); f, K', 'f K'],
  ['class K { static { { var a; } a; b } } let b; a', 'a'],
  ['try {} catch ({ a }) { a } try {} catch { b }', 'b'],
  [
    'for (let a;;) a; for (const b of 0) b; for (const c in 0) c; for (d of 0) d; for (e;;) e;',
    'd e',
  ],
  ['switch (a) { case 1: let a, b; default: b }', 'a'],
])('the free names of %s are "%s"', (code, names) =>
  expect([...freeNames(tree(code))].join(' ')).toBe(names),
);

describe("a method that reads another instance's private field", () => {
  const reads = (body, parameters = 'a') =>
    privateReadsOf(evaluate(`class { #id; m(${parameters}) { ${body} } }.prototype.m`));

  test.each([
    'return a.id',
    'return this.#id',
    'return #id in this',
    '_classPrivateFieldGet(this, _id)',
    'usePrivate(a)',
    'a.private(a)',
  ])('is not one that says %s', (body) => expect(reads(body)).toBeUndefined());

  test.each([
    ['a.#id', []],
    ['#id in a', []],
    ['__privateGet(a, _id)', []],
    ['_classPrivateFieldGet(_id, a)', []],
    [`a.#id, a.x, a['y'], b.z`, ['x', 'y']],
    ['a.#id, !a, typeof a, a === this, a !== this, a instanceof Object', []],
    ['a.#id, a[key]', undefined],
    ['a.#id, b[a]', undefined],
    ['a.#id, f(a)', undefined],
    ['a.#id, -a', undefined],
    ['a.#id, a + 1', undefined],
    ['a.#id, arguments[0]', undefined],
  ])('and says %s uses the public keys %j', (body, keys) =>
    expect(reads(body).publicKeys(0)).toEqual(keys),
  );

  test('may use any key of a parameter that has no name', () => {
    const found = reads('b.#id, b.x', '{ a }, b');
    expect([0, 1, 2].map(found.publicKeys)).toEqual([undefined, ['x'], undefined]);
  });
});

describe('what is required', () => {
  const heldBy = (code) => {
    const program = tree(code);
    const variable = new RequiredValues(program, new Scopes(program)).variables.find(
      ({ name }) => name === 'it',
    );
    return variable.origins.map(
      (origin) =>
        [origin.source ?? '?', ...origin.path].join('.') +
        (origin.isPlain ? ' plain' : '') +
        (variable.holdsOnly(origin) ? ' only' : ''),
    );
  };

  test.each([
    [`const it = require('a');`, ['a plain only']],
    [`const { b: it } = __require('a');`, ['a.b plain only']],
    [`const a = require('a'), { b: it } = a;`, ['a.b plain only']],
    [`const a = require('a'), it = a.b;`, ['a.b only']],
    [`let a = null; a = require('a'); const { b: it } = a;`, ['a.b only']],
    [`const it = require('a')?.b.c.d;`, ['a.b.c.d only']],
    [`const it = require('a').b.c.d.e;`, []],
    [`const it = require('a')[b];`, []],
    [`const it = require();`, []],
    ['const it = require(`${a}`);', ['? only']],
    [`let it = require('a'); it++;`, ['a plain']],
    [`const it = await require('a');`, ['a']],
    [`const it = { ...require('a'), b: require('b') };`, ['a']],
    [`const it = c ? require('a') : require('b');`, ['a', 'b']],
    [`const [it] = require('a');`, []],
    [`x.exports = require('a'); const it = y.exports;`, []],
    [`x.key = require('a').b; const it = y.key;`, []],
    [
      `function f(it) { f(it.next); } f(require('a'));`,
      ['a', 'a.next', 'a.next.next', 'a.next.next.next'],
    ],
  ])('in %s', (code, expected) => {
    expect(heldBy(`${code} it.read();`).sort()).toEqual(expected);
  });

  test('is followed from at most sixteen calls into one variable', () => {
    expect(heldBy(`it = require('a');`.repeat(20))).toHaveLength(16);
  });
});
