import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { afterAll } from 'vitest';

export const ROOT = resolve(import.meta.dirname, '../..');

const made = [];
afterAll(() => made.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

export const WITH_PLUGIN = (test = {}, options = '') => `
  import megaspy from 'megaspy/plugin';
  export default { plugins: [megaspy(${options})], test: ${JSON.stringify(test)} };`;
export const WITH_SETUP = (test = {}) =>
  `export default ${JSON.stringify({ test: { setupFiles: ['megaspy/vitest'], ...test } })};`;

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
    writeFileSync(join(folder, name), text as string);
  }
}

/**
 * A project with the built package in its `node_modules`. It lies inside the checkout, so that the
 * package's dependencies and Vitest resolve from there.
 */
export function project(files = {}, { copy = {}, name = 'project' } = {}) {
  mkdirSync(join(ROOT, '.scratch'), { recursive: true });
  const folder = mkdtempSync(join(ROOT, '.scratch', `${name}-`));
  made.push(folder);
  const copies = {
    dist: 'node_modules/megaspy/dist',
    'package.json': 'node_modules/megaspy/package.json',
    ...copy,
  };
  for (const [from, to] of Object.entries(copies)) {
    cpSync(join(ROOT, from), join(folder, to), { recursive: true });
  }
  writeFiles(folder, { 'package.json': '{ "type": "module" }', ...files });
  const node = (args, env = {}) => run(process.execPath, args, folder, env);
  return {
    folder,
    node,
    read: (file) => readFileSync(join(folder, file), 'utf8'),
    tsc: (...args) => node([join(ROOT, 'node_modules/typescript/bin/tsc'), ...args]),
    /** `tests` has each test's status and messages, by its title. */
    vitest(args = [], env = {}) {
      const reporters = ['--reporter=default', '--reporter=json', '--outputFile=result.json'];
      const result = node(
        [join(ROOT, 'node_modules/vitest/vitest.mjs'), 'run', ...reporters, ...args],
        env,
      );
      const json = JSON.parse(readFileSync(join(folder, 'result.json'), 'utf8'));
      const all = json.testResults.flatMap((file) => file.assertionResults);
      const tests = Object.fromEntries(
        all.map((test) => [test.title, { status: test.status, messages: test.failureMessages }]),
      );
      const failed = all.filter((test) => test.status === 'failed').map((test) => test.title);
      return { ...result, tests, failed, passed: json.numPassedTests };
    },
  };
}
