import { append, SafeMap } from '../runtime/builtins.js';
import { isObject } from '../runtime/objects.js';
import { contentsOf, hasContents, WHOLE, type Contents } from '../values/contents.js';

/** The contents of all the objects that some roots reach. It works from a list, so depth is no limit. */
export class StateCopy {
  size = 0;
  // Most spies are on one flat object and are never asked about changes, so the map is made late.
  private first: object | undefined = undefined;
  private firstContents: Contents | undefined = undefined;
  private all: Map<object, Contents> | undefined = undefined;

  constructor(readonly opens: (value: unknown) => value is object = hasContents) {}

  get contents(): Map<object, Contents> {
    if (!this.all) {
      this.all = new SafeMap();
      if (this.first) this.all.set(this.first, this.firstContents!);
    }
    return this.all;
  }

  /** Gives false, and adds nothing, where the root reaches more than `limit` new values. */
  add(root: object, limit: number): boolean {
    if (this.first === root || this.all?.has(root)) return true;
    const held = contentsOf(root, limit);
    if (!held) return false;
    if (this.first || this.all || held.items || this.holdsObjects(held))
      return this.addAll(root, held, limit);
    this.first = root;
    this.firstContents = held;
    this.size = held.size;
    return true;
  }

  private holdsObjects({ values }: Contents): boolean {
    for (let i = 0; i < values.length; i++)
      if (isObject(values[i]) && this.opens(values[i])) return true;
    return false;
  }

  private addAll(root: object, ofRoot: Contents, limit: number): boolean {
    const { contents } = this;
    const queue = [root];
    let size = 0;
    const meet = (value: unknown): void => {
      if (isObject(value) && !contents.has(value) && this.opens(value)) append(queue, value);
    };
    for (let next = 0; next < queue.length; next++) {
      const object = queue[next]!;
      if (contents.has(object)) continue;
      const held = next === 0 ? ofRoot : contentsOf(object, limit - size);
      if (!held) {
        for (let i = 0; i < next; i++) contents.delete(queue[i]!);
        return false;
      }
      size += held.size;
      contents.set(object, held);
      if (held.keys[0] !== WHOLE) for (let i = 0; i < held.values.length; i++) meet(held.values[i]);
      held.items?.forEach((value, key) => (meet(key), meet(value)));
    }
    this.size += size;
    return true;
  }
}
