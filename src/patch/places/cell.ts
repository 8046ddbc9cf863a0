/** A reactive value that an assignment cannot patch: a computed one, or one that gets a getter. */
import { tapCell, type Cell } from '../../kinds/cells.js';
import { doubleOf } from '../../record/doubles.js';
import type { StackedPatch } from '../../record/seen-patches.js';
import { apply, getProperty, type Key } from '../../runtime/builtins.js';
import { asProgram } from '../../runtime/quiet.js';
import { kindOf } from '../../values/table.js';
import { getterCell } from './view.js';
import { isGetterPatch, type OpenPlace } from './patch-stack.js';

/** The cell whose real value is being asked for. */
let unpatchedCore: object | undefined;

export function cellAt(owner: object, key: Key): Cell | undefined {
  return kindOf(owner).cellAt?.(owner, key) ?? getterCell(owner, key);
}

function unpatched<R>({ core }: Cell, body: () => R): R {
  const outer = unpatchedCore;
  unpatchedCore = core;
  try {
    return body();
  } finally {
    unpatchedCore = outer;
  }
}

export function readUnpatched(owner: object, key: Key, cell: Cell): unknown {
  return unpatched(cell, (): unknown => getProperty(owner, key));
}

/** That runs the program's effects. */
export function refresh(cell: Cell): void {
  asProgram(() => cell.refresh());
}

function awaitsStub(value: unknown): boolean {
  return isGetterPatch(value) && doubleOf(value.get)?.subject.stubbed === false;
}

export function cellPlace(owner: object, key: Key, cell: Cell): OpenPlace {
  let seen: () => Pick<StackedPatch, 'value'> | undefined = () => undefined;
  let stop: (() => void) | undefined;
  const get = (load: () => unknown): unknown => {
    const patch = unpatchedCore === cell.core ? undefined : seen();
    if (!patch) return load();
    return isGetterPatch(patch.value) ? apply(patch.value.get, owner, []) : patch.value;
  };
  const set = (value: unknown, store: (value: unknown) => void): void => {
    const patch = seen();
    if (!patch || isGetterPatch(patch.value) || cell.isComputed) return store(value);
    patch.value = value;
    refresh(cell);
  };
  const writeVarying = (given: typeof seen): boolean => {
    seen = given;
    stop ??= tapCell(cell, { get, set, isSource: true });
    // An effect that runs at once is spared the nothing that a getter gives before its stub.
    if (awaitsStub(seen()?.value)) unpatched(cell, () => refresh(cell));
    else refresh(cell);
    return true;
  };
  return {
    isGetter: true,
    original: () => readUnpatched(owner, key, cell),
    write(value) {
      const patch = { value };
      writeVarying(() => patch);
    },
    writeVarying,
    restore() {
      if (!stop) return;
      stop();
      stop = undefined;
      refresh(cell);
    },
  };
}
