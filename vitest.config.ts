import megaspy from 'megaspy/plugin';
import { defineConfig } from 'vitest/config';

// The tests import the built package by its name, as users do.
export default defineConfig({
  test: {
    testTimeout: 120_000,
    hookTimeout: 120_000,
    projects: [
      {
        extends: true,
        test: {
          name: 'core',
          include: ['test/**/*.test.ts', 'playground/*.test.ts'],
          exclude: ['test/{plugin,fixtures,browser,consumer}/**'],
          setupFiles: ['./dist/runners/vitest.js'],
          server: { deps: { external: [/\/dist\/(?!runners\/vitest\.js)/] } },
        },
      },
      {
        extends: true,
        plugins: [megaspy({ exclude: '**/excluded.ts' })],
        test: { name: 'plugin', include: ['test/plugin/*.test.ts'] },
      },
    ],
  },
});
