// Asks `megaspy why` about a scratch project. Mocha is the runner, since it starts fastest.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { cleanEnv, project, ROOT } from './project.js';

export const BIN = 'node_modules/megaspy/dist/why/megaspy.js';
export const MOCHA = ['node', join(ROOT, 'node_modules/mocha/bin/mocha.js'), '--timeout=0'];

/** Its files are CommonJS, and have `assert` without importing it. */
export function suite(files, command = MOCHA) {
  const made = project({
    'package.json': '{}',
    '.mocharc.json': '{ "require": "./globals.js" }',
    'globals.js': `globalThis.assert = require('node:assert');`,
    ...files,
  });
  const spawn = (program, args, env = {}) =>
    spawnSync(program, args, { cwd: made.folder, env: cleanEnv(env), encoding: 'utf8' });
  const megaspy = (args, env = {}) => spawn('node', [BIN, ...args], env);
  /** `file:line` as the text of that line, so that a test need not count lines. */
  const textAt = (site) => site && made.read(site.file).split('\n')[site.line - 1].trim();
  return {
    ...made,
    megaspy,
    shell: (command) => spawn('sh', ['-c', command]),
    report: (...flags) => megaspy(['why', ...flags, '--', ...command]),
    why(...flags) {
      const { status, stdout, stderr } = megaspy(['why', '--json', ...flags, '--', ...command]);
      const answer = JSON.parse(stdout);
      const told = answer.findings.map(({ test, verdict, causes, site }) => [
        test.name,
        verdict,
        ...causes.map((cause) => `${cause.name}: ${textAt(cause.site)}${cause.proved ? '' : '?'}`),
        ...(site ? [textAt(site)] : []),
      ]);
      return { ...answer, status, stderr, told };
    },
  };
}
