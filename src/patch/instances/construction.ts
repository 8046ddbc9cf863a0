/** A field is defined on the instance itself, past any prototype. So only `new` can tell of a later one. */
import { copyMetadata } from '../../libraries/reflect-metadata.js';
import { doubleOf, standIns } from '../../record/doubles.js';
import { patchAt } from '../../record/seen-patches.js';
import type { Lifetime } from '../../lifetime/lifetime.js';
import { apply, construct, isPromise, sourceOf, type Callable } from '../../runtime/builtins.js';
import { PatchError } from '../../runtime/errors.js';
import { allKeys, isAsync, memberOf } from '../../runtime/objects.js';
import { quietly } from '../../runtime/quiet.js';
import { allOrNone } from '../../runtime/undo.js';
import { patchPlace } from '../places/patch-stack.js';
import { propertyPlace } from '../places/property.js';
import type { PatchCall } from '../reference/argument.js';
import { objectTarget } from '../reference/object.js';
import { isMethod } from './methods.js';

type Made = (value: unknown) => void;

/** Returns the way to stop, or nothing where the class's name cannot be patched. */
export function watchConstruction(
  type: Callable,
  call: PatchCall,
  lifetime: Lifetime,
  made: Made,
): (() => void) | undefined {
  const target = objectTarget(type, call);
  const beneath = (): Callable =>
    ((target.place && patchAt(target.place, watcher)?.value) ?? type) as Callable;
  const watcher: Callable = new Proxy(type, {
    get: (_, key, receiver): unknown =>
      beneath() === type || key === 'prototype'
        ? Reflect.get(type, key, receiver === watcher ? type : receiver)
        : Reflect.get(beneath(), key),
    set: (_, key, value, receiver) =>
      Reflect.set(type, key, value, receiver === watcher ? type : receiver),
    construct(_, args: unknown[], newTarget): object {
      const real = beneath();
      const instance = construct(real, args, newTarget === watcher ? real : newTarget) as object;
      quietly(() => made(instance));
      return instance;
    },
  });
  standIns.set(watcher, beneath);
  copyMetadata(type, watcher);
  try {
    return allOrNone([
      () => target.apply(watcher, lifetime, undefined),
      ...staticMethods(type).map(([key, method]) => () => {
        const watched = watchResult(method, (self) => (self === watcher ? type : self), made);
        return patchPlace(propertyPlace(type, key), watched, lifetime);
      }),
    ]);
  } catch (error) {
    if (error instanceof PatchError) return undefined;
    throw error;
  }
}

function staticMethods(type: Callable): [string | symbol, Callable][] {
  return allKeys(type).flatMap((key) => {
    const value = memberOf(type, key);
    return isMethod(value) && !doubleOf(value) && /\bnew\b|#/.test(sourceOf(value))
      ? [[key, value]]
      : [];
  });
}

/** A class's own name inside its body cannot be patched, so a static factory is known by what it gives. */
function watchResult(method: Callable, real: (self: unknown) => unknown, made: Made): Callable {
  const tell = <T>(value: T): T => {
    quietly(() => made(value));
    return value;
  };
  return new Proxy(method, {
    apply(_, self, args: unknown[]): unknown {
      // A static `#private` member is on the class itself.
      const result: unknown = apply(method, real(self), args);
      return isPromise(result) && isAsync(method) ? result.then(tell) : tell(result);
    },
  });
}
