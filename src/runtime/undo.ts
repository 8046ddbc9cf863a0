/** Newest first. One that fails does not keep the others from running, and is reported. */
export function undoEach(steps: readonly (() => void)[]): void {
  const errors: Error[] = [];
  for (let i = steps.length - 1; i >= 0; i--) {
    try {
      steps[i]?.();
    } catch (error) {
      errors[errors.length] = error as Error;
    }
  }
  throwAny(errors);
}

export function throwAny(errors: Error[]): void {
  if (errors.length > 0) throw combine(errors);
}

export function combine(errors: Error[]): Error {
  const first = errors[0];
  if (first && errors.length === 1) return first;
  return new AggregateError(errors, errors.map((error) => error.message).join('\n'));
}

/** Takes each step, or takes back those before the one that throws. Returns the way back from all. */
export function allOrNone(steps: readonly (() => () => void)[]): () => void {
  const undo: (() => void)[] = [];
  try {
    for (const step of steps) undo.push(step());
  } catch (error) {
    undoEach(undo);
    throw error;
  }
  return () => undoEach(undo);
}
