/**
 * An attribute of a model or a record. `toJSON`, `get` and virtuals read it from its library's own
 * store, so they would not see a property; and an assignment would mark it as modified.
 */
import { attributeOf } from '../../libraries/index.js';
import { doubleOf } from '../../record/doubles.js';
import { getProperty, type Key } from '../../runtime/builtins.js';
import { quietly } from '../../runtime/quiet.js';
import { ABSENT, isGetterPatch, type OpenPlace } from './patch-stack.js';

export function inStore(owner: object, key: Key, plain: OpenPlace): OpenPlace | undefined {
  if (doubleOf(owner)?.kind === 'mock') return undefined;
  const attribute = quietly(() => attributeOf(owner, key));
  if (!attribute) return undefined;
  const read = (): unknown => quietly(() => getProperty(owner, key) as unknown);
  let first: { value: unknown } | undefined;
  let undo: (() => void) | undefined;
  let isDefined = false;
  const takeBack = (): void => {
    if (undo) quietly(undo);
    undo = undefined;
  };
  const asPlain = (): OpenPlace => {
    takeBack();
    isDefined = true;
    return plain;
  };
  return {
    isGetter: false,
    original: () => (first ??= { value: read() }).value,
    write(value) {
      first ??= { value: read() };
      if (value === ABSENT || isGetterPatch(value)) return asPlain().write(value);
      undo ??= quietly(() => attribute.keep());
      quietly(() => attribute.write(value));
      // A getter in the schema may make something else of what is stored.
      isDefined ||= !Object.is(read(), value);
      if (isDefined) plain.write(value);
    },
    writeVarying: (seen) => asPlain().writeVarying?.(seen) === true,
    restore() {
      takeBack();
      if (isDefined) plain.restore();
    },
  };
}
