// Temporary projects with megaspy installed, for the tests, the scripts and the benchmarks.
import { spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { stripVTControlCharacters } from 'node:util';

export const ROOT = resolve(import.meta.dirname, '..');

/** In place of the runners' few seconds, which a busy machine can use up. */
const TIMEOUT = 120_000;

/** The environment of a user's shell: nothing of the Vitest that runs these tests. */
export function cleanEnv(extra = {}) {
  const inherited = Object.entries(process.env).filter(
    ([name]) =>
      !/^(VITEST|npm_(package|lifecycle|config_local)|NODE_(ENV|OPTIONS|TEST)|FORCE_|MEGASPY|GITHUB_|TEST$|MODE$)/.test(
        name,
      ),
  );
  return { ...Object.fromEntries(inherited), NO_COLOR: '1', ...extra };
}

export function run(command, args, cwd, env = {}) {
  const result = spawnSync(command, args, {
    cwd,
    env: cleanEnv(env),
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  return { status: result.status, output: stripVTControlCharacters(result.stdout + result.stderr) };
}

export function writeFiles(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
}

/** From the files of a JSON report. `tests` has each test's status and messages, by its title. */
export function resultsOf(files) {
  const all = files.flatMap((file) => file.assertionResults);
  const titles = (status) => all.filter((test) => test.status === status).map((test) => test.title);
  const tests = Object.fromEntries(
    all.map((test) => [test.title, { status: test.status, messages: test.failureMessages }]),
  );
  return { tests, failed: titles('failed'), passed: titles('passed').length };
}

/** The same `tests`, for a runner that only prints titles. */
export const testsOf = (passed, failed) =>
  Object.fromEntries([
    ...passed.map((title) => [title, { status: 'passed' }]),
    ...failed.map((title) => [title, { status: 'failed' }]),
  ]);

/** The nearest installed copy of a package's file. */
function installed(folder, file) {
  const path = join(folder, 'node_modules', file);
  if (existsSync(path)) return path;
  if (dirname(folder) === folder) throw new Error(`${file} is not installed`);
  return installed(dirname(folder), file);
}

/**
 * A project inside `home`, whose packages it uses. In the checkout it gets a copy of the built
 * package. `copy` maps paths of the checkout to paths of the project, and `runtime` is its Node.
 */
export function scratchProject(
  files = {},
  { copy = {}, name = 'project', home = ROOT, runtime = process.execPath } = {},
) {
  mkdirSync(join(home, '.scratch'), { recursive: true });
  const folder = mkdtempSync(join(home, '.scratch', `${name}-`));
  const built = {
    dist: 'node_modules/megaspy/dist',
    'package.json': 'node_modules/megaspy/package.json',
  };
  for (const [from, to] of Object.entries({ ...(home === ROOT && built), ...copy })) {
    cpSync(join(ROOT, from), join(folder, to), { recursive: true });
  }
  writeFiles(folder, { 'package.json': '{ "type": "module" }', ...files });
  const node = (args, env = {}) => run(runtime, args, folder, env);
  const read = (file) => readFileSync(join(folder, file), 'utf8');
  /** `report` is the runner's own. */
  const withReport = (args, env) => {
    rmSync(join(folder, 'result.json'), { force: true });
    const result = node([...args, `--outputFile=${join(folder, 'result.json')}`], env);
    const wrote = existsSync(join(folder, 'result.json'));
    const report = wrote ? JSON.parse(read('result.json')) : { testResults: [] };
    return { ...result, report, ...resultsOf(report.testResults) };
  };
  return {
    folder,
    node,
    read,
    rename(from, to, appended = '') {
      writeFileSync(join(folder, to), read(from) + appended);
      rmSync(join(folder, from));
    },
    remove: () => rmSync(folder, { recursive: true, force: true }),
    tsc: (...args) => node([installed(folder, 'typescript/bin/tsc'), ...args]),
    vitest: (args = [], env = {}, reporter = ['--reporter=default']) =>
      withReport(
        [
          installed(folder, 'vitest/vitest.mjs'),
          'run',
          ...reporter,
          '--reporter=json',
          `--testTimeout=${TIMEOUT}`,
          `--hookTimeout=${TIMEOUT}`,
          ...args,
        ],
        env,
      ),
    jest: (args = [], env = {}, nodeFlags = []) =>
      withReport(
        [
          ...nodeFlags,
          installed(folder, 'jest/bin/jest.js'),
          '--json',
          `--testTimeout=${TIMEOUT}`,
          `--cacheDirectory=${join(folder, '.cache')}`,
          ...args,
        ],
        env,
      ),
    mocha(args = [], env = {}, first = []) {
      // Mocha looks for it from its own folder, and the checkout's is not beside the copy.
      const setUp =
        home === ROOT ? './node_modules/megaspy/dist/runners/mocha.js' : 'megaspy/mocha';
      const result = node(
        [
          installed(folder, 'mocha/bin/mocha.js'),
          ...first,
          '--require',
          setUp,
          `--timeout=${TIMEOUT}`,
          ...args,
        ],
        env,
      );
      const [list] = result.output.split(/^ +\d+ passing/m);
      const failed = list.match(/(?<=^ +\d+\) ).*/gm) ?? [];
      return {
        ...result,
        failed,
        tests: testsOf(list.match(/(?<=^ +✔ ).*?(?=( \(\d+ms\))?$)/gm) ?? [], failed),
        passed: Number(/(\d+) passing/.exec(result.output)?.[1]),
      };
    },
  };
}
