import { testConfig } from './test-config.js';

export const byName = { test: testConfig };
