/** Warns of the copies that a patch is known to miss. */
import { isSet, type Key } from '../../runtime/builtins.js';
import { keyText, printable } from '../../runtime/text.js';
import { warnOnce } from '../../runtime/warn.js';
import { shortPath } from '../../stack/frame-text.js';
import { attempt, bindingsHolding, originAmong, valueOf, type Binding } from './bindings.js';
import type { Locations } from './locations.js';
import { fileOfModule, loadedModules, type LoadedModule } from './module-registry.js';

export function warnOfFixedCopies(name: string, { fixed = [] }: Locations): void {
  for (const { table, key } of fixed.slice(0, 3)) {
    const [holder] = bindingsHolding(loadedModules(), table);
    const where = holder
      ? `${holder.module.names[holder.index]} in ${fileOf(holder.module)}`
      : isSet(table)
        ? 'a Set'
        : `a table, as ${keyText(key as Key)}`;
    const why = isSet(table) ? 'a Set knows its items by identity' : 'that is frozen';
    warnOnce(
      printable(
        `patch(${name}) does not reach the copy held by ${where}: ${why}. Patch the holder as a whole.`,
      ),
    );
  }
}

export function warnOfComputed(name: string, constant: Binding): void {
  const value = valueOf(constant);
  for (const module of loadedModules()) {
    for (const [computed, source, index] of module.computed) {
      const read = (): unknown => module.imported(index);
      const usesIt =
        source === 'name'
          ? module === constant.module && index === constant.index
          : Object.is(attempt(read), value) && originAmong([constant], read);
      if (!usesIt) continue;
      warnOnce(
        printable(
          `patch(${name}) does not change ${computed}, which ${fileOf(module)} computed from it as it loaded. Patch ${computed} too.`,
        ),
      );
    }
  }
}

function fileOf({ id }: LoadedModule): string {
  return shortPath(fileOfModule(id));
}

/** `const { now } = Date` keeps the function that the patch of the property replaces. */
export function warnOfMemberCopies(name: string, original: unknown): void {
  if (typeof original !== 'function') return;
  for (const module of loadedModules()) {
    const index = module.isTest
      ? undefined
      : module.copies.find((index) => valueOf({ module, index }) === original);
    if (index === undefined) continue;
    const copy = module.names[index]!;
    warnOnce(
      printable(
        `The patch of ${name} does not reach ${copy} in ${fileOf(module)}, a copy made as that loaded. To reach both, keep the function under a name of its own, and patch that name.`,
      ),
    );
  }
}
