/** The stubs that a lifetime sees, arranged so that a call need not look at them all. */
import type { Lifetime } from '../../lifetime/lifetime.js';
import { isCleared } from '../../record/history.js';
import type { Layer, Subject } from '../../record/log.js';
import { descending, Remaining } from '../../values/positions.js';
import { WantedList } from '../../values/wanted-list.js';
import { callsBack, givesResult, usesOf, type Stub } from './stub.js';

type Fits = (stub: Stub) => boolean;

/** Those of one function. */
export class StubTable {
  /** Oldest first. */
  readonly all: Stub[] = [];
  hasWhen = false;
  /** Of the stubs with no `when` and no count: the newest, and the newest that lack either role. */
  plain: Stub | undefined;
  plainWithoutCallback: Stub | undefined;
  plainWithoutResult: Stub | undefined;
  private readonly counted = new WantedList<Stub>();
  private readonly whens = new WantedList<Stub>();
  private readonly unspent = new Remaining((position) => {
    const stub = this.counted.items[position] as Stub;
    return usesOf(stub, this.lifetime) >= (stub.limit ?? 0);
  });

  constructor(private readonly lifetime: Lifetime) {}

  add(stub: Stub): void {
    this.all.push(stub);
    if (stub.args) this.hasWhen = true;
    if (stub.limit !== undefined) this.counted.items.push(stub);
    else if (stub.args) this.whens.items.push(stub);
    else {
      this.plain = stub;
      if (!callsBack(stub)) this.plainWithoutCallback = stub;
      if (!givesResult(stub)) this.plainWithoutResult = stub;
    }
  }

  oldestWithCallsLeft(args: readonly unknown[], fits: Fits): Stub | undefined {
    if (this.counted.items.length === 0) return undefined;
    return this.counted.find(this.unspent.ascending(this.counted.groupsFor(args)), fits);
  }

  newestWhen(args: readonly unknown[], fits: Fits): Stub | undefined {
    if (this.whens.items.length === 0) return undefined;
    return this.whens.find(descending(this.whens.groupsFor(args)), fits);
  }
}

interface Tables {
  readonly bySubject: Map<Subject, StubTable>;
  /** How much of each layer's list they hold. A list only grows: a reset replaces it. */
  readonly taken: Map<Layer['stubs'], number>;
}

/** By the innermost list, so that they go when that does. */
const known = new WeakMap<Layer['stubs'], Tables>();

export function tableOf(subject: Subject): StubTable {
  const { layer, seen } = subject.log;
  let tables = known.get(layer.stubs);
  if (tables?.taken.size !== seen.length || seen.some(({ stubs }) => !tables?.taken.has(stubs)))
    known.set(layer.stubs, (tables = { bySubject: new Map(), taken: new Map() }));
  const { bySubject, taken } = tables;
  const tableFor = (owner: Subject): StubTable => {
    const table = bySubject.get(owner) ?? new StubTable(layer.lifetime);
    bySubject.set(owner, table);
    return table;
  };
  let added: Stub[] = [];
  for (const { stubs } of seen) {
    if (taken.get(stubs) === stubs.length) continue;
    added = added.concat(stubs.slice(taken.get(stubs)) as Stub[]);
    taken.set(stubs, stubs.length);
  }
  for (const stub of added.sort((a, b) => a.seq - b.seq))
    if (!isCleared(stub, seen, true)) tableFor(stub.subject).add(stub);
  return tableFor(subject);
}
