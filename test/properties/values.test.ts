import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import { Mega, mock, spy } from 'megaspy';
import { expect, test } from 'vitest';
import { data, fc } from './settings.js';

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
