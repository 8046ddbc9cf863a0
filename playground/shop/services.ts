import { EventEmitter } from 'node:events';
import { LRUCache } from 'lru-cache';

/** What the parts of the shop share. */
export interface Services {
  api: URL;
  cache: LRUCache<string, number>;
  events: EventEmitter;
}

export function createServices(): Services {
  return {
    api: new URL('https://shop.example/v1/'),
    cache: new LRUCache({ max: 100 }),
    events: new EventEmitter(),
  };
}
