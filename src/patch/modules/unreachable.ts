/** Says why a patch by reference found nothing to write. */
import { PatchError } from '../../runtime/errors.js';
import { isObject } from '../../runtime/objects.js';
import { runner } from '../../runtime/runner.js';
import { transformIsActive, type PatchCall } from './module-registry.js';
import { skippedUse } from './skipped.js';

export function unreachable(name: string, value: unknown, { route }: PatchCall): PatchError {
  const instead = `patch.object(owner, 'key')`;
  if (!transformIsActive()) {
    return new PatchError(
      `patch(${name}) needs megaspy's plugin, which is not active here. ` +
        `${runner.words.addTransform} With no plugin, ${instead} replaces a property.`,
    );
  }
  const skipped =
    skippedUse(name, route?.site) ??
    (route || isObject(value)
      ? undefined
      : skippedUse(name, { source: '', name: 'patch', foreign: false }));
  if (skipped) return skipped;
  let why =
    `no module-level name, import or global holds it. Pass it to the code under test, move it to ` +
    `the top level of its module, or use ${instead}`;
  if (route) {
    why =
      `no module that the plugin has transformed declares it. Check the plugin's include and ` +
      `exclude. A constant cannot be patched in a JSON file or in a mocked module, and a package's ` +
      `must be imported from the package itself`;
  } else if (!isObject(value)) {
    why =
      `a bare value does not say which constant it came from. Write the module-level or imported ` +
      `name directly in the call, as in patch(MAX_RETRIES, 0); or use ${instead}`;
  }
  return new PatchError(`Cannot patch ${name}: ${why}.`);
}
