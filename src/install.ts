/** Wires the parts together. Each loaded copy of the package calls it once, as it is imported. */
import { patch } from './api/patch.js';
import { keepShapes } from './doubles/keep-shapes.js';
import { startSwitches } from './leaks/start.js';
import { discarding, polling, returning } from './mega/discarded.js';
import { moduleRegistry } from './patch/modules/module-registry.js';
import { acceptReferences } from './patch/reference/argument.js';
import { lend } from './runners/contract/defaults.js';
import { runner } from './runtime/runner.js';
import { shared } from './runtime/state.js';
import { failureReport } from './trace/report.js';

export function install(): void {
  // What no adapter has lent gets its default.
  lend({});

  // What adapters call. They cannot import it, since a file that never imports megaspy must not load it.
  shared.core ??= { failureReport, startSwitches };

  // What transformed code calls.
  acceptReferences(patch);
  moduleRegistry.discarded = discarding;
  moduleRegistry.returned = returning;
  moduleRegistry.polled = polling;

  keepShapes();
  runner.types?.warm();
}
