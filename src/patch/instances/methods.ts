/** The one mock whose methods stand in for those of every instance. */
import { fieldsOf } from '../../doubles/mock/class-fields.js';
import { MockDouble } from '../../doubles/mock/mock-double.js';
import type { Member, Shape } from '../../doubles/mock/shape.js';
import { rootSubject } from '../../doubles/shared/root.js';
import { doubleOf, standIns } from '../../record/doubles.js';
import { patchAt } from '../../record/seen-patches.js';
import {
  apply,
  defineProperty,
  describeOwn,
  getProperty,
  getPrototypeOf,
  setPrototypeOf,
  type Callable,
  type Key,
} from '../../runtime/builtins.js';
import { PatchError } from '../../runtime/errors.js';
import { memberPath } from '../../runtime/member-path.js';
import { findProperty, isClass } from '../../runtime/objects.js';
import { quietly } from '../../runtime/quiet.js';
import { keyText, printable } from '../../runtime/text.js';
import { attempt } from '../modules/bindings.js';

/** A class that a field holds, such as a pool's `Client`, is data. So is a mock that the test gave it. */
export function isMethod(value: unknown): value is Callable {
  if (typeof value !== 'function') return false;
  const double = doubleOf(value);
  return !(double?.kind === 'mock' && !double.replaces) && !isClass(value);
}

interface Method {
  /** What `useRealLogic()` runs. */
  readonly real: Callable;
  /** Set during a call that came through an override, or through a function of one instance's own. */
  through?: { receiver: unknown; original: Callable } | undefined;
}

class MethodsMock extends MockDouble {
  beforeRead: ((key: Key) => void) | undefined;

  protected override load(key: Key, receiver: unknown): unknown {
    if (this.recording) quietly(() => this.beforeRead?.(key));
    return super.load(key, receiver);
  }
}

export class Methods {
  readonly mock: MethodsMock;
  /** Whether the patch is in force. A copy of a mock that outlasts it runs the original. */
  active = false;
  /** One of the instances, to ask what a key holds. */
  example: object | undefined;
  private readonly known = new Map<Key, Method>();

  constructor(
    readonly name: string,
    readonly prototype: object,
  ) {
    const shape: Shape = {
      prototype,
      open: false,
      member: (key) => this.member(key),
      dataKeys: () => [],
      allKeys: () => [...this.known.keys()],
    };
    this.mock = new MethodsMock({ subject: rootSubject({ name }, name), shape, rules: {} });
    this.mock.beforeRead = (key) => this.requireMethod(key);
  }

  has(key: Key): boolean {
    return this.known.has(key);
  }

  originals(): object {
    return Object.fromEntries([...this.known].map(([key, { real }]) => [key, real]));
  }

  private member(key: Key): Member | undefined {
    const method = this.known.get(key);
    return method && { kind: 'example', value: method.real };
  }

  /** A stub on a field or a getter would reach no instance, and a check of it would prove nothing. */
  private requireMethod(key: Key): void {
    const { name, prototype, example } = this;
    if (this.known.has(key) || typeof key === 'symbol' || key in Object.prototype) return;
    const found = findProperty(example ?? prototype, key);
    if (!found && !fieldsOf(prototype).has(key)) return;
    const value = example && attempt(() => getProperty(example, key));
    if (this.known.has(key) || (isMethod(value) && this.add(key, value))) return;
    const [kind, remedy] = found?.descriptor.get
      ? ['getter', `patch.getter(${name}.prototype, ${keyText(key)})`]
      : [
          'field',
          `patch.object(instance, ${keyText(key)}), or patch.instances on the class of its value`,
        ];
    throw new PatchError(
      printable(
        `patch.instances(${name}) replaces methods, and ${memberPath(name, key)} is a ${kind}, which stays real. Use ${remedy}.`,
      ),
    );
  }

  /** The mock of a method. Nothing for one that only prints the object. */
  add(key: Key, original: Callable): Callable | undefined {
    if (this.known.has(key)) return this.mockOf(key);
    const method: Method = {
      real(this: unknown, ...args: unknown[]): unknown {
        const { through } = method;
        // The override may call `super`, which is this mock again.
        method.through = undefined;
        return apply(
          through && through.receiver === this ? through.original : original,
          this,
          args,
        );
      },
    };
    setPrototypeOf(method.real, getPrototypeOf(original));
    // As the `cancel` of a debounced function.
    for (const member of Object.keys(original))
      defineProperty(method.real, member, { ...describeOwn(original, member) });
    defineProperty(method.real, 'name', { value: String(key) });
    defineProperty(method.real, 'length', { value: original.length });
    this.known.set(key, method);
    // A mock has no `then` of itself, and the real one would run a query.
    if (key === 'then') this.mock.furnish({ then: (resolve?: () => unknown) => resolve?.() });
    const mock = this.mockOf(key);
    const double = doubleOf(mock);
    if (double)
      double.replaces = {
        original: method.real,
        outlived: () => !this.active,
        successor: () => patchAt({ owner: this.prototype, key })?.value,
      };
    return mock;
  }

  private mockOf(key: Key): Callable | undefined {
    const member: unknown = getProperty(this.mock.proxy, key);
    return doubleOf(member) && (member as Callable);
  }

  /** The mock, for a place with an original of its own. With `self`, it is bound as that one was. */
  inPlaceOf(key: Key, original: Callable, self?: object): Callable | undefined {
    const mock = this.add(key, original);
    if (!mock) return undefined;
    const method = this.known.get(key) as Method;
    const isActive = (): boolean => this.active;
    const standIn = function (this: unknown, ...args: unknown[]): unknown {
      if (!isActive()) return apply(original, this, args);
      const receiver = self ?? this;
      method.through = { receiver, original };
      try {
        return apply(mock, receiver, args);
      } finally {
        method.through = undefined;
      }
    };
    // So that `Mega(client.send)` and a runner's matchers find the double.
    setPrototypeOf(standIn, mock);
    standIns.set(standIn, () => mock);
    return standIn;
  }
}
