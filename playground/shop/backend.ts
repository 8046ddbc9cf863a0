const PRICES = new Map([
  ['/v1/prices/tea', 450],
  ['/v1/prices/coffee', 600],
]);

/** Stands in for the network. */
export async function request(url: URL): Promise<{ cents?: number }> {
  await new Promise((resolve) => setTimeout(resolve, 2));
  return { cents: PRICES.get(url.pathname) };
}
