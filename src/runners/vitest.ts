import { setUpOnNode } from './vitest/on-node.js';

/** `megaspy/vitest`: lifetimes and failure reports. Vitest compiles this for each test file, so it is only a call. */
await setUpOnNode();
