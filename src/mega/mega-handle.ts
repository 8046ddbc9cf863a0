import { changeOf } from '../changes/found.js';
import { checkValue, FUNCTION } from '../config/options.js';
import { isRunnerMock } from '../record/doubles.js';
import { eventOf } from '../events/view.js';
import type { Change, SpyEvent } from '../record/events.js';
import { entriesOf } from '../record/history.js';
import type { Key } from '../runtime/builtins.js';
import { quietly } from '../runtime/quiet.js';
import { checkedKey, takesNothing, watchedKey } from './arguments.js';
import { changed, changesOf, forbidChanges, targetOfSpy, unchanged } from './changes.js';
import { FunctionHandle } from './function-handle.js';
import { clearDouble, noOtherCalls, stubsUsed } from './leftovers.js';
import { allEntries, ours, SOURCE } from './source.js';
import { answer, insist } from './verdict.js';
import { forbid, onAccess } from './watchers.js';
import * as accesses from './accesses.js';

/** What `Mega(double)` returns. It has every check; those of the wrong kind say so when used. */
export class MegaHandle extends FunctionHandle {
  get events(): SpyEvent[] {
    return quietly(() => allEntries(this).entries.map(eventOf));
  }

  clear(): this {
    const source = this[SOURCE]();
    quietly(() => (isRunnerMock(source) ? source.mockClear() : clearDouble(source, false)));
    return this;
  }

  reset(): this {
    const source = this[SOURCE]();
    quietly(() => (isRunnerMock(source) ? source.mockReset() : clearDouble(source, true)));
    return this;
  }

  verifyNoOtherCalls(): void {
    insist(() => noOtherCalls(this[SOURCE]()));
  }

  verifyStubsUsed(): void {
    insist(() => stubsUsed(ours(this)));
  }

  reads(key: PropertyKey): SpyEvent[] {
    return eventsOn(this, key, accesses.isRead);
  }

  writes(key: PropertyKey): SpyEvent[] {
    return eventsOn(this, key, accesses.isWrite);
  }

  get unread(): Key[] {
    const { subject, proxy, inPlace } = ours(this);
    const keys = quietly(() => accesses.unreadKeys(subject, proxy));
    return inPlace ? keys.filter((key) => inPlace.covers(key)) : keys;
  }

  read(key: PropertyKey): boolean {
    return answer(() => accesses.read(ours(this).subject, watchedKey(this, key)));
  }

  written(key: PropertyKey, ...value: [] | [unknown]): boolean {
    return answer(() => accesses.written(ours(this).subject, watchedKey(this, key), value));
  }

  touched(key: PropertyKey): boolean {
    return answer(() => accesses.touched(ours(this).subject, watchedKey(this, key)));
  }

  onlyTouched(...keys: PropertyKey[]): boolean {
    return answer(() => accesses.onlyTouched(ours(this), keys.map(checkedKey)));
  }

  untouched(...none: unknown[]): boolean {
    takesNothing('untouched', '!touched(key)', none);
    return answer(() => accesses.untouched(ours(this)));
  }

  get changes(): Change[] {
    return quietly(() => changesOf(ours(this)).map(changeOf));
  }

  get target(): unknown {
    return targetOfSpy(ours(this));
  }

  changed(...key: [] | [unknown]): boolean {
    return answer(() => changed(ours(this), key.length > 0 ? { key: key[0] } : undefined));
  }

  unchanged(...none: unknown[]): boolean {
    takesNothing('unchanged', '!changed(key)', none);
    return answer(() => unchanged(ours(this)));
  }

  forbidChanges(...none: unknown[]): this {
    takesNothing('forbidChanges', 'forbid(...keys)', none);
    quietly(() => forbidChanges(ours(this)));
    return this;
  }

  forbid(...keys: PropertyKey[]): this {
    if (keys.length === 0) throw new TypeError(`forbid() needs a key: forbid('discount').`);
    quietly(() =>
      forbid(
        ours(this).subject,
        keys.map((key) => watchedKey(this, key)),
      ),
    );
    return this;
  }

  onAccess(listener: (event: SpyEvent) => void): () => void {
    checkValue('The listener of onAccess()', listener, FUNCTION);
    return onAccess(ours(this).subject, listener);
  }
}

function eventsOn(mega: MegaHandle, given: PropertyKey, keep: typeof accesses.isRead): SpyEvent[] {
  return quietly(() => {
    const { subject } = ours(mega);
    const key = watchedKey(mega, given);
    return entriesOf(subject)
      .filter((entry) => keep(entry, subject, key))
      .map(eventOf);
  });
}
