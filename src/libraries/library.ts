import type { Kind } from '../kinds/kind.js';
import type { Key } from '../runtime/builtins.js';

/**
 * What one library asks of any value, in order to tell what it is. A mock of an interface would say yes
 * to it all. The key alone cannot decide, since `schedule` is also somebody's method; who asks can.
 */
export interface Library {
  /** The names of the packages that hold its code. */
  packages?: RegExp;
  /** When its packages ask for these, a mock has none, unless the real thing has. */
  probes?: Key[];
  /** It calls these where it finds them, so even a mock of a class that has one hides it. */
  hooks?: Key[];
  /** No interface has one of these by chance, so a mock makes none up, whoever asks. */
  reserved?: Key[];
  /** It looks for these to print or compare a value, but a program may use the names too. */
  inspects?: Key[];
  /** It tells maps and sets by their internal slots, which no Proxy has. */
  needsRealCollections?: boolean;
  /** It calls components, and renders what they give. */
  renders?: boolean;
  /** Whether this object is used as a function, and so is patched as one. */
  isComponent?(value: object): boolean;
  /** Its own objects, in its own terms. */
  kinds?: Kind[];
  /** Where the key is an attribute that the library keeps in a store of its own: how to patch it. */
  attributeOf?(owner: object, key: Key): Attribute | undefined;
  /** Keys by which it knows its objects, which an in-place spy must leave as data. */
  brands?: RegExp;
}

export interface Attribute {
  /** Stores the value past any setter, and marks nothing as modified. */
  write(value: unknown): void;
  /** Returns the way to make the attribute what it is now, modified or not. */
  keep(): () => void;
}
