/** A mock's type, as the compiler tells it. */
import type { Member, Shape } from '../doubles/mock/shape.js';
import { fail } from '../record/failures.js';
import type { Subject } from '../record/log.js';
import type { Key } from '../runtime/builtins.js';
import { quietly } from '../runtime/quiet.js';
import { runner } from '../runtime/runner.js';
import { captureCaller, located } from '../stack/capture.js';
import { innermostOf } from '../stack/packages.js';
import type { ObjectType, TypeAnswer, TypeQuestion, TypeStep } from './questions.js';

const UNKNOWN_TYPE: TypeAnswer = { kind: 'unknown' };

/** How a subject's type is reached from its parent's, or from the call that made it. */
export const routes = new WeakMap<Subject, TypeStep[]>();

export function reachedBy(subject: Subject, steps: TypeStep[]): void {
  if (runner.types && !routes.has(subject)) routes.set(subject, steps);
}

function questionAbout(subject: Subject): TypeQuestion | undefined {
  const { parent, key, madeAt } = subject;
  const typeSteps = routes.get(subject);
  if (!parent) {
    const frame = innermostOf(madeAt);
    return (
      frame && {
        origin: { file: frame.file, line: frame.line, column: frame.column },
        steps: typeSteps ?? [],
      }
    );
  }
  const outer = typeof key === 'symbol' ? undefined : questionAbout(parent);
  const steps = typeSteps ?? (key === undefined ? undefined : [{ member: key as string }]);
  return outer && steps && { ...outer, steps: [...outer.steps, ...steps] };
}

/** The type of the subject, or of what these steps lead to from it. */
export function typeOf(subject: Subject, steps: TypeStep[], asObject = false): TypeAnswer {
  const { types } = runner;
  if (!types) return UNKNOWN_TYPE;
  return quietly(() => {
    const question = questionAbout(subject);
    if (!question) return UNKNOWN_TYPE;
    try {
      return types.ask({ ...question, steps: [...question.steps, ...steps], asObject });
    } catch (error) {
      return fail(subject, located(error as Error, captureCaller()));
    }
  });
}

export function objectTypeOf(subject: Subject): ObjectType | undefined {
  const type = typeOf(subject, [], true);
  return type.kind === 'object' ? type : undefined;
}

const ITERATORS = new Map<symbol, string>([
  [Symbol.iterator, 'iterator'],
  [Symbol.asyncIterator, 'asyncIterator'],
]);
const TYPED: Member = { kind: 'field', isFunction: false, isAsync: false };

/** Adds what the type declares to what is known at run time; a mock of an interface has only the former. */
export class TypedShape implements Shape {
  private asked: { type: ObjectType | undefined } | undefined = undefined;

  constructor(
    private readonly known: Shape,
    private readonly subject: Subject,
  ) {}

  get type(): ObjectType | undefined {
    return (this.asked ??= { type: objectTypeOf(this.subject) }).type;
  }

  get prototype(): object | null {
    return this.known.prototype;
  }

  get open(): boolean {
    return this.known.open && !this.type;
  }

  member(key: Key): Member | undefined {
    const { known } = this;
    const own = known.open ? undefined : known.member(key);
    if (own ?? !this.type) return own ?? known.member(key);
    const { keys, optionalKeys, symbols } = this.type;
    if (typeof key === 'symbol') {
      const name = ITERATORS.get(key);
      return name && symbols.includes(name) ? TYPED : undefined;
    }
    // The real class has shown that it does without this one.
    if (!known.open && optionalKeys.includes(key)) return undefined;
    return keys.includes(key) && key !== 'constructor' && key !== 'toJSON' && key !== 'toString'
      ? TYPED
      : undefined;
  }

  dataKeys(): Key[] {
    return this.known.open ? (this.type?.dataKeys ?? []) : this.known.dataKeys();
  }

  allKeys(): Key[] {
    return [...this.known.allKeys(), ...(this.type?.keys ?? [])];
  }
}
