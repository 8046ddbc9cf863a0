import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/consumer/*.test.ts'],
    globalSetup: 'test/consumer/set-up.ts',
    provide: { variants: true },
    maxWorkers: 2,
    testTimeout: 900_000,
    hookTimeout: 900_000,
  },
});
