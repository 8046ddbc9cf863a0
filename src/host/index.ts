import type { Host } from './interface.js';
import { nodeHost } from './node.js';

export const host: Host = nodeHost;
