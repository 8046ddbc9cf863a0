// Empty projects outside the checkout, with the packed package.
import { cpSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { expect, inject } from 'vitest';
import { examplesOf } from '../support/examples.js';
import { ROOT, run, writeFiles } from '../support/project.js';

const { home, nodes, ...packed } = inject('installed');
export const { tarball } = packed;
const { files } = examplesOf('README.md');

export function succeed(command, args, cwd, env = {}) {
  const { status, output } = run(command, args, cwd, env);
  expect(status, output).toBe(0);
  return output;
}

/** An empty project outside the checkout, with these packages and the README's examples. */
export function consumer(name, packages, major = 20) {
  const folder = join(home, name);
  writeFiles(folder, { ...files, 'package.json': '{ "type": "module", "private": true }' });
  const env = { PATH: dirname(nodes[major]) + delimiter + process.env.PATH };
  const install = ['install', '--no-audit', '--no-fund', '--save-dev', ...packages];
  return {
    folder,
    env,
    installOutput: succeed('npm', install, folder, env),
    where: { home: folder, runtime: nodes[major] },
    node: (...args) => run(nodes[major], args, folder, env),
    vitest: (...args) =>
      run(nodes[major], ['node_modules/vitest/vitest.mjs', 'run', ...args], folder, env),
    copy: (from, to) => cpSync(join(ROOT, from), join(folder, to), { recursive: true }),
  };
}
