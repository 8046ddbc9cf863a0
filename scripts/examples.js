// Installs the packed package into examples/, then compiles and runs them.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { cleanEnv, ROOT } from './scratch.js';

const folder = join(ROOT, 'examples');
const run = (command, args, env = {}) =>
  execFileSync(command, args, { cwd: folder, env: cleanEnv(env), stdio: 'inherit' });
const quiet = ['--no-audit', '--no-fund', '--loglevel=error'];

const packed = execFileSync('npm', ['pack', '--silent', '--pack-destination', folder], {
  cwd: ROOT,
});
const tarball = join(folder, packed.toString().trim().split('\n').at(-1));
try {
  run('npm', ['ci', ...quiet]);
  run('npm', ['install', '--no-save', ...quiet, tarball]);
} finally {
  rmSync(tarball);
}
run('npx', ['tsc']);
run('npx', ['vitest', 'run']);
run('npx', ['vitest', 'run'], { MEGASPY_TYPES: '1' });
