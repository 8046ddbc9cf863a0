const MARKS = { none: '', skip: '.skip', only: '.only', todo: '.skip', failing: '.failing' };

export const jest = {
  hasCallbacks: true,
  hasConcurrency: true,
  commonjs: () => true,
  sharesRoot: () => false,
  fit: (model) => model,

  header: ({ retries }) => (retries > 0 ? [`jest.retryTimes(${retries});`] : []),
  parameters: () => [],
  currentTest:
    'expect.getState().currentConcurrentTestName?.() ?? expect.getState().currentTestName',
  skip: () => [],
  hook: ({ kind, fn }) => [`${kind}(${fn.head}`, closing(fn)],
  todo: ({ title }) => `test.todo('${title}');`,
  test: ({ title, mark, concurrent, fn }) => [
    `test${concurrent ? '.concurrent' : ''}${MARKS[mark]}('${title}', ${fn.head}`,
    closing(fn),
  ],
  suite: ({ title, mark }) => [`describe${MARKS[mark]}('${title}', () => {`, '});'],

  start({ settings, folder, on, longLimit }) {
    const options = JSON.stringify({
      roots: [`<rootDir>/${folder}`],
      reporters: ['<rootDir>/node_modules/probe/jest-reporter.cjs'],
      testSequencer: '<rootDir>/node_modules/probe/jest-sequencer.cjs',
      cacheDirectory: '<rootDir>/.cache',
      testTimeout: longLimit,
      bail: settings.bail ? 1 : 0,
      transform: settings.babel ? undefined : {},
    });
    const config = [
      `module.exports = ${on ? `require('megaspy/jest').withMegaspy(${options})` : options};`,
    ];
    const inWorkers = settings.isolated && settings.threads && !settings.bail;
    const args = [
      inWorkers ? '--maxWorkers=2' : '--runInBand',
      ...(settings.filter ? ['--testNamePattern=red'] : []),
      '--config',
    ];
    return { program: 'jest/bin/jest.js', args, config, extension: 'cjs' };
  },
};

function closing({ limit }) {
  return limit ? `}, ${limit});` : '});';
}
