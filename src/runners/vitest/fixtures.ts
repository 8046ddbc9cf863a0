/**
 * Gives fixtures their lifetimes. Vitest sets up a file's or a worker's fixture inside the first test
 * that uses it, and tears a test's down after all `aroundEach` hooks where one of those set it up.
 * No public hook sees either, so this wraps the fixtures' functions as Vitest looks them up.
 */
import { test, type RunnerTestCase } from 'vitest';
import { shared } from '../../runtime/state.js';
import { contract } from '../contract/contract.js';

type Use = (value: unknown) => Promise<void>;
type FixtureFunction = (context: { task?: RunnerTestCase }, use: Use) => Promise<void>;

interface Fixture {
  scope: string;
  value: unknown;
}

interface Fixtures {
  get: (this: Fixtures, suite: unknown) => Map<string, Fixture>;
}

const state = shared.vitestFixtures;

/** Gives false where this Vitest keeps its fixtures in another way. */
export function watchFixtures(): boolean {
  const chain = Object.getOwnPropertySymbols(test)
    .map((key) => Reflect.get(test, key) as { getFixtures?(): object | undefined } | undefined)
    .find((each) => each?.getFixtures);
  const prototype = Object.getPrototypeOf(chain?.getFixtures?.() ?? {}) as Partial<Fixtures>;
  const { get } = prototype;
  if (typeof get !== 'function') return false;
  if (state.wrapped.has(get)) return true;
  prototype.get = function (suite) {
    const fixtures = get.call(this, suite);
    fixtures.forEach(wrap);
    return fixtures;
  };
  state.wrapped.add(prototype.get);
  return true;
}

function wrap(fixture: Fixture): void {
  const { scope, value } = fixture;
  if (typeof value !== 'function' || state.wrapped.has(value)) return;
  if (scope === 'test' && !state.wrapsTestFixtures) return;
  const setUp = value as FixtureFunction;
  const wrapper = scope === 'test' ? endingInTime(setUp) : inOwnLifetime(setUp, scope);
  fixture.value = Object.assign(wrapper, value);
  state.wrapped.add(wrapper);
}

function inOwnLifetime(setUp: FixtureFunction, scope: string): FixtureFunction {
  return (context, use) =>
    contract.visit(scope === 'worker' ? contract.process() : contract.file(), (leave) =>
      setUp(context, (value) => {
        leave();
        return use(value);
      }).finally(leave),
    );
}

function endingInTime(setUp: FixtureFunction): FixtureFunction {
  return (context, use) => {
    let endedByUs = false;
    const done: Promise<void> = setUp(
      context,
      (value) =>
        new Promise((resume) => {
          let resumed = false;
          void use(value).then(() => {
            resumed = true;
            resume();
          });
          const open = context.task && state.open.get(context.task);
          open?.push(async () => {
            if (resumed) return;
            endedByUs = true;
            resume();
            await done;
          });
        }),
    );
    return done.catch((error: unknown) => {
      if (!endedByUs) throw error;
    });
  };
}

/** Runs a test that has a user's `aroundEach`, and then tears down what is left of its fixtures. */
export async function withFixturesEnded(
  task: RunnerTestCase,
  run: () => Promise<void>,
): Promise<Error[]> {
  const open: (() => Promise<void>)[] = [];
  state.wrapsTestFixtures = true;
  state.open.set(task, open);
  await run();
  const errors: Error[] = [];
  for (const end of open.reverse()) await end().catch((error: Error) => errors.push(error));
  return errors;
}
