import { track } from '../../changes/following.js';
import { RECORD_RULES, TEXT, type Rule } from '../../config/options.js';
import { domNameOf } from '../../kinds/dom.js';
import { unwrapSpy } from '../../record/doubles.js';
import type { RecordOptions } from '../../record/events.js';
import { ownNameOf } from '../../runtime/objects.js';
import { classNameOf } from '../../values/table.js';
import { kindOf } from '../../values/table.js';
import { rootSubject } from '../shared/root.js';
import { InPlaceWrappers } from './in-place-deep.js';
import { InPlaceDouble } from './in-place.js';
import { proxySpy, ProxyWrappers } from './proxy-wrappers.js';
import type { SpyDouble, Wrappers } from './spy-double.js';

/**
 * The options of `spy`, `spy.inPlace` and `patch.spy`.
 *
 * @example
 * const options: SpyOptions = { deep: true, name: 'config' };
 * expect(Mega(spy({ db: {} }, options).db).untouched()).toBe(true);
 */
export interface SpyOptions extends RecordOptions {
  /**
   * What the double is called in messages, traces and `event.path`. Spies and mocks take it. The
   * default is the name of the class or function.
   *
   * @example
   * const cart = spy({ cents: 450 }, { name: 'cart' });
   * cart.cents = 400;
   * expect(Mega(cart).events[0].path).toBe('cart.cents');
   */
  name?: string;
  /**
   * With `true`, a spy also records what happens to the objects that are reached through its
   * properties. With `'all'`, it follows the items of maps and sets too. The default is `false`.
   *
   * @example
   * const config = spy({ db: { host: 'a' } }, { deep: true });
   * config.db.host = 'b';
   * expect(Mega(config.db).written('host', 'b')).toBe(true);
   */
  deep?: boolean | 'all';
}

const DEEP: Rule = {
  wanted: `true or false, or 'all'`,
  type: 'any',
  allows: (deep: unknown) => typeof deep === 'boolean' || deep === 'all',
};

/** @internal */
export const SPY_RULES = { ...RECORD_RULES, name: TEXT, deep: DEEP };

/** @internal */
export function createSpy(target: object, options: SpyOptions, own?: Wrappers): SpyDouble {
  const subject = rootSubject(options, defaultName(target));
  const { deep } = options;
  const wrappers = deep && !own ? new ProxyWrappers(deep === 'all') : undefined;
  const double = proxySpy(subject, target, own ?? wrappers);
  wrappers?.known.set(target, double);
  // Behind a patch's forwarder lies the object whose changes count.
  subject.target = unwrapSpy(target) as object;
  track(subject, subject.target, { deep, inPlace: false });
  return double;
}

/** @internal */
export function createInPlaceSpy(target: object, options: SpyOptions): InPlaceDouble {
  const { deep } = options;
  const subject = rootSubject(options, defaultName(target));
  const double = new InPlaceDouble(
    subject,
    target,
    deep ? new InPlaceWrappers(deep === 'all') : undefined,
  );
  track(subject, target, { deep, inPlace: true });
  return double;
}

function defaultName(target: object): string {
  const kind = kindOf(target);
  return domNameOf(target, kind) ?? ownNameOf(target) ?? classNameOf(target, kind);
}
