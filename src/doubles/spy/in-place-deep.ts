/** A deep spy in place instruments nested objects too, and so hands out no Proxy. */
import { isPrivatePart } from '../../kinds/private-fields.js';
import { host } from '../../host/index.js';
import { domNode, isDomView } from '../../kinds/dom.js';
import { doubles, type Double } from '../../record/doubles.js';
import type { Subject } from '../../record/log.js';
import { isArray, isExtensible, isProxy } from '../../runtime/builtins.js';
import { isRevoked } from '../../runtime/objects.js';
import { quietly } from '../../runtime/quiet.js';
import { undoEach } from '../../runtime/undo.js';
import { contentsWithin } from '../../values/contents.js';
import { itemPath } from '../../values/print.js';
import { hasContents, isContainer, kindOf } from '../../values/table.js';
import { InPlaceDouble } from './in-place.js';
import type { Wrappers } from './spy-double.js';

/** Further objects are instrumented when they are first read. */
const MOST_AT_ONCE = 5000;
/** A node has hundreds of members. */
const MOST_NODES_AT_ONCE = 300;

export function obstacleTo(target: object): string | undefined {
  if (target === host.env) return 'process.env, which takes no accessors';
  const kind = kindOf(target);
  const refusal = kind.refusesAccessors?.(target);
  return refusal ?? (isExtensible(target) ? undefined : 'frozen, sealed or not extensible');
}

/** Whether an object that is met inside another gets accessors too. */
function takesAccessors(value: object): boolean {
  if (doubles.has(value) || typeof value === 'function' || ArrayBuffer.isView(value)) return false;
  if (isDomView(value)) return false;
  const kind = kindOf(value);
  if (kind.holds === 'nothing' || isRevoked(value)) return false;
  // An array that hides its calls may still tell its writes.
  return !obstacleTo(value) || kind.cellAt?.(value, 'length') !== undefined;
}

function isReactive(value: object): boolean {
  const kind = kindOf(value);
  return kind.isCell === true || kind.describe !== undefined;
}

export class InPlaceWrappers implements Wrappers {
  private stops: (() => void)[] = [];
  users = 0;

  readonly keepsFunctions: boolean = false;

  constructor(readonly all: boolean) {}

  wrap(value: object, subject: () => Subject): object {
    if (this.users > 0) quietly(() => this.instrument(value, subject));
    return value;
  }

  protected instrument(value: object, subject: () => Subject): void {
    if (!takesAccessors(value)) return;
    const double = new InPlaceDouble(subject(), value, this);
    const stop = double.start();
    this.stops.push(() => {
      try {
        stop();
      } finally {
        if (!double.active) doubles.delete(value);
      }
    });
  }

  /** Code may hold the data already, so it cannot wait for a read. What an instance holds may be anything, and does. */
  instrumentData(root: Double): void {
    const met = new Map<object, Subject>([[root.target, root.subject]]);
    const isTree = domNode.is(root.target);
    let nodes = 0;
    for (const [object, subject] of met) {
      const meet = (value: unknown, child: () => Subject): void => {
        if (!hasContents(value) || isRevoked(value) || met.has(value) || doubles.has(value)) return;
        if (met.size > MOST_AT_ONCE || (isArray(value) && value.length > MOST_AT_ONCE)) return;
        const isBranch = isTree && domNode.is(value);
        if (isBranch && ++nodes > MOST_NODES_AT_ONCE) return;
        const made = child();
        this.instrument(value, () => made);
        if (isBranch || isContainer(value) || isProxy(value) || isReactive(value))
          met.set(value, made);
      };
      const contents = contentsWithin(object, MOST_AT_ONCE);
      contents?.keys.forEach((key, i) => {
        if (!isPrivatePart(object, key)) meet(contents.values[i], () => subject.member(key));
      });
      const isSet = contents?.kind.collection?.form === 'set';
      const items = this.all ? [...(contents?.items ?? [])] : [];
      items.forEach(([key, item], i) =>
        meet(isSet ? key : item, () => subject.item(itemPath(object, key, isSet ? i : undefined))),
      );
    }
  }

  stop(): void {
    undoEach(this.stops.splice(0));
  }
}

/** Returns the way to stop. */
export function startInPlace(double: InPlaceDouble): () => void {
  const stop = double.start();
  const nested = double.nested as InPlaceWrappers | undefined;
  if (!nested || double.subject.parent) return stop;
  if (nested.users++ === 0) nested.instrumentData(double);
  return () => {
    try {
      if (--nested.users === 0) nested.stop();
    } finally {
      stop();
    }
  };
}
