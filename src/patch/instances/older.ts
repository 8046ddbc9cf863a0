/** `patch(Class)` changes what `new` gives. This tells of the instances that modules had made by then. */
import { subclassInstances } from '../../record/doubles.js';
import { describeOwn, isProxy, removeLast } from '../../runtime/builtins.js';
import { isClass, isObject, isUniversal } from '../../runtime/objects.js';
import { shared } from '../../runtime/state.js';
import { printable } from '../../runtime/text.js';
import { warnOnce } from '../../runtime/warn.js';
import { eachBinding, valueOf, type Binding } from '../modules/bindings.js';
import { loadedModules } from '../modules/module-registry.js';
import { fileOf } from '../reference/limits.js';
import { chainOf, isNative } from './find.js';

interface Holder extends Binding {
  readonly instance: object;
  /** Set for a key of a CommonJS file's exports, which is what a compiler makes of `export const`. */
  readonly key?: string;
}

/** Each instance once, under the name that it was made for. */
function holdersOf(prototype: object): Holder[] {
  const found = new Map<object, Holder>();
  const isCopy = ({ module, index, key }: Holder): boolean =>
    key === undefined && (module.copies.includes(index) || module.commonJs?.exports === index);
  const meet = (value: unknown, at: Omit<Holder, 'instance'>): void => {
    if (!chainOf(value).includes(prototype) || subclassInstances.has(value as object)) return;
    const holder = { ...at, instance: value as object };
    // A test's `let` holds what an earlier test has left there.
    if (at.module.isTest && isCopy(holder)) return;
    const known = found.get(holder.instance);
    const isBetter = known?.module === at.module && isCopy(known) && !isCopy(holder);
    if (!known || isBetter) found.set(holder.instance, holder);
  };
  eachBinding(loadedModules(), (value, module, index) => {
    meet(value, { module, index });
    if (module.commonJs?.exports !== index || !isObject(value) || isProxy(value)) return;
    for (const key of Object.keys(value))
      meet(describeOwn(value, key)?.value, { module, index, key });
  });
  return [...found.values()];
}

/** Whether a patch has replaced the instance, or any of its members. */
function isCovered(holder: Holder): boolean {
  const { instance, key } = holder;
  const held = valueOf(holder);
  const now: unknown = key !== undefined && isObject(held) ? describeOwn(held, key)?.value : held;
  return (
    now !== instance ||
    [instance, ...chainOf(instance)].some(
      (owner) => !isUniversal(owner) && shared.patchStacks.get(owner)?.size,
    )
  );
}

/** The warning waits for the patch's end, since the test's next line may patch the instance. */
export function watchOlderInstances(name: string, type: unknown): () => void {
  // A date or a URL is data, and has nothing to run.
  if (!isClass(type) || isNative(type) || type.prototype === URL.prototype) return () => {};
  let real = holdersOf(type.prototype);
  if (real.length === 0) return () => {};
  const look = (): void => {
    real = real.filter((holder) => !isCovered(holder));
  };
  look();
  shared.patches.onStart.push(look);
  return () => {
    removeLast(shared.patches.onStart, look);
    look();
    for (const { module, index, key } of real) {
      const holder = key ?? module.names[index];
      warnOnce(
        printable(
          `patch(${name}) does not reach ${holder} in ${fileOf(module)}, an instance that was made before the patch and stays real. Use patch.instances(${name}).`,
        ),
      );
    }
  };
}
