// Vitest projects that run with the plugin on or off.
import { scratchProject } from './scratch.js';

export function comparableProject(name, config = '{}', { showOutput = false, copy = {} } = {}) {
  const project = scratchProject(
    {
      'off.config.js': `export default ${config};`,
      'on.config.js': `import megaspy from 'megaspy/plugin';\nexport default { ...${config}, plugins: [megaspy()] };`,
    },
    { name, copy },
  );
  return {
    ...project,
    /** Runs it with the plugin `on` or `off`, and gives Vitest's JSON report. */
    run(mode, args = [], env = {}) {
      const { status, output, report } = project.vitest(
        ['-c', `${mode}.config.js`, ...args],
        env,
        [],
      );
      if (status !== 0 || showOutput) process.stdout.write(output.replace(/^JSON report.*\n/m, ''));
      return report;
    },
  };
}

/** The tests that zod ships for its v3: a suite that we did not write. */
export function zodProject(include = 'src/v3/**/*.test.ts') {
  return comparableProject(
    'zod',
    `{
      resolve: { alias: [{ find: /^zod(\\/.*)?$/, replacement: import.meta.dirname + '/src$1/index.ts' }] },
      test: { include: ['${include}'] },
    }`,
    { copy: { 'node_modules/zod/src': 'src' } },
  );
}

/** The same tests under Jest: its config, and the files that it needs besides `src/v3`. */
export const ZOD_UNDER_JEST = {
  testMatch: ['**/v3/**/*.test.ts'],
  moduleNameMapper: {
    '^zod/v3$': '<rootDir>/src/v3/index.ts',
    '^vitest$': '<rootDir>/vitest.js',
    '^(\\..*)\\.js$': '$1',
  },
};
export const ZOD_JEST_FILES = {
  'package.json': '{}',
  '.babelrc':
    '{ "presets": [["@babel/preset-env", { "targets": { "node": "current" } }], "@babel/preset-typescript"] }',
  'vitest.js': 'module.exports = { describe, expect, test };',
};
