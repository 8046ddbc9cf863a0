// Temporary Vitest projects that run with the plugin on or off.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

const ROOT = resolve(import.meta.dirname, '..');

/** A project with the built package installed. It lies in the checkout, where Vitest resolves. */
export function scratchProject(name, config = '{}', { showOutput = false } = {}) {
  mkdirSync(join(ROOT, '.scratch'), { recursive: true });
  const folder = mkdtempSync(join(ROOT, '.scratch', `${name}-`));
  for (const part of ['dist', 'package.json']) {
    cpSync(join(ROOT, part), join(folder, 'node_modules/megaspy', part), { recursive: true });
  }
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  writeFileSync(join(folder, 'off.config.js'), `export default ${config};`);
  writeFileSync(
    join(folder, 'on.config.js'),
    `import megaspy from 'megaspy/plugin';\nexport default { ...${config}, plugins: [megaspy()] };`,
  );
  return {
    folder,
    remove: () => rmSync(folder, { recursive: true, force: true }),
    /** Runs it with the plugin `on` or `off`, and gives Vitest's JSON report. */
    run(mode, ...filters) {
      const vitest = join(ROOT, 'node_modules/vitest/vitest.mjs');
      const args = [
        'run',
        '-c',
        `${mode}.config.js`,
        '--reporter=json',
        `--outputFile=${mode}.json`,
      ];
      const run = spawnSync(process.execPath, [vitest, ...args, ...filters], {
        cwd: folder,
        encoding: 'utf8',
      });
      if (run.status !== 0) process.stderr.write(run.stderr);
      if (showOutput) process.stdout.write(run.stdout.replace(/^JSON report.*\n/m, ''));
      return JSON.parse(readFileSync(join(folder, `${mode}.json`), 'utf8'));
    },
  };
}

/** The tests that zod ships for its v3: a suite that we did not write. */
export function zodProject() {
  const project = scratchProject(
    'zod',
    `{
      resolve: { alias: [{ find: /^zod(\\/.*)?$/, replacement: import.meta.dirname + '/src$1/index.ts' }] },
      test: { include: ['src/v3/**/*.test.ts'] },
    }`,
  );
  cpSync(join(ROOT, 'node_modules/zod/src'), join(project.folder, 'src'), { recursive: true });
  return project;
}
