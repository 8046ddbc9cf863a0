import { request } from './backend.js';
import type { Services } from './services.js';

export function trackQuotes({ api, events }: Services): void {
  events.on('quoted', function sendBeacon(item: string) {
    const beacon = api; // The bug: this should be a copy.
    beacon.pathname = `/track/${item}`;
    void request(beacon);
  });
}
