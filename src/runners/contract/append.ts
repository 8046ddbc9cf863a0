/** Some reporters print the message and some the stack, whose frames should stay last. */
export function appendToError(error: Error, text: string): void {
  const { message, stack } = error;
  if (typeof message === 'string')
    Reflect.defineProperty(error, 'message', {
      configurable: true,
      writable: true,
      value: `${message.trimEnd()}\n\n${text}`,
    });
  if (typeof stack !== 'string') return;
  const frames = stack.search(/\n {4}at /);
  const [head, tail] = frames < 0 ? [stack, ''] : [stack.slice(0, frames), stack.slice(frames)];
  Reflect.defineProperty(error, 'stack', {
    configurable: true,
    writable: true,
    value: `${head.trimEnd()}\n\n${text}\n${tail}`,
  });
}
