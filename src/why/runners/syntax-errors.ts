/** Node knows where an ES module has a syntax error, but puts that in the stack only as the error leaves a script. */
import { runInNewContext } from 'node:vm';

const OWN_SCRIPT = 'megaspy-rethrow';

export function withItsPlace(error: unknown): unknown {
  if (!(error instanceof SyntaxError)) return error;
  const { stack = '' } = error;
  try {
    runInNewContext('throw error', { error }, OWN_SCRIPT);
  } catch {
    if (error.stack?.startsWith(OWN_SCRIPT)) error.stack = stack;
  }
  return error;
}
