import { host } from '../host/index.js';
import { quietly } from './quiet.js';
import { shared } from './state.js';

const { warned } = shared;

/** For what megaspy cannot do but has never refused, so that a test which relies on it still passes. */
export function warnOnce(text: string): void {
  quietly(() => {
    if (!warned.has(text)) host.warn(text);
    warned.add(text);
  });
}
