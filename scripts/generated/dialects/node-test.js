const HOOKS = { beforeAll: 'before', afterAll: 'after' };
const MARKS = { skip: { skip: true }, only: { only: true }, todo: { todo: true } };
const ISOLATION_FLAG = isolationFlag(Number.parseInt(process.versions.node));

function isolationFlag(major) {
  if (major >= 24) return '--test-isolation';
  return major >= 22 ? '--experimental-test-isolation' : undefined;
}

const sharesRoot = (settings) => !settings.isolated && ISOLATION_FLAG !== undefined;

/** A subtest is written as a function, for `subtests` to call in turn or all at once. */
function declaration(name, { title, inTest }, options, head) {
  const rest = `('${title}', ${JSON.stringify(options)}, ${head}`;
  return inTest ? [`() => t.test${rest}`, '}),'] : [`${name}${rest}`, '});'];
}

export const nodeTest = {
  hasCallbacks: true,
  hasConcurrency: true,
  hasSubtests: true,
  keepsFilesApart: true,
  startsBeforeAllAtOnce: true,
  commonjs: (settings) => settings.commonjs,
  sharesRoot,
  fit: (model) => model,

  header: ({ importing }) => [
    importing(['after', 'afterEach', 'before', 'beforeEach', 'describe', 'test'], 'node:test'),
  ],
  parameters: () => ['t'],
  currentTest: 't.name',
  skip: (kind) => (kind.endsWith('All') ? [] : ['t.skip();']),
  hook: ({ kind, fn, inTest }) => [
    `${inTest ? 't.' : ''}${HOOKS[kind] ?? kind}(${fn.head}`,
    fn.limit ? `}, { timeout: ${fn.limit} });` : '});',
  ],
  todo: (facts) => declaration('test', facts, MARKS.todo, '() => {').join(''),
  test({ mark, fn, ...facts }) {
    // A todo runs, and its failure fails nothing.
    const options = { ...MARKS[mark === 'failing' ? 'todo' : mark], timeout: fn.limit };
    return declaration('test', facts, options, fn.head);
  },
  suite({ mark, concurrent, asTest, ...facts }) {
    const options = { ...MARKS[mark], concurrency: concurrent || undefined };
    return asTest
      ? declaration('test', facts, options, 'async (t) => {')
      : declaration('describe', facts, options, '() => {');
  },
  subtests: (members, { concurrent }) => [
    'const subtests = [',
    ...members.flat().map((line) => `  ${line}`),
    '];',
    concurrent
      ? 'await Promise.all(subtests.map((start) => start()));'
      : 'for (const start of subtests) await start();',
  ],

  start: ({ settings, files, on }) => ({
    args: [
      ...(on ? ['--import=megaspy/register'] : []),
      '--test',
      '--test-reporter=./node_modules/probe/node-reporter.cjs',
      ...(sharesRoot(settings) ? [`${ISOLATION_FLAG}=none`] : []),
      ...(settings.only ? ['--test-only'] : []),
      ...(settings.filter ? ['--test-name-pattern=red'] : []),
      ...files,
    ],
  }),
};
