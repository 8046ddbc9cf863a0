// Makes dist/. It is not minified and keeps its doc comments, since users step through it.
import { chmodSync, readFileSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { build } from 'rolldown';
import { tracePage } from './build/trace-page.js';
import { writeTypes } from './build/types.js';
import { write } from './build/write.js';

const { dependencies, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const PACKAGES = Object.keys({ ...dependencies, ...peerDependencies });
const PLUGIN = 'runners/plugin';
const PUBLIC = [
  'index',
  ...['vitest', 'plugin', 'register', 'mocha', 'jest'].map((name) => `runners/${name}`),
];

const MAGIC_STRING = ['magic-string', '@jridgewell/sourcemap-codec'];
const PARSER_AND_MAPS = [
  'acorn',
  'acorn-walk',
  'cjs-module-lexer',
  ...['remapping', 'gen-mapping', 'trace-mapping', 'resolve-uri'].map(
    (name) => `@jridgewell/${name}`,
  ),
];

/**
 * What several entry points share, each with all that it imports. Each file costs every test file time
 * to load, so there are few. `runtime` is loaded also where no test imports megaspy, so it stays small.
 */
const CHUNKS = [
  {
    name: 'runtime',
    test: /src.(host|runtime|runners.(contract.(contract|own-frames|append|matchers)|node.required-modules))/,
  },
  {
    name: 'values',
    test: /src.(kinds|libraries|values|record|patch|syntax.scopes|config.options)/,
  },
  { name: 'node-loader', test: /src.runners.node.(hooks|rewriter)/ },
].map((group) => ({ ...group, minShareCount: 2 }));

/** `entries` gives the source of each file to make. The packages in `inlined` go into the bundle. */
function bundle(entries, { inlined = [], output, ...options }) {
  const packages = PACKAGES.filter((name) => !inlined.includes(name));
  const licence = (name) => `/* ${name}\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8')}*/`;
  return build({
    input: Object.fromEntries(
      Object.entries(entries).map(([out, source]) => [out, `src/${source}.ts`]),
    ),
    platform: 'node',
    external: (id) => packages.some((name) => id === name || id.startsWith(`${name}/`)),
    preserveEntrySignatures: 'strict',
    ...options,
    output: {
      dir: 'dist',
      minify: false,
      minifyInternalExports: false,
      postFooter: inlined.map(licence).join('\n'),
      ...output,
    },
  });
}

/** Each is one file, since Jest loads it anew for each test file. */
function commonJs(out, source, inlined, options) {
  const ownUrl = `process.getBuiltinModule('node:url').pathToFileURL(__filename).href`;
  return bundle(
    { [out]: source },
    {
      inlined,
      ...options,
      transform: { define: { 'import.meta.url': 'ownUrl' } },
      output: {
        format: 'cjs',
        entryFileNames: '[name].cjs',
        exports: 'named',
        esModule: true,
        strict: true,
        // Jest wraps a file in a function with parameters such as `jest`, which a `const` would clash with.
        topLevelVar: true,
        intro: `const ownUrl = ${ownUrl};`,
      },
    },
  );
}

rmSync('dist', { recursive: true, force: true });
const page = await tracePage();
write('dist/trace/page.html', page);

await Promise.all([
  bundle(
    {
      ...Object.fromEntries(PUBLIC.filter((name) => name !== PLUGIN).map((name) => [name, name])),
      // Vitest compiles a setup file anew for each test file, so all that it does is left to Node.
      'runners/vitest-on-node': 'runners/vitest/on-node',
      // These are loaded by their paths.
      'runners/loader': 'runners/node/loader',
      'transform/index': 'transform/index',
      'checker/server': 'typed-mocks/checker/server',
      'checker/thread': 'typed-mocks/checker/thread',
    },
    { output: { chunkFileNames: 'chunks/[name]-[hash].js', codeSplitting: { groups: CHUNKS } } },
  ),
  // It runs in a process with no tests, and as one file its text tells whether a cached file is still good.
  bundle({ [PLUGIN]: PLUGIN }, {}),
  // Node's loader thread starts anew for each test file, and needs little of the shared chunks.
  bundle({ 'runners/loader-thread': 'runners/node/loader-thread' }, {}),
  // With its packages inside, its text alone tells whether a cached file is still good.
  commonJs(
    'runners/transformer',
    'runners/node/transformer',
    [...MAGIC_STRING, ...PARSER_AND_MAPS],
    {
      // The transform needs none of the library, and this keeps it out.
      treeshake: { moduleSideEffects: false, propertyReadSideEffects: false },
      resolve: {
        alias: {
          '../runtime/lazy.js': resolve('src/runners/node/inlined-packages.ts'),
          // Its ES module has WebAssembly to start.
          'cjs-module-lexer': resolve('node_modules/cjs-module-lexer/lexer.js'),
        },
      },
    },
  ),
  // The command shares no chunk with the library, so that ordinary test runs load none of it.
  ...Object.entries({
    'why/megaspy': 'why/command/megaspy',
    'why/loader-thread': 'why/instrument/loader-thread',
    'why/vitest-reporter': 'why/runners/vitest-reporter',
    'why/vitest-runner': 'why/runners/vitest-runner',
  }).map(([out, source]) => bundle({ [out]: source }, {})),
  commonJs('why/preload', 'why/runners/preload'),
  commonJs('why/jest-sequencer', 'why/runners/jest-sequencer'),
  commonJs('why/changes', 'why/probe/changes'),
  commonJs('why/instrument', 'why/instrument/index', MAGIC_STRING),
  commonJs('index', 'index'),
  commonJs('runners/jest', 'runners/jest'),
  // Jest leaves the frames of any `jest/build` folder out of the stacks that it prints.
  commonJs('jest/build/sandbox', 'runners/jest/sandbox'),
  // Jest requires this one, which not every Node and package manager allows of an ES module.
  commonJs('jest/runtime', 'runners/jest/runtime', MAGIC_STRING),
  bundle(
    { 'browser/index': 'index', 'browser/vitest': 'runners/vitest-browser' },
    {
      platform: 'browser',
      transform: {
        define: { TRACE_PAGE: JSON.stringify(page) },
        inject: { Proxy: [resolve('src/host/browser-kinds.ts'), 'Proxy'] },
      },
      plugins: [
        {
          name: 'host',
          resolveId: (id) => (id.endsWith('host/index.js') ? resolve('src/host/browser.ts') : null),
        },
      ],
      output: { chunkFileNames: 'browser/[name]-[hash].js' },
    },
  ),
]);
chmodSync('dist/why/megaspy.js', 0o755);
writeTypes(PUBLIC);
