import { host } from '../../host/index.js';
import { slashed } from '../../runtime/text.js';

/** Runners print a stack, or show the code of its first frame, and that should be the test's. */
export function withoutOwnFrames<E>(error: E): E {
  const folder = slashed(host.paths.ownFolder);
  const isOurs = (line: string): boolean =>
    /^\s+at /.test(line) && (line.includes(folder) || line.includes(encodeURI(folder)));
  const stack = (error as Partial<Error> | undefined)?.stack;
  if (typeof stack !== 'string') return error;
  const lines = stack.split('\n');
  if (lines.some(isOurs))
    Reflect.set(error as object, 'stack', lines.filter((line) => !isOurs(line)).join('\n'));
  return error;
}
