import type { Subject } from '../../record/log.js';
import { isMap, isSet, SafeWeakMap } from '../../runtime/builtins.js';
import { isLendable } from '../../values/table.js';
import { CollectionDouble } from './collection-double.js';
import { LentDouble } from './lent.js';
import { SpyDouble, type Wrappers } from './spy-double.js';

export function proxySpy(subject: Subject, target: object, wrappers?: Wrappers): SpyDouble {
  const type = isMap(target) || isSet(target) ? CollectionDouble : SpyDouble;
  return new type(subject, target, wrappers);
}

/** Each object gets a Proxy of its own, unless native code would look behind that. */
export class ProxyWrappers implements Wrappers {
  readonly known = new SafeWeakMap<object, SpyDouble>();

  constructor(readonly all: boolean) {}

  wrap(value: object, subject: () => Subject): object {
    const double = this.known.get(value) ?? this.meet(value, subject());
    if (double instanceof LentDouble) double.lend();
    return double.proxy;
  }

  private meet(value: object, subject: Subject): SpyDouble {
    const double = isLendable(value)
      ? new LentDouble(subject, value, this)
      : proxySpy(subject, value, this);
    this.known.set(value, double);
    return double;
  }
}
