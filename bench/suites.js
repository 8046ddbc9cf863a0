import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { comparableProject, zodProject } from '../scripts/on-and-off.js';
import { median, milliseconds, printRatio } from './measure.js';

const ROUNDS = Number(process.env.SUITE_ROUNDS ?? 5);

function passing(project, mode, env) {
  if (!project.run(mode, [], env).success)
    throw new Error(`A benchmark's tests failed with the plugin ${mode}`);
}

/** Whole runs of Vitest, with the order of on and off swapped each round. */
function onAgainstOff(work, project, target, env = {}) {
  const times = { on: [], off: [] };
  try {
    for (let round = 0; round < ROUNDS; round++) {
      for (const mode of round % 2 ? ['on', 'off'] : ['off', 'on']) {
        times[mode].push(
          milliseconds(() => passing(project, mode, mode === 'on' ? env : {})) / 1000,
        );
      }
    }
  } finally {
    project.remove();
  }
  printRatio(`${work}, plugin on against off`, median(times.on), median(times.off), 's', target);
}

export function zod() {
  onAgainstOff('The zod suite', zodProject(), 'must 1.10, aim 1.02');
}

export function leaks() {
  onAgainstOff('The zod suite with MEGASPY_LEAKS', zodProject(), 'must 1.3', {
    MEGASPY_LEAKS: 'report',
  });
}

export function tinyFiles() {
  const project = comparableProject('tiny');
  for (let i = 0; i < 50; i++) {
    const source = `import { expect, test } from 'vitest';\ntest('adds', () => expect(${i} + 1).toBe(${i + 1}));\n`;
    writeFileSync(join(project.folder, `${i}.test.ts`), source);
  }
  onAgainstOff('50 tiny test files', project, 'must 1.15, aim 1.05');
}

/** Runs one of the benchmarks that need Vitest around them, and passes on what it prints. */
function insideVitest(file, prepare) {
  const test = {
    include: [file],
    execArgv: ['--expose-gc'],
    testTimeout: 0,
    disableConsoleIntercept: true,
  };
  const server = { deps: { external: ['measure.js', 'recording.js'] } };
  const project = comparableProject('bench', JSON.stringify({ test: { ...test, server } }), {
    showOutput: true,
  });
  try {
    cpSync(import.meta.dirname, project.folder, { recursive: true });
    prepare?.(project.folder);
    passing(project, 'on');
  } finally {
    project.remove();
  }
}

export function mocks() {
  insideVitest('in-vitest.js');
}

export function patching() {
  insideVitest('patching.js', (folder) => {
    mkdirSync(join(folder, 'app'));
    const names = Array.from({ length: 2000 }, (_, i) => `m${i}`);
    for (const name of names) {
      const source = `export const LIMIT = 3;\nexport function run() {}\nexport const TABLE = { run, list: [1, 2] };\n`;
      writeFileSync(join(folder, `app/${name}.js`), source);
    }
    writeFileSync(
      join(folder, 'app/all.js'),
      names.map((name) => `import './${name}.js';\n`).join(''),
    );
    writeFileSync(
      join(folder, 'app/table.js'),
      'export const ROWS = Array.from({ length: 1e6 }, (_, id) => ({ id }));',
    );
  });
}
