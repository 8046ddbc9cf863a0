/** Under `deep: 'all'`, a map's and a set's own methods hand out each item as its wrapper. */
import {
  apply,
  create,
  defineProperty,
  getProperty,
  getPrototypeOf,
  hasOwn,
  isMap,
  isSet,
  type Callable,
} from '../../runtime/builtins.js';
import { findProperty, nameOf } from '../../runtime/objects.js';
import { quietly } from '../../runtime/quiet.js';
import { kindOf } from '../../values/table.js';

type Show = (item: unknown, key: unknown, position: number | undefined) => unknown;

/** Which of the language's own methods this is: `entries` also for a map's iterator. */
function builtInName(method: Callable, collection: object): string | undefined {
  if (!isMap(collection) && !isSet(collection)) return undefined;
  const name = nameOf(method);
  const found = findProperty(getPrototypeOf(collection), name);
  return found?.descriptor.value === method && hasOwn(found.holder, Symbol.toStringTag)
    ? name
    : undefined;
}

/** The same for a library's view of a map or a set, whose methods are its own. */
function viewsName(method: Callable, view: object, ofSet: boolean): string | undefined {
  if (getProperty(view, Symbol.iterator) === method) return ofSet ? 'values' : 'entries';
  return ['get', 'forEach', 'values', 'entries'].find((name) => getProperty(view, name) === method);
}

/** A map's keys stay as they are, since code looks things up by them. */
export function callShowingItems(
  method: Callable,
  collection: object,
  args: unknown[],
  show: Show,
  spy: object,
): unknown {
  const kind = quietly(() => kindOf(collection));
  const isView = kind.describe !== undefined && kind.collection !== undefined;
  const ofSet = kind.collection?.form === 'set';
  const name = quietly(() =>
    isView ? viewsName(method, collection, ofSet) : builtInName(method, collection),
  );
  let position = 0;
  const shown = (item: unknown, key: unknown): [key: unknown, item: unknown] => {
    const wrapper = show(item, key, ofSet ? position++ : undefined);
    return [ofSet ? wrapper : key, wrapper];
  };
  const [first, thisArg] = args;
  if (name === 'forEach' && typeof first === 'function') {
    const visit = (given: unknown, givenKey: unknown): unknown => {
      const [key, item] = shown(given, givenKey);
      return apply(first, thisArg, [item, key, spy]);
    };
    return apply(method, collection, [visit]);
  }
  if (name === 'get') return show(apply(method, collection, args), first, undefined);
  if (name !== 'values' && name !== 'entries') return apply(method, collection, args);

  // A real iterator with another `next`, so that it keeps its tag and its helpers.
  const maker = ofSet ? Set : Map;
  const source = isView ? (collection as Set<unknown>) : maker.prototype;
  const entries = apply(source.entries, collection, []) as Iterator<unknown[]>;
  const iterator = create(isView ? getPrototypeOf([].values()) : getPrototypeOf(entries)) as object;
  const next = (): IteratorResult<unknown> => {
    const step = entries.next();
    if (step.done) return step;
    const pair = shown(step.value[1], step.value[0]);
    return { value: name === 'entries' ? pair : pair[1], done: false };
  };
  defineProperty(iterator, 'next', { value: next, writable: true, configurable: true });
  return iterator;
}
