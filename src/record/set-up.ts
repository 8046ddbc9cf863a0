import {
  currentLifetime,
  fileLifetime,
  processLifetime,
  type Lifetime,
} from '../lifetime/lifetime.js';
import { runner } from '../runtime/runner.js';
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

/** The lifetime of a patch. A test file's top level is the file's, even where a test has started meanwhile. */
export function lifetimeOfPatch(): Lifetime {
  const here = currentLifetime();
  const file = runner.runsBesideTests;
  if (file === undefined || !here.parent?.parent) return here;
  return loadingScript(captureCaller()) === file ? fileLifetime() : here;
}
