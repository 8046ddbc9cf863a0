import { request } from './backend.js';
import type { Services } from './services.js';

export function trackQuotes({ api, events }: Services): void {
  events.on('quoted', function sendBeacon(item: string) {
    const beacon = api; // The bug: this was meant to be a copy, `new URL(api)`.
    beacon.pathname = `/track/${item}`;
    void request(beacon);
  });
}
