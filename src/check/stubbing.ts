import { addStub, type Answer } from '../doubles/shared/stubs.js';
import { pathText } from '../print/event.js';
import { valueText } from '../print/value.js';
import type { Double } from '../record/doubles.js';
import type { Callable } from '../runtime/builtins.js';
import { quietly } from '../runtime/quiet.js';

/** The stub verbs, of a `Mega` itself and of its `when(...)`. */
export abstract class Verbs<Self> {
  protected abstract stub(answer: Answer): Self;

  returns(value: unknown): Self {
    return this.stub({ verb: 'returns', value });
  }

  returnsSequence(values: readonly unknown[]): Self {
    return this.stub({ verb: 'returnsSequence', value: values });
  }

  resolves(value: unknown): Self {
    return this.stub({ verb: 'resolves', value });
  }

  rejects(error: unknown): Self {
    return this.stub({ verb: 'rejects', value: error });
  }

  throws(error: unknown): Self {
    return this.stub({ verb: 'throws', value: error });
  }

  runs(implementation: Callable): Self {
    return this.stub({ verb: 'runs', value: implementation });
  }

  useRealLogic(): Self {
    return this.stub({ verb: 'useRealLogic' });
  }
}

export class When<Self> extends Verbs<Self> {
  constructor(
    private readonly double: Double,
    private readonly args: unknown[],
    private readonly self: Self,
  ) {
    super();
  }

  protected stub(answer: Answer): Self {
    stubDouble(this.double, this.args, answer);
    return this.self;
  }
}

export function stubDouble(double: Double, args: unknown[] | undefined, answer: Answer): void {
  quietly(() => addStub(double.subject, args, checked(double, answer)));
}

function checked(double: Double, answer: Answer): Answer {
  if (answer.verb === 'returnsSequence') {
    if (Array.isArray(answer.value)) return { ...answer, value: [...(answer.value as unknown[])] };
    throw new TypeError(
      `returnsSequence() needs an array with one value for each call, but got ` +
        `${valueText(answer.value)}. Write returnsSequence([first, second]).`,
    );
  }
  if (answer.verb === 'runs' && typeof answer.value !== 'function') {
    throw new TypeError(
      `runs() needs a function, but got ${valueText(answer.value)}. For a value, use returns().`,
    );
  }
  if (answer.verb === 'useRealLogic' && !double.realLogic) {
    throw new TypeError(
      `${pathText(double.subject)} has no real logic to use: it stands for an interface's member ` +
        `or a field, whose code exists only on a real instance. Give it some with ` +
        `runs(implementation), or use spy(instance) or a method of mock(Class).`,
    );
  }
  return answer;
}
