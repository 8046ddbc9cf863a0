const MARKS = { none: '', skip: '.skip', only: '.only', todo: '.skip', failing: '' };
const HOOKS = { beforeAll: 'before', afterAll: 'after' };

/** Parallel mode refuses `only`, and which files a bail still reaches there is a race. */
const isParallel = ({ isolated, only, bail }) => isolated && !only && !bail;
const limited = ({ head, limit }) => (limit ? `${head} this.timeout(${limit});` : head);

export const mocha = {
  hasCallbacks: true,
  commonjs: (settings) => settings.commonjs,
  sharesRoot: (settings) => !isParallel(settings),
  fit: (model) => model,

  header: () => [],
  parameters: () => [],
  currentTest: 'this.currentTest.title',
  skip: () => ['this.skip();'],
  hook: ({ kind, fn }) => [`${HOOKS[kind] ?? kind}('${fn.id}', ${limited(fn)}`, '});'],
  todo: ({ title }) => `it('${title}');`,
  test: ({ title, mark, fn, retries }) => [
    `it${MARKS[mark]}('${title}', ${limited(fn)}`,
    retries > 0 ? `}).retries(${retries});` : '});',
  ],
  suite: ({ title, mark }) => [`describe${MARKS[mark]}('${title}', function () {`, '});'],

  start: ({ settings, files, on, longLimit }) => ({
    program: 'mocha/bin/mocha.js',
    args: [
      // Mocha would look for the name from its own folder, which is not beside the project's copy.
      ...(on ? ['--require=./node_modules/megaspy/dist/runners/mocha.js'] : []),
      '--reporter=./node_modules/probe/mocha-reporter.cjs',
      `--timeout=${longLimit}`,
      ...(isParallel(settings) ? ['--parallel', '--jobs=2'] : []),
      ...(settings.bail ? ['--bail'] : []),
      ...(settings.filter ? ['--grep=red'] : []),
      ...files,
    ],
  }),
};
