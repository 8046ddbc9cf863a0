/** What stands behind a `Mega`: a double, or one of the runner's mocks. */
import { OPEN_ADVICE } from '../doubles/mock/errors.js';
import { pathText } from '../events/text.js';
import { valueText } from '../values/print.js';
import { doubleOf, isRunnerMock, type Double } from '../record/doubles.js';
import { callsOf, entriesOf } from '../record/history.js';
import type { Entry, Subject } from '../record/log.js';
import { noteAsked } from '../record/tests-reads.js';
import { isProxy, type Key } from '../runtime/builtins.js';
import { isKey, toKey } from '../runtime/objects.js';
import { quietly } from '../runtime/quiet.js';
import { runner, type RunnerMock } from '../runtime/runner.js';
import { keyText } from '../runtime/text.js';
import type { Called } from './calls.js';
import { callsOfRunnerMock } from './runner-mock.js';

export type Source = Double | RunnerMock;

/** Not a private field, so that a patch's handle can inherit from a `Mega`. */
export const SOURCE: unique symbol = Symbol.for('megaspy.source');

export interface HasSource {
  readonly [SOURCE]: () => Source;
}

export function isMega(value: unknown): value is HasSource {
  // A proxy would see the question, and an open mock has every key.
  return typeof value === 'object' && value !== null && !isProxy(value) && SOURCE in value;
}

/** Takes a double, a runner's mock, or a `Mega` such as a patch's handle. */
export function sourceIn(value: unknown, caller: string): HasSource {
  return quietly(() => {
    const double = doubleOf(value);
    if (double) {
      noteAsked(double.subject);
      return { [SOURCE]: () => double };
    }
    if (isRunnerMock(value)) return { [SOURCE]: () => value };
    if (isMega(value)) return value;
    throw new TypeError(
      `${caller} needs a double, but got ${valueText(value)}. Make one with spy(object), ` +
        `mock(Class), mock.fn() or patch(thing), and pass what that gives, or one of its methods.` +
        (value === undefined ? ` ${OPEN_ADVICE}` : ''),
    );
  });
}

/** The double, for what a runner's mock cannot do. */
export function ours(mega: HasSource): Double {
  const source = mega[SOURCE]();
  if (!isRunnerMock(source)) return source;
  throw new TypeError(
    `Mega can only check the calls of a ${runner.words.mock}. Stub it with its own methods, or ` +
      `use mock.fn(), which also keeps each call's stack and time.`,
  );
}

export function functionOf(mega: HasSource): Double {
  const double = ours(mega);
  if (typeof double.proxy === 'function' && !double.inPlace) return double;
  throw new TypeError(
    `${pathText(double.subject)} is recorded as an object, so it has no calls or stubs of its ` +
      `own. Use one of its methods: Mega(object.method).`,
  );
}

export function calledOf(mega: HasSource): Called {
  const source = mega[SOURCE]();
  if (isRunnerMock(source)) return callsOfRunnerMock(source);
  const { subject } = functionOf(mega);
  return { subject, calls: callsOf(subject) };
}

export function recordOf(source: Source): { subject: Subject; entries: Entry[] } {
  if (!isRunnerMock(source)) return { subject: source.subject, entries: entriesOf(source.subject) };
  const { subject, calls } = callsOfRunnerMock(source);
  return { subject, entries: calls };
}

export function checkedKey(key: unknown): Key {
  if (isKey(key)) return toKey(key);
  throw new TypeError(`A key is a string, a number or a symbol, but got ${valueText(key)}.`);
}

/** A key that the record can speak for. */
export function watchedKey(mega: HasSource, given: unknown): Key {
  const key = checkedKey(given);
  const { inPlace, subject } = ours(mega);
  if (!inPlace || inPlace.covers(key)) return key;
  if (inPlace.isLent) {
    throw new TypeError(
      `A deep spy hands ${pathText(subject)} out as it is, for the sake of native code, and so sees ` +
        `its methods and getters but not ${keyText(key)}. Ask for its changes, or use spy() on it alone.`,
    );
  }
  throw new TypeError(
    `spy.inPlace() does not see ${keyText(key)} of ${pathText(subject)}: the key did not exist ` +
      `when it started, or cannot be instrumented. Use spy(object), which sees every key.`,
  );
}
