/** Turns what a copy holds back into values that users can compare and print. */
import { WHOLE, type Contents } from '../values/contents.js';
import { Copier, Snapshot } from '../values/copy.js';
import type { Whole } from '../kinds/kind.js';
import { valueText } from '../values/print.js';
import { kindOf } from '../values/table.js';
import type { Step } from './diff.js';
import { movesIn, type Move } from './moves.js';
import type { StateCopy } from './state-copy.js';

export interface Sides {
  before: unknown;
  after: unknown;
  /** The move of a list's items that it is part of. */
  move: Move | undefined;
}

/** An instance of a class cannot be made anew, and is shown as it is now. */
export class Rebuilder extends Copier {
  private readonly moveOf: (step: Step) => Move | undefined;

  constructor(private readonly state: StateCopy) {
    super();
    this.moveOf = movesIn(state, (value) => this.copy(value));
  }

  protected read(source: object): Contents | undefined {
    const contents = this.state.contents.get(source);
    return contents?.kind.make && contents;
  }

  /** An absent side is `MISSING`; a set's item is there or not. */
  sidesOf(step: Step): Sides {
    return { ...this.valuesOf(step), move: this.moveOf(step) };
  }

  private valuesOf({ key, isItem, holder, before, after }: Step): Omit<Sides, 'move'> {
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
