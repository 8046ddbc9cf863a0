/** What megaspy knows of one kind of object. `values/table.ts` lists them all. */
import type { Key } from '../runtime/builtins.js';
import type { Cell } from './cells.js';

export type Holds =
  /** Plain data. Users are handed copies of it. */
  | 'literal'
  /** Content that can all be read, so that an equal one may take its place: a URL, a buffer. */
  | 'value'
  /** What an instance shows. One that takes its place is a change, however alike. */
  | 'state'
  /** State that changes by itself, and leads to much else: a socket, a timer, a DOM node. */
  | 'activity'
  /** It equals only itself, though its properties can change: a function, an iterator. */
  | 'identity'
  /** It equals only itself, and is not looked into where it is met: a promise, a mock. */
  | 'nothing';

/** Content that is not made of members: a date's time, a buffer's bytes. */
export type Whole = string | number | bigint | boolean | symbol | Uint8Array;

export type Part = readonly [key: Key, value: unknown];

/** An entry of a map. An item of a set is its key, with `true`. */
export type Item = readonly [key: unknown, value: unknown];

/** What a kind may use to print an object. Each keeps to the bounds of the whole text. */
export interface Printing {
  /** Of the object's class. */
  readonly name: string;
  print(value: unknown): string;
  /** The object's parts in braces, but for these. Empty where none is left. */
  partsExcept(keys: readonly Key[]): string;
  /** As the platform prints the object. */
  inspected(): string;
}

/** None of these may run a user's code, or change the object. */
export interface Kind<T extends object = object> {
  readonly name: string;
  readonly holds: Holds;
  /** By its brand, so that it holds across realms. */
  is(value: object): boolean;
  /** The kind of this very object, where one brand covers arrays, maps and more. */
  variantOf?(value: T): Kind;

  /** Which of its own properties are parts. Default: all, unless it has `parts` or `whole`. */
  ownKeys?(value: T): Key[];
  /** Reads one of those from where its library keeps it, as a program would be given it. */
  describe?(value: T, key: Key): PropertyDescriptor | undefined;
  /** The object whose place it has taken, and which it goes on from. */
  standsFor?(value: T): object | undefined;
  /** Whether its library has ended it, as one revokes a proxy. */
  isSpent?(value: T): boolean;
  /** What a user would say is in it, besides those. */
  parts?(value: T): readonly Part[];
  whole?(value: T): Whole;
  /** Whether the `#private` fields that its class declares are parts too. */
  readonly showsPrivate?: boolean;
  readonly collection?: Collection<T>;
  /** How many values it counts for, where reading a large one would be slow. */
  width?(value: T): number;

  /** Makes a copy: with this `whole`, or else empty. Without it, the object is kept by reference. */
  make?(like: T, whole: Whole | undefined): object;
  /** Default: its name, with its whole or its parts. */
  text?(value: T, printing: Printing): string;
  /** What it is called. It then equals only what has the same label. */
  readonly label?: string;
  /** What users call its class, where the constructor's name does not say. */
  className?(value: T): string | undefined;
  /** Takes the place of comparing contents. */
  equals?(value: T, other: object): boolean;
  /** Parts that are compared only where the wanted value has them. */
  readonly optional?: readonly Key[];

  /** It can never change, so an event needs no copy of it. */
  readonly isFixed?: boolean;
  /** An array, map, set or plain object, which is there only for what it holds. */
  readonly isContainer?: boolean;
  /**
   * What a deep spy hands out for it. Default: a Proxy. Where native code would look behind one, it
   * lends the object itself, and watches its methods.
   */
  readonly wraps?: 'proxy' | 'lent' | 'never';
  /** The data that it is only a view of, where that is what its holder's parts lead to. */
  viewOf?(value: T): object | undefined;
  /** The keys of its library's bookkeeping, which an in-place spy leaves alone. */
  readonly internals?: RegExp;
  /** The methods that change it. The others are then known not to. */
  readonly mutators?: ReadonlySet<Key>;
  /** It holds one reactive value, under `value`. */
  readonly isCell?: boolean;
  /** The reactive value that a read or a write of this key goes to. */
  cellAt?(value: T, key: Key): Cell | undefined;
  /** Runs a patch's write, where its library objects to one that is made from outside. */
  readonly permit?: <R>(write: () => R) => R;
  /** Whether an in-place spy gives this key an accessor, where it has no cell. Default: it does. */
  watches?(value: T, key: Key): boolean;
  /** Why it cannot be spied on in place, as in "it is …". */
  refusesAccessors?(value: T): string | undefined;
}

export interface Collection<T> {
  /** A list is a map whose order counts. */
  readonly form: 'map' | 'set' | 'list';
  items(value: T): Iterable<Item>;
  /** The order of its items counts. */
  readonly isOrdered?: boolean;
  /** Its keys are positions, and are not printed. */
  readonly isIndexed?: boolean;
  /** Makes these its only items, where that can be done. */
  fill?(value: T, items: readonly Item[]): void;
}

export function keySet(names: string): ReadonlySet<Key> {
  return new Set(names.split(' '));
}
