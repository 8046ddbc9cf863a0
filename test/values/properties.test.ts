import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import { Mega, mock, spy } from 'megaspy';
import { describe, expect, test } from 'vitest';
import { StateCopy } from '../../src/changes/state-copy.js';
import { differences } from '../../src/changes/diff.js';
import { Rebuilder } from '../../src/changes/values.js';
import { argumentDifferences } from '../../src/values/difference.js';
import { matches } from '../../src/values/equality.js';
import { valueText } from '../../src/values/print.js';
import { ROWS } from '../kinds/rows.js';
import { data, fc } from '../properties/settings.js';

function wreck(value) {
  if (typeof value !== 'object' || value === null) return;
  if (value instanceof Date) return void value.setTime(12345);
  if (value instanceof Map || value instanceof Set) {
    for (const entry of [...value.entries()]) entry.forEach(wreck);
    return value.clear();
  }
  for (const key of Object.keys(value)) {
    wreck(value[key]);
    delete value[key];
  }
  value.wrecked = true;
}

test('a copied value equals the original as it was, whatever happens to it later', () => {
  fc.assert(
    fc.property(fc.clone(data, 2), ([value, twin]) => {
      const fn = spy((it) => it);
      fn(value);
      wreck(value);
      expect(Mega(fn).lastCall.args).toStrictEqual([twin]);
      expect(Mega(fn).lastCall.outcome).toStrictEqual({ kind: 'returned', value: twin });
      expect(Mega(fn).calledWith(twin)).toBe(true);
    }),
  );
});

test('arguments match exactly where toEqual passes', () => {
  const { small } = fc.letrec((tie) => ({
    small: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom<any>(0, -0, NaN, undefined, null),
      fc.array(tie('small'), { maxLength: 2 }),
      fc.dictionary(fc.constantFrom('a', 'b'), tie('small')),
      fc.nat(1).map((n) => new Date(n)),
      fc.nat(1).map((n) => new Error(`${n}`)),
      tie('small').map((item) => new Set([item])),
      tie('small').map((item) => new Map([['k', item]])),
    ),
  }));
  fc.assert(
    fc.property(fc.array(small, { minLength: 8, maxLength: 8 }), (values) => {
      for (const actual of values) {
        const fn = mock.fn();
        fn([actual]);
        for (const wanted of values) {
          const assertion = Mega(fn).calledWith([wanted]) ? expect([actual]) : expect([actual]).not;
          assertion.toEqual([wanted]);
        }
      }
    }),
    { numRuns: 100 },
  );
});

describe('over every kind that holds content, nested', () => {
  const rows = ROWS.filter((row) => row.differsAt !== undefined && !row.differsAt.includes('byte'));
  // A recipe, so that twins can be made, and near twins that differ in one leaf.
  const { recipe } = fc.letrec<any>((tie) => ({
    recipe: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(...rows).map((row) => (next) => row.make(next())),
      fc
        .array(tie('recipe'), { maxLength: 3 })
        .map((all: any) => (next) => all.map((each) => each(next))),
      tie('recipe').map((inner: any) => (next) => ({ a: inner(next), b: next() })),
      tie('recipe').map((inner: any) => (next) => new Map([['k', inner(next)]])),
      tie('recipe').map((inner: any) => (next) => new Set([inner(next)])),
      tie('recipe').map((inner: any) => (next) => new Error('e', { cause: [inner(next)] })),
    ),
  }));
  const pairs = fc.tuple(recipe, fc.nat(4)).map(([make, odd]: any) => {
    let leaf = 0;
    return [make(() => 1), make(() => (leaf++ === odd ? 2 : 1)), leaf <= odd];
  });
  const holds = (body) => () =>
    fc.assert(fc.property(pairs, ([a, b, areTwins]) => void body(a, b, areTwins)));

  test(
    'twins are equal, and no others',
    holds((a, b, areTwins) => expect(matches(a, b)).toBe(areTwins)),
  );

  test(
    'no difference means equal',
    holds((a, b, areTwins) => expect(argumentDifferences([a], [b]).length === 0).toBe(areTwins)),
  );

  test(
    'unequal values print differently',
    holds((a, b, areTwins) => {
      const [x, y] = [a, b].map((value) => valueText(value, { size: 1e4, depth: 20 }));
      expect(x === y).toBe(areTwins);
    }),
  );

  test(
    'a copy equals its original, and shows no change',
    holds((a, b, areTwins) => {
      const [object, state] = [{ a }, new StateCopy()];
      state.add(object, Infinity);
      expect(matches({ a: b }, new Rebuilder(state).copy(object))).toBe(areTwins);
      expect(differences(state, [{ object, path: '' }], Infinity)).toEqual([]);
    }),
  );

  test(
    'an unequal value in its place is a change',
    holds((a, b, areTwins) => {
      const holder = spy({ value: a });
      holder.value = b;
      if (!areTwins) expect(Mega(holder).changed()).toBe(true);
    }),
  );
});

test('any file path survives a stack frame', () => {
  const piece = fc.constantFrom(
    ...' ()[]%:@#?,.-é日😀',
    '%20',
    ' (',
    ':1:2',
    'async ',
    'at ',
    '(eval ',
    'a',
    '\n',
  );
  const segment = fc
    .array(piece, { minLength: 1, maxLength: 6 })
    .map((pieces) => `x${pieces.join('')}`);
  let count = 0;
  fc.assert(
    fc.property(
      fc.array(segment, { minLength: 1, maxLength: 3 }),
      fc.boolean(),
      fc.boolean(),
      (segments, asUrl, named) => {
        const file = `/${count++}/${segments.join('/')}.js`;
        const source = named ? '\n(function read() { it.a; })();' : '\n                   it.a;';
        const it = spy({ a: 1 });
        compileFunction(source, ['it'], { filename: asUrl ? pathToFileURL(file).href : file })(it);
        expect(Mega(it).events[0].site).toMatchObject({ file, line: 2, column: 23 });
      },
    ),
  );
});
