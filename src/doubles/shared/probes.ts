import { chaiInspect, inspectCustom, SafeMap, type Key } from '../../runtime/builtins.js';

const enum Asker {
  /** No member of a real interface has this name by chance. */
  Protocol,
  /** Printers and comparers ask for it, but so may a program. */
  Printer,
}

const PROBES = new SafeMap<Key, Asker>();
for (const key of [
  'then',
  'toJSON',
  'asymmetricMatch',
  '$$typeof',
  '__esModule',
  '_isMockFunction',
  inspectCustom,
  chaiInspect,
  Symbol.for('@jest/serializableProperties'),
  Symbol.for('Symbol.dispose'),
  Symbol.for('Symbol.asyncDispose'),
  ...['ITERABLE', 'KEYED', 'LIST', 'MAP', 'ORDERED', 'RECORD', 'SET'].map(
    (kind) => `@@__IMMUTABLE_${kind}__@@`,
  ),
  ...Object.getOwnPropertyNames(Symbol)
    .map((name): unknown => Symbol[name as keyof SymbolConstructor])
    .filter((value) => typeof value === 'symbol'),
]) {
  PROBES.set(key, Asker.Protocol);
}
for (const key of ['nodeType', 'tagName', 'hasAttribute', 'inspect', 'calls'])
  PROBES.set(key, Asker.Printer);

/** A key that the language or a test runner asks any object for. */
export function isProbe(key: Key): boolean {
  return PROBES.has(key);
}

/** A probe that a mock must not invent a member for: a `then` would hang an `await`. */
export function isProtocolProbe(key: Key): boolean {
  return PROBES.get(key) === Asker.Protocol;
}
