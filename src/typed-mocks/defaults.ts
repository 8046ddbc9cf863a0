/** The value that a type has where nothing is stubbed. */
import type { Lifetime } from '../lifetime/lifetime.js';
import { PerLifetime } from '../lifetime/per-lifetime.js';
import type { Argument, ObjectType, TypeAnswer, TypeStep } from './questions.js';
import { captureCaller } from '../stack/capture.js';
import { innermostOf, packageOf } from '../stack/packages.js';
import type { Call } from '../doubles/shared/answer.js';
import { childMock, type MockParts } from '../doubles/mock/blueprint.js';
import { OPEN_OBJECT } from '../doubles/mock/shape.js';
import { objectTypeOf, routes, typeOf } from './shape.js';

const BUILT_INS = {
  Array: () => [],
  Map: () => new Map(),
  Set: () => new Set(),
  WeakMap: () => new WeakMap(),
  WeakSet: () => new WeakSet(),
  Date: () => new Date(0),
  RegExp: () => /(?:)/,
  Uint8Array: () => new Uint8Array(),
  ArrayBuffer: () => new ArrayBuffer(0),
  Buffer: () =>
    (globalThis as { Buffer?: { from(items: never[]): object } }).Buffer?.from([]) ??
    new Uint8Array(),
};

/** The defaults of one mock. Mocks among them stay, so that they can be stubbed; all else is made for each test. */
export class Defaults {
  private readonly mocks = new Map<string, unknown>();
  private readonly fresh = new PerLifetime<{ lifetime: Lifetime; values: Map<string, unknown> }>();

  constructor(private readonly mock: MockParts) {}

  /** Gives nothing where the member is a method or of no known type, and so is made as ever. */
  ofMember(key: string): { value: unknown } | undefined {
    const type = typeOf(this.mock.subject, [{ member: key }]);
    const isMethod = type.kind === 'object' && type.isCallable;
    return type.kind === 'unknown' || isMethod
      ? undefined
      : { value: this.valueOf([{ member: key }], this.mock.proxy) };
  }

  /** How the call is put to the compiler. With no call, the first signature counts. */
  stepOf(call: Call | undefined): TypeStep {
    const how = call?.newTarget ? 'new' : 'call';
    if (!call || !objectTypeOf(this.mock.subject)?.dependsOnCall) return { call: how };
    const frame = innermostOf(captureCaller());
    const at =
      frame && !packageOf(frame)
        ? { file: frame.file, line: frame.line, column: frame.column }
        : undefined;
    return { call: how, at, args: call.args.map(argumentOf) };
  }

  kindOf(call: Call | undefined): TypeAnswer['kind'] {
    return typeOf(this.mock.subject, [this.stepOf(call)]).kind;
  }

  /** A promise is left to the caller, who makes one of any answer. */
  ofCall(call: Call | undefined): { value: unknown } | undefined {
    const step = this.stepOf(call);
    const steps: TypeStep[] =
      typeOf(this.mock.subject, [step]).kind === 'promise' ? [step, { awaited: true }] : [step];
    if (typeOf(this.mock.subject, steps).kind === 'unknown') return undefined;
    return {
      value: this.valueOf(steps, call?.receiver ?? this.mock.traits?.owner ?? this.mock.proxy),
    };
  }

  /** What awaiting a thenable gives. */
  awaited(): unknown {
    return this.valueOf([{ awaited: true }], this.mock.proxy);
  }

  private valueOf(steps: TypeStep[], self: unknown): unknown {
    const type = typeOf(this.mock.subject, steps);
    const place = steps.map(stepText).join('');
    switch (type.kind) {
      case 'value':
        return type.value;
      case 'bigint':
        return BigInt(type.digits);
      case 'this':
        return self;
      case 'symbol':
        return kept(this.mocks, place, () => Symbol(place));
      case 'promise':
        return Promise.resolve(this.valueOf([...steps, { awaited: true }], self));
      case 'built-in':
        return this.forTest(
          `${place} ${type.name}`,
          BUILT_INS[type.name as keyof typeof BUILT_INS],
        );
      case 'tuple':
        return this.forTest(`${place} ${JSON.stringify(steps)}`, () =>
          Array.from({ length: type.length }, (_, i) =>
            this.valueOf([...steps, { member: `${i}` }], self),
          ),
        );
      default:
        return kept(this.mocks, `${place} ${'text' in type ? type.text : ''}`, () =>
          this.mockOf(steps, 'text' in type ? type : undefined),
        );
    }
  }

  private forTest(place: string, make: () => object): unknown {
    const { lifetime } = this.mock.subject.log;
    return kept(
      (this.fresh.own(lifetime) ?? this.fresh.add({ lifetime, values: new Map() })).values,
      place,
      make,
    );
  }

  private mockOf(steps: TypeStep[], type: ObjectType | undefined): object {
    const { mock } = this;
    const [first] = steps;
    const subject =
      first && 'member' in first ? mock.subject.member(first.member) : mock.subject.product('call');
    routes.set(subject, steps);
    subject.typeName = type?.name || undefined;
    if (!type || type.isCallable) return childMock(mock, subject, { guessed: !type });
    return mock.make({ subject, shape: OPEN_OBJECT, rules: mock.rules });
  }
}

function stepText(step: TypeStep): string {
  if ('member' in step) return `.${step.member}`;
  return 'call' in step ? '()' : '!';
}

function kept(values: Map<string, unknown>, place: string, make: () => unknown): unknown {
  if (!values.has(place)) values.set(place, make());
  return values.get(place);
}

function argumentOf(value: unknown): Argument {
  const isShort =
    typeof value === 'string'
      ? value.length <= 60
      : typeof value === 'boolean' || value === null || Number.isInteger(value);
  return isShort ? { is: value as string } : { type: typeof value };
}
