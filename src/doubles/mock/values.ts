import { currentLifetime, type Lifetime } from '../../lifetime/lifetime.js';
import { PerLifetime } from '../../lifetime/per-lifetime.js';
import { create, SafeMap, type Key } from '../../runtime/builtins.js';
import { quietly } from '../../runtime/quiet.js';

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

  constructor(prototype: object | null) {
    this.initial = create(prototype) as object;
  }

  private get seen(): Version | undefined {
    return this.fixed ?? this.versions?.seenFrom(currentLifetime())[0];
  }

  private get own(): Version {
    const lifetime = currentLifetime();
    return (
      this.fixed ??
      this.versions?.own(lifetime) ??
      quietly(() => {
        const source = this.forReading;
        const values = Object.create(
          Reflect.getPrototypeOf(source),
          Object.getOwnPropertyDescriptors(source),
        ) as object;
        const deleted = new SafeMap<Key, true>(this.seen?.deleted);
        return (this.versions ??= new PerLifetime()).add({ lifetime, values, deleted });
      })
    );
  }

  get forReading(): object {
    return this.seen?.values ?? this.initial;
  }

  get forWriting(): object {
    return this.own.values;
  }

  wasDeleted(key: Key): boolean {
    return this.seen?.deleted.has(key) === true;
  }

  markDeleted(key: Key): true {
    this.own.deleted.set(key, true);
    return true;
  }

  /** Freezing cannot be taken back, so from then on all lifetimes share one version. */
  fix(): void {
    this.fixed = this.own;
  }
}
