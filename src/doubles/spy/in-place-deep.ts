/** A deep spy in place instruments nested objects too, and so hands out no Proxy. */
import { contentsOf, hasContents, WHOLE } from '../../values/contents.js';
import { itemPath } from '../../changes/diff.js';
import { host } from '../../host/index.js';
import { doubles, type Double } from '../../record/doubles.js';
import type { Subject } from '../../record/log.js';
import { isArray, isExtensible, isMap, isProxy, isSet } from '../../runtime/builtins.js';
import { isMobx, isNamespace, isPlainObject, isRef, isRevoked } from '../../runtime/objects.js';
import { quietly } from '../../runtime/quiet.js';
import { undoEach } from '../../runtime/undo.js';
import { InPlaceDouble } from './in-place.js';
import type { Wrappers } from './spy-double.js';

/** Further objects are instrumented when they are first read. */
const MOST_AT_ONCE = 5000;

export function obstacleTo(target: object): string | undefined {
  if (isNamespace(target)) return 'a module namespace';
  if (target === host.env) return 'process.env, which takes no accessors';
  if (isProxy(target) && isMobx(target))
    return `one of MobX's proxies, which takes an accessor for a computed value`;
  return isExtensible(target) ? undefined : 'frozen, sealed or not extensible';
}

export class InPlaceWrappers implements Wrappers {
  private stops: (() => void)[] = [];
  users = 0;

  readonly keepsFunctions: boolean = false;

  constructor(readonly all: boolean) {}

  wrap(value: object, subject: () => Subject): object {
    if (this.users > 0) quietly(() => this.instrument(value, subject));
    return value;
  }

  protected instrument(value: object, subject: () => Subject): void {
    if (
      doubles.has(value) ||
      !hasContents(value) ||
      typeof value === 'function' ||
      isRef(value) ||
      isRevoked(value) ||
      ArrayBuffer.isView(value) ||
      obstacleTo(value)
    )
      return;
    const double = new InPlaceDouble(subject(), value, this);
    const stop = double.start();
    this.stops.push(() => {
      try {
        stop();
      } finally {
        if (!double.active) doubles.delete(value);
      }
    });
  }

  /** Code may hold the data already, so it cannot wait for a read. What an instance holds may be anything, and does. */
  instrumentData(root: Double): void {
    const met = new Map<object, Subject>([[root.target, root.subject]]);
    for (const [object, subject] of met) {
      const contents = contentsOf(object, MOST_AT_ONCE);
      const meet = (value: unknown, child: () => Subject): void => {
        if (
          !hasContents(value) ||
          isRevoked(value) ||
          met.has(value) ||
          doubles.has(value) ||
          met.size > MOST_AT_ONCE
        )
          return;
        const made = child();
        if (isArray(value) && value.length > MOST_AT_ONCE) return;
        this.instrument(value, () => made);
        if (isPlainObject(value) || isArray(value) || isMap(value) || isSet(value))
          met.set(value, made);
      };
      contents?.keys.forEach(
        (key, i) => key !== WHOLE && meet(contents.values[i], () => subject.member(key)),
      );
      [...((this.all && contents?.items) || [])].forEach(([key, item], i) => {
        const ofSet = isSet(object);
        meet(ofSet ? key : item, () => subject.item(itemPath(object, key, ofSet ? i : undefined)));
      });
    }
  }

  stop(): void {
    undoEach(this.stops.splice(0));
  }
}

/** Returns the way to stop. */
export function startInPlace(double: InPlaceDouble): () => void {
  const stop = double.start();
  const nested = double.nested as InPlaceWrappers | undefined;
  if (!nested || double.subject.parent) return stop;
  if (nested.users++ === 0) nested.instrumentData(double);
  return () => {
    try {
      if (--nested.users === 0) nested.stop();
    } finally {
      stop();
    }
  };
}
