import { createInPlaceSpy, createSpy, SPY_RULES, type SpyOptions } from '../doubles/spy/create.js';
import { obstacleTo, startInPlace } from '../doubles/spy/in-place-deep.js';
import type { InPlaceDouble } from '../doubles/spy/in-place.js';
import { checkOptions } from '../config/options.js';
import { currentLifetime } from '../lifetime/lifetime.js';
import { startPatch } from '../patch/registry.js';
import { valueText } from '../values/print.js';
import { behindStandIn, doubleOf, doubles } from '../record/doubles.js';
import { PatchError } from '../runtime/errors.js';
import { isObject, nameOf } from '../runtime/objects.js';
import { quietly } from '../runtime/quiet.js';

export interface Spy {
  /**
   * Wraps a real object, function or class in a Proxy that works as the original does and records
   * every read, write and call, each with its line. Hand the spy to the code under test, and then
   * ask `Mega` what happened. It takes the options `name` and `deep`, and those of `RecordOptions`.
   *
   * @example
   * const cart = spy({ discount: 0 });
   * cart.discount = 0.1;
   * expect(Mega(cart).written('discount', 0.1)).toBe(true);
   */
  <T extends object>(target: T, options?: SpyOptions): T;
  /**
   * Records what happens to the real object itself, until the test ends, and returns that object.
   * Use it when the code under test already holds the object. Unlike `spy`, it sees the object's
   * calls of its own methods, but it records no event for a new key, `in` or `delete`.
   *
   * @example
   * const settings = { debug: false };
   * const enable = () => (settings.debug = true);
   * spy.inPlace(settings);
   * enable();
   * expect(Mega(settings).written('debug')).toBe(true);
   */
  inPlace<T extends object>(target: T, options?: SpyOptions): T;
}

function checkSpyInput(caller: string, target: unknown, options?: SpyOptions): SpyOptions {
  if (isObject(target)) return checkOptions(caller, options, SPY_RULES);
  throw new TypeError(
    `${caller} needs an object or a function, but got ${valueText(target)}, which has no ` +
      `accesses to record. Spy on the object that holds this value.`,
  );
}

function spyOn<T extends object>(target: T, options?: SpyOptions): T {
  const checked = checkSpyInput('spy()', target, options);
  const double = doubleOf(target);
  if (double && (!double.inPlace || (double as InPlaceDouble).active)) return target;
  return quietly(() => createSpy(target, checked).proxy as T);
}

function inPlace<T extends object>(given: T, options?: SpyOptions): T {
  const checked = checkSpyInput('spy.inPlace()', given, options);
  const target = behindStandIn(given) as object;
  const known = doubles.get(target);
  if (known && (!known.inPlace || known.inPlace.isLent)) return given;
  quietly(() => {
    const name = checked.name ?? nameOf(target);
    const why = obstacleTo(target);
    if (why) {
      throw new PatchError(
        `spy.inPlace() cannot instrument ${name}: it is ${why}. ` +
          `Use spy(object), which never modifies its target, and hand the spy to the code.`,
      );
    }
    const double = (known as InPlaceDouble | undefined) ?? createInPlaceSpy(target, checked);
    // Once it is a plain object again, `Mega` must refuse it rather than call it untouched.
    currentLifetime().undo.push(() => {
      if (!double.active) doubles.delete(target);
    });
    startPatch({ value: target, original: () => target, apply: () => startInPlace(double) });
  });
  return given;
}

export const spy: Spy = Object.assign(spyOn, { inPlace });
