import { InPlaceWrappers, obstacleTo } from '../doubles/spy/in-place-deep.js';
import { InPlaceDouble } from '../doubles/spy/in-place.js';
import { SpyDouble } from '../doubles/spy/spy-double.js';
import { doubles } from '../record/doubles.js';
import type { Subject } from '../record/log.js';
import { isObject } from '../runtime/objects.js';
import { contentsOf } from '../values/contents.js';
import { isContainer, kindOf } from '../values/table.js';

const MOST_PROXIES = 100_000;
const MOST_AT_ONCE = 1000;

/**
 * `MEGASPY_SPY` must not change what the tests do, and code compares objects by identity. So only the
 * data that the module made, and that has no other name, gets a Proxy, which sees new keys. All else
 * is instrumented in place.
 */
export class GentleWrappers extends InPlaceWrappers {
  override readonly keepsFunctions = true;
  override users = 1;
  private readonly proxies = new WeakMap<object, object | undefined>();

  constructor(root: unknown, named: ReadonlySet<unknown>) {
    super(true);
    const own = new Set([root]);
    for (const value of own) {
      if (!isContainer(value) || kindOf(value).collection || own.size > MOST_PROXIES) continue;
      this.proxies.set(value, undefined);
      for (const each of contentsOf(value).values)
        if (isObject(each) && !named.has(each)) own.add(each);
    }
  }

  override wrap(value: object, subject: () => Subject): object {
    if (!this.proxies.has(value)) return super.wrap(value, subject);
    const proxy = this.proxies.get(value) ?? new SpyDouble(subject(), value, this).proxy;
    this.proxies.set(value, proxy);
    return proxy;
  }

  /** For what code may reach with no read through the spy. */
  private watch(value: unknown, subject: Subject): void {
    if (!isObject(value) || doubles.has(value) || obstacleTo(value)) return;
    if (typeof value === 'function') new InPlaceDouble(subject, value, this).start();
    else this.instrument(value, () => subject);
    const double = doubles.get(value);
    if (double) this.instrumentData(double);
  }

  /** The named and the opaque objects inside the proxied data. */
  watchWithin(value: unknown, subject: Subject, met = new Set<unknown>()): void {
    if (!isObject(value) || !this.proxies.has(value)) return this.watch(value, subject);
    if (met.has(value) || met.size > MOST_AT_ONCE) return;
    met.add(value);
    const { keys, values } = contentsOf(value);
    keys.forEach((key, i) => {
      if (typeof values[i] === 'object') this.watchWithin(values[i], subject.member(key), met);
    });
  }
}
