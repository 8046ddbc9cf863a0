import { trackQuotes } from './analytics.js';
import { request } from './backend.js';
import type { Services } from './services.js';

export function openShop(services: Services): { priceOf(item: string): Promise<number> } {
  const { api, cache, events } = services;
  trackQuotes(services);

  return {
    async priceOf(item) {
      const cached = cache.get(item);
      if (cached !== undefined) return cached;
      const { cents = 0 } = await request(new URL(`prices/${item}`, api.href));
      cache.set(item, cents);
      events.emit('quoted', item);
      return cents;
    },
  };
}
