// A run of test files, drawn from a seed. It names no runner: a dialect leaves out what its own lacks.
import fc from 'fast-check';

/** One of the keys, each as often as its value says. */
const weighted = (weights) =>
  fc.constantFrom(...Object.entries(weights).flatMap(([key, times]) => Array(times).fill(key)));
const oneIn = (times) => fc.nat(times - 1).map((drawn) => drawn === 0);
const upTo = (maxLength, item, minLength = 0) => fc.array(item, { minLength, maxLength });

/** Most of these silence much of a run, so each is on in few. */
const SETTINGS = fc.record({
  isolated: oneIn(2),
  commonjs: oneIn(2),
  threads: oneIn(2),
  babel: oneIn(4),
  oneFile: oneIn(8),
  /** Where files share one root, a failing hook at the top of one stops them all. */
  topLevelHooks: oneIn(3),
  bail: oneIn(8),
  filter: oneIn(5),
  only: oneIn(6),
  failsToLoad: oneIn(6),
});

const patch = weighted({ none: 3, object: 1, property: 1, reference: 1 });

/** A step is one function of the user's: a hook, a test's body, or what declares a file or suite. */
const step = (endings) =>
  fc.record({
    style: weighted({ sync: 3, async: 2, callback: 1 }),
    pause: weighted({ microtask: 1, immediate: 1, timer: 1 }),
    ending: weighted(endings),
    thrown: fc.constantFrom(`'a string'`, '42', 'null', 'undefined', '{ code: 7 }'),
    patch,
  });

function files({ only, failsToLoad, bail, oneFile }) {
  // A run that bails should get some way first.
  const calm = bail ? 6 : 1;
  const title = weighted({ red: 1, blue: 2 });
  const hooks = upTo(
    4,
    fc.record({
      kind: fc.constantFrom('beforeAll', 'beforeEach', 'afterEach', 'afterAll'),
      step: step({ pass: 36 * calm, throw: 2, throwValue: 1, failOnce: 1, hang: 1, skip: 1 }),
    }),
  );
  const declaration = fc.record({
    ending: weighted({ pass: 20, throw: failsToLoad ? 1 : 0 }),
    patch,
  });
  const test = fc.record({
    title,
    mark: weighted({ none: 12, skip: 1, todo: 1, failing: 1, only: only ? 3 : 0 }),
    step: step({ pass: 10 * calm, throw: 2, throwValue: 1, failOnce: 2, hang: 1, skip: 1 }),
  });
  const suite = (depth) =>
    fc.record({
      title,
      mark: weighted({ none: 10, skip: 2, todo: 1, only: only ? 2 : 0 }),
      concurrent: bail ? fc.constant(false) : oneIn(5),
      asSubtests: oneIn(4),
      declaration,
      hooks,
      children: orEmpty(children(depth - 1)),
    });
  const orEmpty = (list) => fc.oneof({ arbitrary: list, weight: 11 }, fc.constant([]));
  const children = (depth) => upTo(4, depth === 0 ? test : fc.oneof(test, suite(depth)), 1);
  const file = fc.record({
    retries: fc.constantFrom(0, 0, 1, 2),
    declaration,
    hooks,
    children: orEmpty(upTo(5, fc.oneof(test, { arbitrary: suite(2), weight: 2 }), 3)),
  });
  return oneFile ? upTo(1, file, 1) : upTo(6, file, 4);
}

const RUN = SETTINGS.chain((settings) =>
  fc.record({ settings: fc.constant(settings), files: files(settings) }),
);

export function modelOf(seed) {
  return fc.sample(RUN, { seed, numRuns: 1, unbiased: true })[0];
}
