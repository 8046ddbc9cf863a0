import { doubleOf, standIns } from '../../record/doubles.js';
import {
  describeOwn,
  getProperty,
  getPrototypeOf,
  isProxy,
  ownKeys,
  setPrototypeOf,
  type Key,
} from '../../runtime/builtins.js';
import { isObject } from '../../runtime/objects.js';
import type { OpenPlace } from './patch-stack.js';

/** No member of jsdom's `location` can be redefined. Each passes on to an inner object, whose members can. */
export function behindUnforgeable(
  owner: object,
  key: Key,
  open: (holder: object) => OpenPlace,
): OpenPlace | undefined {
  const own = isProxy(owner) ? undefined : describeOwn(owner, key);
  if (own?.configurable !== false) return undefined;
  const innerKey = ownKeys(owner).find(
    (each) => typeof each === 'symbol' && each.description === 'impl',
  );
  const inner: unknown = innerKey && describeOwn(owner, innerKey)?.value;
  if (!isObject(inner) || !(key in inner)) return undefined;

  const place = open(inner);
  const method: unknown = own.value;
  const parent = isObject(method) ? getPrototypeOf(method) : null;
  const current = (): unknown => getProperty(inner, key);
  /** So that `Mega(location.reload)` and a runner's matchers find the double behind the method. */
  const link = (isPatched: boolean): void => {
    if (!isObject(method)) return;
    const isDouble = isPatched && doubleOf(current()) !== undefined;
    setPrototypeOf(method, isDouble ? (current() as object) : parent);
    if (isDouble) standIns.set(method, current);
    else standIns.delete(method);
  };
  return {
    isGetter: place.isGetter,
    original: () => place.original(),
    write: (value) => (place.write(value), link(true)),
    writeVarying: (seen) => place.writeVarying!(seen) && (link(true), true),
    restore: () => (place.restore(), link(false)),
  };
}
