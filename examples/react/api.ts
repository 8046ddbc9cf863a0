export interface Order {
  id: number;
  cents: number;
}

export const PAGE_SIZE = 20;

export async function loadOrders(limit: number): Promise<Order[]> {
  throw new Error(`There is no server to load ${limit} orders from`);
}

export async function cancelOrder(id: number): Promise<void> {
  throw new Error(`There is no server to cancel order ${id} at`);
}
