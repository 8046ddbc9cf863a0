import { shared } from '../../runtime/state.js';

/** The order of each owner's keys before the first of them was removed. */
const orders = shared.keyOrders;

/**
 * Call before removing a key. Returns the function to call once it is back, at the end; that moves
 * the keys that belong after it, however removals have overlapped.
 */
export function keepOrder<K>(
  owner: object,
  key: K,
  keys: () => K[],
  moveToEnd: (key: K) => void,
): () => void {
  const order = orders.get(owner) ?? { keys: keys(), removed: 0 };
  orders.set(owner, order);
  order.removed++;
  return () => {
    if (--order.removed === 0) orders.delete(owner);
    const index = order.keys.indexOf(key);
    if (index < 0) return;
    const before = new Set(order.keys.slice(0, index + 1));
    for (const other of keys()) if (!before.has(other)) moveToEnd(other);
  };
}
