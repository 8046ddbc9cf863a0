import { Mega, patch, spy } from 'megaspy';
import { expect, test } from 'vitest';
import { fc } from '../properties/settings.js';

const key = fc.constantFrom('a', 'b', 'c');
const { tree } = fc.letrec((tie) => ({
  tree: fc.oneof(
    { maxDepth: 3 },
    fc.nat(3),
    fc.dictionary(key, tie('tree'), { noNullPrototype: true }),
    fc.array(tie('tree'), { maxLength: 3 }),
    fc.array(fc.tuple(key, tie('tree')), { maxLength: 2 }).map((entries) => new Map(entries)),
  ),
}));

const kindOf = (value) =>
  typeof value === 'object' ? Object.prototype.toString.call(value) : undefined;
const keysOf = (value) => (value instanceof Map ? [...value.keys()] : Object.keys(value));
const child = (value, key) => (value instanceof Map ? value.get(key) : value[key]);

function plainDiff(before, after, path) {
  if (!kindOf(before) || kindOf(before) !== kindOf(after))
    return before === after ? [] : [{ path, before, after }];
  const step = (key) =>
    before instanceof Map ? `.get('${key}')` : Array.isArray(before) ? `[${key}]` : `.${key}`;
  return [...new Set([...keysOf(before), ...keysOf(after)])].flatMap((key) =>
    plainDiff(child(before, key), child(after, key), path + step(key)),
  );
}

function change(start, { path, how, key, value }) {
  let it = start;
  for (const n of path) {
    const next = child(it, keysOf(it)[n % keysOf(it).length]);
    if (kindOf(next)) it = next;
  }
  const given = structuredClone(value);
  if (it instanceof Map)
    return [() => it.set(key, given), () => it.delete(key), () => it.clear()][how % 3]();
  if (Array.isArray(it)) {
    return [
      () => it.push(given),
      () => it.shift(),
      () => it.reverse(),
      () => (it.length = 0),
      () => (it[0] = given),
      () => it.splice(0, 1, given, 1),
    ][how]();
  }
  const defined = { value: given, enumerable: true, writable: true, configurable: true };
  [() => (it[key] = given), () => delete it[key], () => Object.defineProperty(it, key, defined)][
    how % 3
  ]();
}

const kinds = fc.tuple(fc.boolean(), fc.constantFrom(false, true, 'all'));
const steps = fc.array(
  fc.record({
    path: fc.array(fc.nat(5), { maxLength: 3 }),
    how: fc.nat(5),
    key,
    value: tree,
    round: fc.boolean(),
  }),
  { maxLength: 6 },
);
const byPath = (changes) =>
  changes
    .map(({ path, before, after }) => ({ path, before, after }))
    .sort((a, b) => a.path.localeCompare(b.path));

test('changes by any route are those of a plain diff', () => {
  fc.assert(
    fc.property(
      fc.record({ a: tree, b: tree }),
      kinds,
      steps,
      fc.boolean(),
      (start, [inPlace, deep], steps, goesRound) => {
        const real = structuredClone(start);
        const it = (inPlace ? spy.inPlace : spy)(real, { deep, name: 'it' } as any);
        for (const step of steps) change(goesRound && step.round ? real : it, step);
        const { changes } = Mega(it);
        const wanted = plainDiff(structuredClone(start), structuredClone(real), 'it');
        expect(Mega(it).unchanged()).toBe(wanted.length === 0);
        patch.stopAll();
        expect(byPath(changes)).toEqual(byPath(wanted));
        if (deep === 'all' && !inPlace && !goesRound)
          expect(changes.filter(({ event }) => !event)).toEqual([]);
      },
    ),
  );
});
