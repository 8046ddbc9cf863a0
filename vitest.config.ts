import { join } from 'node:path';
import { defineConfig } from 'vitest/config';
import { tracePage } from './scripts/build/trace-page.js';
import megaspy from './src/runners/plugin.js';

const SOURCE = join(import.meta.dirname, 'src');
const APART = 'test/{fixtures,browser,consumer}/**';
const TIMEOUTS = { testTimeout: 120_000, hookTimeout: 120_000 };

/** The plugin takes each `*.plugin.test.ts`, and the `app/` folders that those patch. */
const NOT_TRANSFORMED = /^(?!.*(\/test\/.*\/app\/|\.plugin\.test\.ts$))/;

export default defineConfig(async ({ mode }) => ({
  test: {
    // Vitest would leave a core idle for itself.
    maxWorkers: '100%',
    provide: { variants: mode === 'variants' },
    projects: [
      {
        plugins: [megaspy({ exclude: [NOT_TRANSFORMED, '**/excluded.ts'] })],
        resolve: { alias: [{ find: /^megaspy$/, replacement: join(SOURCE, 'index.ts') }] },
        test: {
          name: 'unit',
          ...TIMEOUTS,
          pool: 'threads',
          include: ['test/**/*.test.ts', 'playground/*.test.ts'],
          exclude: [APART, '**/*.built.test.ts'],
          setupFiles: ['test/support/set-up.ts'],
          provide: { tracePage: await tracePage() },
          // The plugin leaves its own folder to Node, which cannot read TypeScript.
          server: { deps: { inline: [/\/src\/.*\.ts(\?|$)/] } },
        },
      },
      {
        test: {
          name: 'built',
          ...TIMEOUTS,
          include: ['test/**/*.built.test.ts'],
          exclude: [APART],
        },
      },
    ],
  },
}));
