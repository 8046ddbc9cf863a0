/** What a replacement needs left as it is, in order to reach the original. */
import { unwrapSpy } from '../../record/doubles.js';
import type { Callable } from '../../runtime/builtins.js';
import { isObject } from '../../runtime/objects.js';
import { namesUsedBy, valueOf, type Binding } from './bindings.js';
import type { PatchCall } from './module-registry.js';

/** `const real = tax; patch(tax, (n) => real(n))`: with `real` patched too, that would never return. */
export function withoutCalledThrough(
  bindings: Binding[],
  replacement: unknown,
  call: PatchCall,
): Binding[] {
  const isAlias = ({ module, index }: Binding): boolean =>
    module === call.module && module.copies.includes(index) && index !== call.written?.binding;
  if (typeof replacement !== 'function' || !bindings.some(isAlias)) return bindings;
  const used = namesUsedBy(replacement, call.module!);
  return bindings.filter((each) => !isAlias(each) || !used.has(each.index));
}

/** A replacement that is, or makes, a subclass of the original needs that to stay one. */
export function withoutOwnClasses(
  subclasses: Callable[],
  replacement: unknown,
  { module }: PatchCall,
): Callable[] {
  if (subclasses.length === 0 || !isObject(replacement)) return subclasses;
  const used =
    typeof replacement === 'function' && module ? [...namesUsedBy(replacement, module)] : [];
  const own = [unwrapSpy(replacement), ...used.map((index) => valueOf({ module: module!, index }))];
  return subclasses.filter(
    (type) =>
      !own.some(
        (each) => each === type || Object.prototype.isPrototypeOf.call(type, each as object),
      ),
  );
}
