const MARKS = { none: '', skip: '.skip', only: '.only', todo: '.todo', failing: '.fails' };
const hasContext = (kind) => !kind.endsWith('All');

export const vitest = {
  hasConcurrency: true,
  commonjs: () => false,
  sharesRoot: () => false,
  /** Which other files a bail still reaches is a race. */
  fit: ({ settings, files }) => ({ settings, files: settings.bail ? files.slice(0, 1) : files }),

  header: ({ importing }) => [
    importing(['afterAll', 'afterEach', 'beforeAll', 'beforeEach', 'describe', 'test'], 'vitest'),
  ],
  parameters: (kind) => (hasContext(kind) ? ['context'] : []),
  currentTest: 'context.task.name',
  skip: (kind) => (hasContext(kind) ? ['context.skip();'] : []),
  hook: ({ kind, fn }) => [`${kind}(${fn.head}`, fn.limit ? `}, ${fn.limit});` : '});'],
  todo: ({ title }) => `test.todo('${title}');`,
  test({ title, mark, fn, retries }) {
    const options = JSON.stringify({ timeout: fn.limit, retry: retries });
    return [`test${MARKS[mark]}('${title}', ${options}, ${fn.head}`, '});'];
  },
  suite: ({ title, mark, concurrent }) => [
    `describe${concurrent ? '.concurrent' : ''}${MARKS[mark]}('${title}', () => {`,
    '});',
  ],

  start({ settings, folder, on, longLimit }) {
    const test = {
      include: [`${folder}/*.test.js`],
      reporters: ['./node_modules/probe/vitest-reporter.cjs'],
      testTimeout: longLimit,
      hookTimeout: longLimit,
      allowOnly: true,
      maxWorkers: 1,
      pool: settings.threads ? 'threads' : 'forks',
      isolate: settings.isolated,
      bail: settings.bail ? 1 : 0,
      testNamePattern: settings.filter ? 'red' : undefined,
    };
    const config = [
      ...(on ? [`import megaspy from 'megaspy/plugin';`] : []),
      `export default { plugins: [${on ? 'megaspy()' : ''}], test: ${JSON.stringify(test)} };`,
    ];
    return { program: 'vitest/vitest.mjs', args: ['run', '--config'], config, extension: 'mjs' };
  },
};
