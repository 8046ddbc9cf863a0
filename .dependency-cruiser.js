// The layers of src/, lowest first. Each may import only from those before it.
const LAYERS = [
  'host',
  'runtime',
  'lifetime',
  'syntax',
  'stack',
  'record',
  'kinds',
  'libraries',
  'values',
  'events',
  'config',
  'changes',
  'doubles/shared',
  'doubles/spy',
  'doubles/mock|typed-mocks',
  'doubles',
  'mega',
  'patch/places',
  'patch/modules',
  'patch/reference',
  'patch|patch/instances',
  'trace/page',
  'trace',
  'leaks',
  'api',
  'runners/contract',
  'transform',
  'typed-mocks/checker',
  'runners/node',
  'runners/jest',
  'runners/mocha',
  'runners/vitest',
  'runners/node-test',
  'runners',
  'why/protocol',
  'why/probe|why/instrument',
  'why/runners',
  'why/runs',
  'why/search',
  'why/command',
];

// These name the types of every layer.
const STATE = '^src/runtime/(state|runner)';

const filesIn = (layers) => `^src/(${layers.join('|')})/[^/]+$`;
const error = (name, from, to) => ({ name, severity: 'error', from, to });

export default {
  forbidden: [
    error('no-circle', {}, { circular: true, viaOnly: { pathNot: STATE } }),
    error(
      'the-state-takes-only-types',
      { path: STATE },
      { pathNot: '^src/(host|runtime/(builtins|state))', dependencyTypesNot: ['type-only'] },
    ),
    error('every-folder-is-a-layer', {}, { path: '^src/.+/', pathNot: filesIn(LAYERS) }),
    error(
      'nothing-imports-the-entry',
      { pathNot: '^src/index' },
      { path: '^src/(index|install)', dynamic: false },
    ),
    error(
      'typed-mocks-have-one-seam',
      { pathNot: `^src/typed-mocks|${STATE}` },
      { path: '^src/typed-mocks/(?!index|checker)' },
    ),
    error(
      'libraries-are-known-without-being-imported',
      { path: '^src/libraries' },
      { pathNot: '^src/(host|runtime|kinds|libraries|record/doubles)' },
    ),
    ...LAYERS.slice(0, -1).map((layer, i) =>
      error(
        'no-import-upward',
        { path: filesIn([layer]), pathNot: STATE },
        { path: filesIn(LAYERS.slice(i + 1)) },
      ),
    ),
    error(
      'only-the-host-and-adapters-meet-node',
      { pathNot: '^src/(host/node|typed-mocks/checker|runners/(?!contract)|why)' },
      { dependencyTypes: ['core'] },
    ),
    error(
      'only-adapters-import-a-runner',
      { pathNot: '^src/(runners/(?!contract)|why/runners)' },
      { path: '(^|node_modules/)@?(vitest|vite|jest|mocha)', pathNot: '^src/' },
    ),
    error(
      'the-entry-loads-no-adapter',
      { path: '^src/(index|install)' },
      { path: '^src/(transform|typed-mocks/checker|runners/(?!contract)|why)' },
    ),
  ],
  options: {
    tsPreCompilationDeps: true,
    doNotFollow: { path: 'node_modules' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'default'] },
  },
};
