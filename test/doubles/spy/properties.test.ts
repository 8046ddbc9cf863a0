import { isDeepStrictEqual } from 'node:util';
import { Mega, spy } from 'megaspy';
import { expect, test } from 'vitest';
import { fc } from '../../properties/settings.js';

const SYMBOL = Symbol('key');
const key = fc.constantFrom<any>('a', 'b', 'method', 'accessor', '0', '2', 'length', SYMBOL);
const value = fc.constantFrom<any>(0, 1, 'text', undefined, null);
const flags = fc.record(
  { writable: fc.boolean(), enumerable: fc.boolean(), configurable: fc.boolean() },
  { requiredKeys: [] },
);

const BASES = {
  object: () => ({}),
  dictionary: () => Object.create(null),
  array: () => [1, 2],
  map: () => new Map([[1, 2]]),
  instance: () =>
    new (class {
      #n = 0;
      method() {
        return ++this.#n;
      }
      get accessor() {
        return this.#n;
      }
      set accessor(n) {
        if (n === null) throw new RangeError('null');
        this.#n = n;
      }
    })(),
};

/** Each has the events that it should give, and what it does. */
const OPERATIONS = {
  get: [['get'], (it, { key }) => it[key]],
  set: [['set'], (it, { key, value }) => (it[key] = value)],
  has: [['has'], (it, { key }) => key in it],
  delete: [['delete'], (it, { key }) => delete it[key]],
  keys: [['keys'], (it) => Object.keys(it)],
  define: [
    ['define'],
    (it, { key, value, flags }) => Reflect.defineProperty(it, key, { ...flags, value }),
  ],
  describe: [[], (it, { key }) => Object.getOwnPropertyDescriptor(it, key)],
  call: [undefined, (it) => it.method()],
  freeze: [undefined, (it) => Object.freeze(it) === it],
  seal: [undefined, (it) => Object.seal(it) === it],
  lock: [[], (it) => Reflect.preventExtensions(it)],
  isFrozen: [undefined, (it) => Object.isFrozen(it)],
  spread: [undefined, (it) => ({ ...it })],
} as const;

/** Functions are compared by name, since a spy hands out recording ones. */
function plain(it) {
  if (typeof it === 'function') return `function ${it.name}`;
  if (typeof it !== 'object' || it === null) return it;
  return Reflect.ownKeys(it).map((key) => [key, plain(it[key])]);
}

function outcome(body) {
  try {
    return { value: plain(body()) };
  } catch (error) {
    return { error: error.name };
  }
}

const recipe = fc.record({
  base: fc.constantFrom(...Object.keys(BASES)),
  members: fc.array(
    fc.record({ key, value, flags, kind: fc.constantFrom('value', 'function', 'object') }),
    { maxLength: 4 },
  ),
  lock: fc.constantFrom(undefined, undefined, Object.freeze, Object.seal),
});

function build({ base, members, lock }) {
  const it = BASES[base]();
  for (const { key, value, flags, kind } of members) {
    const made = {
      value,
      object: { value },
      function: function own() {
        return this.a;
      },
    }[kind];
    if (key !== 'length') Reflect.defineProperty(it, key, { ...flags, value: made });
  }
  return lock?.(it) ?? it;
}

test('any operations give the same results, errors and final state through a spy, and their events', () => {
  const step = fc.record({
    name: fc.constantFrom(...Object.keys(OPERATIONS)),
    key,
    value,
    flags,
    direct: fc.nat(5),
  });
  fc.assert(
    fc.property(recipe, fc.array(step, { maxLength: 20 }), fc.boolean(), (recipe, steps, deep) => {
      const [control, real] = [build(recipe), build(recipe)];
      const double = spy(real, { deep });
      for (const step of steps) {
        const [wantedEvents, operate] = OPERATIONS[step.name];
        // Now and then the real object changes behind the spy's back.
        const through = step.direct === 0 ? real : double;
        Mega(double).clear();
        let events;
        const got = outcome(() => {
          try {
            return operate(through, step);
          } finally {
            events = Mega(double).events.map((event) => event.kind);
          }
        });
        expect(got).toEqual(outcome(() => operate(control, step)));
        if (through === real) expect(events).toEqual([]);
        else if (wantedEvents) expect(events).toEqual(wantedEvents);
        else if (step.name === 'call')
          expect(events).toEqual([typeof real.method === 'function' ? 'call' : 'get']);
      }
      const state = (it) => [plain(Object.getOwnPropertyDescriptors(it)), Object.isExtensible(it)];
      expect(isDeepStrictEqual(state(real), state(control))).toBe(true);
    }),
  );
});
