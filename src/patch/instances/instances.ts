/** `patch.instances`: puts the methods of one mock wherever an instance of a class would find its own. */
import { fieldsOf } from '../../doubles/mock/class-fields.js';
import { currentLifetime, encloses, type Lifetime } from '../../lifetime/lifetime.js';
import { MegaHandle } from '../../mega/mega-handle.js';
import {
  behindStandIn,
  describeBehindSpy,
  doubleOf,
  realOf,
  unwrapSpy,
} from '../../record/doubles.js';
import { patchAt } from '../../record/seen-patches.js';
import {
  apply,
  defineProperty,
  describeOwn,
  getProperty,
  ownKeys,
  sourceOf,
  type Callable,
  type Key,
} from '../../runtime/builtins.js';
import { host } from '../../host/index.js';
import { PatchError } from '../../runtime/errors.js';
import { memberPath } from '../../runtime/member-path.js';
import { allKeys, isObject, memberOf, nameOf, ownValues } from '../../runtime/objects.js';
import { realPrototypeOf } from '../../runtime/prototype-above.js';
import { quietly } from '../../runtime/quiet.js';
import { printable } from '../../runtime/text.js';
import { undoEach } from '../../runtime/undo.js';
import { warnOnce } from '../../runtime/warn.js';
import { valueText } from '../../values/print.js';
import { watchLoads } from '../modules/module-registry.js';
import {
  getterPatch,
  isGetterPatch,
  isPatched,
  patchPlace,
  unpatched,
  type GetterPatch,
  type OpenPlace,
  type Place,
} from '../places/patch-stack.js';
import { propertyPlace } from '../places/property.js';
import type { Argument, PatchCall } from '../reference/argument.js';
import { patchDerived } from '../reference/bind-and-promisify.js';
import { warnOfMemberCopies } from '../reference/limits.js';
import { startPatch } from '../registry.js';
import type { PatchHandle } from '../types.js';
import { watchConstruction } from './construction.js';
import { chainOf, classOf, findHeirs, heirsIn, isNative } from './find.js';
import { isMethod, Methods } from './methods.js';

const OF_THE_LANGUAGE =
  /^(Object|Function|Array|String|Number|Boolean|Symbol|RegExp|Error|Promise|(Weak)?(Map|Set))$/;

export function patchInstances(argument: Argument): PatchHandle {
  const given = argument.keys.reduce(
    (owner, key): unknown => (isObject(owner) ? getProperty(owner, key) : undefined),
    argument.value,
  );
  const type = unwrapSpy(realOf(behindStandIn(given)));
  const prototype: unknown = typeof type === 'function' && describeOwn(type, 'prototype')?.value;
  if (!isObject(prototype)) {
    throw new TypeError(
      `patch.instances() needs a class, but got ${valueText(type)}. For one object, use patch(object).`,
    );
  }
  const [written] = /[\p{ID_Continue}$]+$/u.exec(argument.written?.text ?? '') ?? [];
  const name = written ?? nameOf(type as object);
  if (
    (isNative(type as Callable) && OF_THE_LANGUAGE.test(nameOf(type as object))) ||
    chainOf(host.process).includes(prototype)
  ) {
    throw new PatchError(
      `Cannot patch the instances of ${name}: the test runner needs its own. Name a subclass, or patch one object.`,
    );
  }
  const methods = new Methods(name, prototype);
  const call = argument.keys.length === 0 ? argument : {};
  const mega = new MegaHandle(() => methods.mock);
  return startPatch({
    value: methods.mock.proxy,
    original: () => methods.originals(),
    apply: (lifetime) => new Spread(methods, type as Callable, call, lifetime).start(),
    mega: Object.defineProperty(mega, 'instance', { value: methods.mock.proxy }),
  });
}

/** One run of the patch, which goes on to the instances and subclasses that appear while it lasts. */
class Spread {
  private readonly undo: (() => void)[] = [];
  private readonly met = new WeakSet<object>();
  private readonly stops = new WeakMap<object, Map<Key, () => void>>();
  private readonly written = new WeakSet<object>();
  /** The methods that each instance has for itself. */
  private readonly fields = new Set<Key>();

  constructor(
    private readonly methods: Methods,
    private readonly type: Callable,
    private readonly call: PatchCall,
    private readonly lifetime: Lifetime,
  ) {}

  start(): () => void {
    const stop = (): void => {
      this.methods.active = false;
      undoEach(this.undo);
    };
    try {
      this.spread();
    } catch (error) {
      stop();
      throw error;
    }
    this.methods.active = true;
    return stop;
  }

  private spread(): void {
    const { methods, type, call } = this;
    const { name, prototype } = methods;
    const declared = [...fieldsOf(prototype)].filter(([, field]) => field.isFunction);
    const { heirs, isComplete } = findHeirs(
      prototype,
      (known) => declared.length > 0 || bindsMethods(prototype) || known.some(hasOwnMethods),
    );
    for (const key of allKeys(prototype)) this.patchShared(key);
    this.meet(heirs);
    for (const [key, { isAsync }] of declared) {
      this.fields.add(key);
      methods.add(key, isAsync ? async (): Promise<void> => {} : (): void => {});
    }
    if (methods.mock.knownKeys().length === 0 && allKeys(prototype).length === 0) {
      throw new PatchError(
        `Cannot patch the instances of ${name}: they have no methods. Patch the object that your code uses, with patch(object).`,
      );
    }
    this.undo.push(watchLoads((module) => this.meet(heirsIn([module], prototype))));
    if (!isComplete && (this.fields.size > 0 || bindsMethods(prototype)))
      this.warn(
        `the arrow functions and bound methods of an instance that only a closure or a package holds, since this engine cannot list those`,
      );
    if (this.fields.size > 0) this.watch(type, call, this.fields);
  }

  /** An inherited method is hidden on the class's own prototype, so its parent's other heirs keep it. */
  private patchShared(key: Key): void {
    const { methods, lifetime } = this;
    const place = propertyPlace(methods.prototype, key);
    const before = unpatched(place);
    if (before.isGetter) return this.patchGetter(place, before, key);
    const original = before.original();
    const value = isMethod(original) && methods.add(key, original);
    if (!value) return;
    this.undo.push(patchPlace(place, value, lifetime));
    this.undo.push(patchDerived({ original, value, lifetime }, methods.prototype));
  }

  /** A getter stays real, but a function that it gives is a method like any other. */
  private patchGetter(place: Place, before: OpenPlace, key: Key): void {
    const { methods } = this;
    if (describeOwn(methods.prototype, key)?.configurable === false) return;
    const standIns = new WeakMap<Callable, Callable>();
    const patch: GetterPatch = getterPatch(function (this: unknown): unknown {
      const beneath = patchAt(place, patch);
      let value = beneath ? beneath.value : before.original(this);
      if (isGetterPatch(value)) value = apply(value.get, this, []);
      return quietly(() => {
        if (!isMethod(value)) return value;
        if (!standIns.has(value)) standIns.set(value, methods.inPlaceOf(key, value) ?? value);
        return standIns.get(value);
      });
    });
    this.undo.push(patchPlace(place, patch, this.lifetime));
  }

  private meet(heirs: object[], isNew = false): void {
    // A subclass defines its fields after its parent's constructor has returned, so a new one is met twice.
    const fresh = heirs.filter((heir) => (isNew || !this.met.has(heir)) && this.met.add(heir));
    // The class's own instances come first, since they show which methods it has.
    const depthOf = (heir: object): number => chainOf(heir).length + (classOf(heir) ? 1 : 0);
    for (const heir of fresh.sort((a, b) => depthOf(a) - depthOf(b))) {
      const subclass = classOf(heir);
      if (!subclass) this.methods.example ??= heir;
      for (const key of ownKeys(heir))
        if (!isNew || !isBoundCopy(heir, key)) this.patchOwn(heir, key, !subclass);
      if (!subclass) continue;
      const overrides = [...fieldsOf(heir)].filter(
        ([key, { isFunction }]) => isFunction && this.isOfClass(key),
      );
      if (overrides.length > 0)
        this.watch(subclass as Callable, {}, new Set(overrides.map(([key]) => key)));
    }
  }

  private isOfClass(key: Key): boolean {
    const { methods } = this;
    return methods.has(key) || fieldsOf(methods.prototype).has(key as string);
  }

  /** What a subclass adds is not the class's, and stays. */
  private patchOwn(owner: object, key: Key, isInstance: boolean): void {
    const { methods, lifetime } = this;
    const { name, prototype } = methods;
    const isDirect = isInstance && realPrototypeOf(owner) === prototype;
    if (key === 'constructor' || !(isDirect || this.isOfClass(key))) return;
    const own = describeBehindSpy(owner, key);
    if (this.written.has(own?.value as object)) return;
    if (!isMethod(own?.value) && !isPatched({ owner, key })) return;
    const place = propertyPlace(owner, key);
    this.leaveIfRedefined(owner, key);
    const before = unpatched(place);
    const original = !before.isGetter && before.original();
    if (!isMethod(original)) return;
    const value = methods.inPlaceOf(key, original, isInstance ? owner : undefined);
    if (!value) return;
    if (isInstance && !(key in prototype) && !isEmpty(original)) this.fields.add(key);
    if (own?.writable === false && !own.configurable)
      return this.warn(`${listOf([key])} of a frozen ${nameOf(owner)}, which has its own`);
    const isItsAlone = key in prototype || fieldsOf(prototype).get(key as string)?.isFunction;
    this.written.add(value);
    if (isItsAlone) warnOfMemberCopies(memberPath(name, key), original);
    const stop = patchPlace(place, value, lifetime);
    const byKey = this.stops.get(owner) ?? new Map<Key, () => void>();
    this.stops.set(owner, byKey.set(key, stop));
    this.undo.push(() => byKey.get(key) === stop && stop());
    this.undo.push(patchDerived({ original, value, lifetime }, owner));
  }

  /** A subclass's field has overwritten the patch of its parent's, and is the original from now on. */
  private leaveIfRedefined(owner: object, key: Key): void {
    const stop = this.stops.get(owner)?.get(key);
    const own = describeOwn(owner, key);
    if (!stop || !own || !('value' in own)) return;
    stop();
    defineProperty(owner, key, own);
  }

  private watch(type: Callable, call: PatchCall, keys: Set<Key>): void {
    const { methods, lifetime } = this;
    const stop = watchConstruction(type, call, lifetime, (made) => {
      const isOurs = methods.active && chainOf(made).includes(methods.prototype);
      if (!isOurs || (lifetime.concurrent && !encloses(lifetime, currentLifetime()))) return;
      this.meet([made as object], true);
    });
    if (stop) this.undo.push(stop);
    else
      this.warn(
        `${listOf(keys)} of a ${nameOf(type)} that is made from now on: each gets its own, and no transformed module names the class`,
        'Make the instance before the patch',
      );
  }

  private warn(
    what: string,
    remedy = 'Replace that instance as a whole, with patch(instance)',
  ): void {
    warnOnce(printable(`patch.instances(${this.methods.name}) does not reach ${what}. ${remedy}.`));
  }
}

/** Such as the default of a logger: nothing is lost where one stays. */
function isEmpty(fn: Callable): boolean {
  return /^[\w\s]*\([\w\s,]*\)\s*(=>)?\s*\{\s*\}$/.test(sourceOf(fn));
}

/** What a constructor binds during the patch is the mock already. */
function isBoundCopy(instance: object, key: Key): boolean {
  const value: unknown = describeOwn(instance, key)?.value;
  const method = memberOf(realPrototypeOf(instance), key);
  return isMethod(value) && doubleOf(method) !== undefined && value.name === `bound ${String(key)}`;
}

function hasOwnMethods(heir: object): boolean {
  return !classOf(heir) && ownValues(heir).some((each) => isMethod(each) && !isEmpty(each));
}

/** `this.save = this.save.bind(this)`, `autoBind(this)` and `_.bindAll(this, …)`. */
function bindsMethods(prototype: object): boolean {
  const sources = [prototype, ...chainOf(prototype)].flatMap((each) => classOf(each) ?? []);
  return (
    [...fieldsOf(prototype).keys()].some((key) => isMethod(memberOf(prototype, key))) ||
    sources.some((type) =>
      /(?<![\w.])[\w.]*(auto_?bind|bindAll)[\w.]*\)?\(this\b/i.test(sourceOf(type)),
    )
  );
}

function listOf(keys: Iterable<Key>): string {
  return [...keys].map((key) => `${String(key)}()`).join(', ');
}
