/** What a mock is made from. */
import type { Unstubbed } from '../../lifetime/lifetime.js';
import { unwrapSpy } from '../../record/doubles.js';
import type { Subject } from '../../record/log.js';
import type { Callable, Key } from '../../runtime/builtins.js';
import { isAsync, isObject } from '../../runtime/objects.js';
import type { Answering, Call } from '../shared/answer.js';
import type { SingleAnswer } from '../shared/stubs.js';
import { ExampleShape, OPEN_FUNCTION, type Shape } from './shape.js';

export interface MockRules {
  strict?: boolean;
  allowNewKeys?: boolean;
  open?: boolean;
  unstubbed?: Unstubbed;
}

/** What makes a mock a function. */
export interface FunctionTraits {
  /** The real function that it stands for. */
  real?: Callable | undefined;
  /** What it does where no stub answers. */
  behaviour?: SingleAnswer | undefined;
  isAsync?: boolean;
  /** Nothing says that it is a function: it may as well stand for data, or an object with a `call`. */
  guessed?: boolean;
  /** The `call`, `apply` or `bind` of such a guess. */
  isInvoker?: boolean;
  /** A conversion such as `toJSON`, whose calls are the language's own business until it is stubbed. */
  isConversion?: boolean;
  /** The mock that it is a member of. */
  owner?: object | undefined;
}

export interface Blueprint {
  readonly subject: Subject;
  readonly shape: Shape;
  readonly rules: MockRules;
  readonly traits?: FunctionTraits | undefined;
  /** The instance of a patched class, for which a patch of the real prototype counts too. */
  readonly followsPatches?: boolean;
}

/** A mock, as the code that finds its members and answers its calls sees it. */
export interface MockParts extends Omit<Blueprint, 'followsPatches'>, Answering {
  /** Gives the proxy of a new mock. */
  readonly make: (blueprint: Blueprint) => object;
  /** Set where mocks follow their types. Each gives nothing where the type is not known. */
  readonly defaults:
    | {
        ofMember(key: string): { value: unknown } | undefined;
        ofCall(call: Call | undefined): { value: unknown } | undefined;
        awaited(): unknown;
      }
    | undefined;
  instance(): object;
  /** What an unstubbed call gives. */
  result(how: 'called' | 'asked'): unknown;
  knownKeys(): Key[];
}

/** A function, with any member, that belongs to `parent`. */
export function childMock(parent: MockParts, subject: Subject, traits: FunctionTraits): object {
  return parent.make({
    subject,
    shape: OPEN_FUNCTION,
    rules: parent.rules,
    traits: { ...traits, owner: subject.key === undefined ? undefined : parent.proxy },
  });
}

/** A primitive stays as it is, and an array stays an array, so that code can still walk it. */
export function mockOfExample(
  { make, rules, proxy }: Pick<MockParts, 'make' | 'rules'> & { proxy?: object },
  subject: Subject,
  example: unknown,
  behaviour?: SingleAnswer,
  arrays?: Map<object, unknown[]>,
): unknown {
  if (!isObject(example)) return example;
  const real = unwrapSpy(example) as object;
  if (!Array.isArray(real)) {
    const fn = typeof real === 'function' ? (real as Callable) : undefined;
    const traits = fn && { real: fn, behaviour, isAsync: isAsync(fn), owner: proxy };
    return make({ subject, shape: new ExampleShape(real), rules, traits });
  }
  arrays ??= new Map();
  if (arrays.has(real)) return arrays.get(real);
  const items: unknown[] = [];
  arrays.set(real, items);
  real.forEach((item: unknown, i) => {
    items[i] = mockOfExample({ make, rules }, subject.member(`${i}`), item, undefined, arrays);
  });
  return items;
}
