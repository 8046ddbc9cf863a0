import { create, SafeMap, type Key } from '../../runtime/builtins.js';
import { PerScope } from '../../lifetime/per-lifetime.js';
import { currentScope, type Scope } from '../../lifetime/lifetime.js';
import { quietly } from '../../runtime/state.js';

interface Version {
  readonly scope: Scope;
  readonly values: object;
  readonly deleted: Map<Key, true>;
}

/** What has been written to a mock. Each scope writes to a copy, so a test's writes end with it. */
export class MockValues {
  /** The `members` that it was made with. */
  readonly initial: object;
  private versions: PerScope<Version> | undefined = undefined;
  private fixed: Version | undefined = undefined;

  constructor(prototype: object | null) {
    this.initial = create(prototype) as object;
  }

  private get seen(): Version | undefined {
    return this.fixed ?? this.versions?.seenFrom(currentScope())[0];
  }

  private get own(): Version {
    const scope = currentScope();
    return (
      this.fixed ??
      this.versions?.own(scope) ??
      quietly(() => {
        const source = this.forReading;
        const values = Object.create(
          Reflect.getPrototypeOf(source),
          Object.getOwnPropertyDescriptors(source),
        ) as object;
        const deleted = new SafeMap<Key, true>(this.seen?.deleted);
        return (this.versions ??= new PerScope()).add({ scope, values, deleted });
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

  /** Freezing cannot be taken back, so from then on all scopes share one version. */
  fix(): void {
    this.fixed = this.own;
  }
}
