import { abandonedOrigin, refusals } from '../lifetime/abandoned.js';
import {
  currentLifetime,
  fileLifetime,
  processLifetime,
  type Lifetime,
} from '../lifetime/lifetime.js';
import { PatchError } from '../runtime/errors.js';
import { runner } from '../runtime/runner.js';
import { printable } from '../runtime/text.js';
import { captureCaller, loadingScript, type Capture } from '../stack/capture.js';
import type { Log } from './log.js';

/** Whether set-up on this double could be a module's own, so that its stack is worth a look. */
export function mayBeModulesOwn({ home, lifetime }: Log): boolean {
  return lifetime === home || lifetime === fileLifetime();
}

/**
 * The lifetime of a stub, a write to a mock or a `forbid`. What a module's top level sets up lasts
 * as the module does, since the next test or file to import it does not run it again.
 */
export function lifetimeOfSetUp(log: Log, stack: Capture): Lifetime {
  const script = mayBeModulesOwn(log) ? loadingScript(stack) : undefined;
  if (script === '') return fileLifetime();
  return script === undefined || runner.runsAgain(script) ? log.lifetime : processLifetime();
}

export function lifetimeOfPatch(): Lifetime {
  const here = currentLifetime();
  return runner.ownerOfPatch(here) ?? here;
}

/** Called before anything is started that the runner must end. */
export function requireLifetimes(): void {
  runner.enterFile();
  if (runner.fault) throw new Error(runner.fault);
  const title = abandonedOrigin();
  // Some loaders run a module's top level in no async context.
  if (title === undefined || loadingScript(captureCaller()) !== undefined) return;
  const error = new PatchError(
    `This set-up comes from ${printable(title)}, which timed out or was cut short and is still ` +
      `running. It would land in another test, so it is refused. Mend that first failure.`,
  );
  refusals.add(error);
  throw error;
}
