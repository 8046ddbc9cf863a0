import type { Lifetime } from '../../lifetime/lifetime.js';
import { PerLifetime } from '../../lifetime/per-lifetime.js';
import type { Log } from '../../record/log.js';
import { lifetimeOfSetUp, mayBeModulesOwn } from '../../record/set-up.js';
import { create, defineProperty, describeOwn, SafeMap, type Key } from '../../runtime/builtins.js';
import { quietly } from '../../runtime/quiet.js';
import { warnOnce } from '../../runtime/warn.js';
import { captureCaller } from '../../stack/capture.js';

interface Version {
  readonly lifetime: Lifetime;
  readonly values: object;
  readonly deleted: Map<Key, true>;
}

/** What has been written to a mock. Each lifetime writes to a copy, so a test's writes end with it. */
export class MockValues {
  /** The `members` that it was made with. */
  readonly initial: object;
  private versions: PerLifetime<Version> | undefined = undefined;
  private fixed: Version | undefined = undefined;

  constructor(
    private readonly log: Log,
    prototype: object | null,
  ) {
    this.initial = create(prototype) as object;
  }

  private seenFrom(lifetime = this.log.lifetime): Version | undefined {
    return this.fixed ?? this.versions?.seenFrom(lifetime)[0];
  }

  private ownedBy(lifetime = this.log.lifetime): Version {
    return (
      this.fixed ??
      this.versions?.own(lifetime) ??
      quietly(() => {
        const seen = this.seenFrom(lifetime);
        const source = seen?.values ?? this.initial;
        const descriptors = Object.getOwnPropertyDescriptors(source);
        const values = create(Reflect.getPrototypeOf(source), descriptors) as object;
        const deleted = new SafeMap<Key, true>(seen?.deleted);
        return (this.versions ??= new PerLifetime()).add({ lifetime, values, deleted });
      })
    );
  }

  get forReading(): object {
    return this.seenFrom()?.values ?? this.initial;
  }

  get forWriting(): object {
    return this.ownedBy().values;
  }

  /** Makes a value that was just written last longer, where a loading module wrote it. */
  keepIfModulesOwn(key: Key): void {
    if (!mayBeModulesOwn(this.log)) return;
    const lifetime = lifetimeOfSetUp(this.log, captureCaller());
    const written = describeOwn(this.forWriting, key);
    if (written && lifetime !== this.log.lifetime)
      defineProperty(this.ownedBy(lifetime).values, key, written);
  }

  wasDeleted(key: Key): boolean {
    return this.seenFrom()?.deleted.has(key) === true;
  }

  markDeleted(key: Key): true {
    this.ownedBy().deleted.set(key, true);
    return true;
  }

  /** Freezing cannot be taken back, so from then on all lifetimes share one version. */
  fix(name: string): void {
    if (this.fixed) return;
    if (this.log.lifetime !== this.log.home && !Object.isExtensible(this.forWriting)) {
      warnOnce(
        `The mock ${name} was frozen or sealed, which cannot be undone: it stays so for later tests, with what this one wrote to it. Make it inside the test.`,
      );
    }
    this.fixed = this.ownedBy();
  }
}
