/** Turns what a copy holds back into values that users can compare and print. */
import { WHOLE, type Contents } from '../values/contents.js';
import { Copier, Snapshot } from '../values/copy.js';
import type { Whole } from '../kinds/kind.js';
import { valueText } from '../values/print.js';
import { kindOf } from '../values/table.js';
import type { Step } from './diff.js';
import type { StateCopy } from './state-copy.js';

export interface Sides {
  before: unknown;
  after: unknown;
}

/** An instance of a class cannot be made anew, and is shown as it is now. */
export class Rebuilder extends Copier {
  constructor(private readonly state: StateCopy) {
    super();
  }

  protected read(source: object): Contents | undefined {
    return this.state.contents.get(source);
  }

  /** An absent side is `MISSING`; a set's item is there or not. */
  sidesOf({ key, isItem, holder, before, after }: Step): Sides {
    const kind = kindOf(holder);
    if (isItem && kind.collection?.form === 'set')
      return { before: before === true, after: after === true };
    if (key !== WHOLE || after === holder)
      return { before: this.copy(before), after: new Snapshot().copy(after) };
    const made = (whole: unknown): unknown => kind.make?.(holder, whole as Whole) ?? whole;
    return { before: made(before), after: made(after) };
  }
}

export function sideText(value: unknown, size = 60): string {
  return valueText(value, { size, wrapAt: size > 200 ? 60 : Infinity });
}
