import { track } from '../../changes/following.js';
import { RECORD_RULES, TEXT, type Rule } from '../../config/options.js';
import { domNameOf } from '../../kinds/dom.js';
import { unwrapSpy } from '../../record/doubles.js';
import type { RecordOptions } from '../../record/events.js';
import { classNameOf } from '../../values/table.js';
import { kindOf } from '../../values/table.js';
import { rootSubject } from '../shared/root.js';
import { InPlaceWrappers } from './in-place-deep.js';
import { InPlaceDouble } from './in-place.js';
import { proxySpy, ProxyWrappers } from './proxy-wrappers.js';
import type { SpyDouble, Wrappers } from './spy-double.js';

export interface SpyOptions extends RecordOptions {
  /** Stands at the start of each event's path. Default: the class's or function's name. */
  name?: string;
  /** Also spy on the objects reached through this one's properties; with `'all'`, on what maps and sets hold too. Default false. */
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
  return domNameOf(target, kindOf(target)) ?? classNameOf(target);
}
