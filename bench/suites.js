import { cpSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  comparableProject,
  ZOD_JEST_FILES,
  ZOD_UNDER_JEST,
  zodProject,
} from '../scripts/on-and-off.js';
import { ROOT, run, scratchProject, writeFiles } from '../scripts/scratch.js';
import { median, milliseconds, printPaired, printRatio } from './measure.js';
import { sideBySide } from './side-by-side.js';

const ROUNDS = Number(process.env.SUITE_ROUNDS ?? 5);

function passing(project, mode, env) {
  if (!project.run(mode, [], env).success)
    throw new Error(`A benchmark's tests failed with the plugin ${mode}`);
}

export async function zod() {
  const project = zodProject();
  try {
    const runs = { on: ['on'], off: ['off'] };
    const cold = await sideBySide(project, runs, ROUNDS, () =>
      rmSync(join(project.folder, 'node_modules/.cache'), { recursive: true, force: true }),
    );
    const { on, off } = await sideBySide(project, runs, ROUNDS);
    printPaired('The zod suite, plugin on against off', on, off, 's of CPU');
    printPaired('The same with an empty cache', cold.on, cold.off, 's of CPU');
  } finally {
    project.remove();
  }
}

export function leaks() {
  const project = zodProject();
  try {
    const { on, off } = turns({
      on: () => passing(project, 'on', { MEGASPY_LEAKS: 'report' }),
      off: () => passing(project, 'off'),
    });
    printPaired('The zod suite with MEGASPY_LEAKS, plugin on against off', on, off, 's');
  } finally {
    project.remove();
  }
}

const TINY = {
  megaspy: [
    `import { Mega, spy } from 'megaspy';`,
    `const it = spy(cart); it.add(1); expect(Mega(it.add).calledOnce()).toBe(true);`,
  ],
  sinon: [
    `import sinon from 'sinon';`,
    `const add = sinon.spy(cart, 'add'); cart.add(1); expect(add.calledOnce).toBe(true);`,
  ],
  vitest: [
    `import { vi } from 'vitest';`,
    `const add = vi.spyOn(cart, 'add'); cart.add(1); expect(add).toHaveBeenCalledOnce();`,
  ],
};

/** The seconds that each way to run took in each round. They take turns, in an order that flips. */
function turns(runs) {
  const times = Object.fromEntries(Object.keys(runs).map((name) => [name, []]));
  for (let round = 0; round < ROUNDS; round++) {
    const entries = Object.entries(runs);
    for (const [name, run] of round % 2 ? entries.reverse() : entries)
      times[name].push(milliseconds(run) / 1000);
  }
  return times;
}

export async function tinyFiles() {
  const project = comparableProject('tiny');
  for (const [name, [imports, body]] of Object.entries(TINY)) {
    const source = `${imports}\nimport { expect, test } from 'vitest';\ntest('adds', () => { const cart = { add(n: number) { return n; } }; ${body} });`;
    for (let i = 0; i < 30; i++)
      writeFiles(project.folder, { [`with-${name}/${i}.test.ts`]: source });
  }
  const runs = {
    sinon: ['off', 'with-sinon'],
    ours: ['on', 'with-megaspy'],
    off: ['off', 'with-vitest'],
    on: ['on', 'with-vitest'],
  };
  try {
    const { ours, sinon, off, on } = await sideBySide(project, runs, ROUNDS);
    printPaired("30 files with a spy, against sinon's", ours, sinon, 's of CPU');
    printPaired('The same against vi.spyOn', ours, off, 's of CPU');
    printPaired('30 files with vi.spyOn, plugin on against off', on, off, 's of CPU');
  } finally {
    project.remove();
  }
}

export function importing() {
  const cost = (name) => {
    const script = `const start = process.cpuUsage(); await import('${name}'); const { user, system } = process.cpuUsage(start); console.log((user + system) / 1000);`;
    return Number(run(process.execPath, ['--input-type=module', '-e', script], ROOT).output);
  };
  const rounds = Array.from({ length: 15 }, () => [cost('megaspy'), cost('sinon')]);
  printRatio(
    'Importing, against sinon',
    ...[0, 1].map((i) => median(rounds.map((round) => round[i]))),
    'ms of CPU',
  );
}

const LOOPS = {
  'a function': [`import { add } from './lib.js';`, 'add(sum, i)'],
  'a constant': [`import { STEP } from './lib.js';`, '(sum + STEP + i) | 0'],
  'a namespace': [`import * as lib from './lib.js';`, 'lib.add(sum, i)'],
};

export function hotLoop() {
  const project = comparableProject('loop');
  Object.values(LOOPS).forEach(([imports, step], n) =>
    writeFiles(project.folder, {
      [`loop${n}.js`]: `${imports}\nexport function loop() { let sum = 0; for (let i = 0; i < 5e6; i++) sum = ${step}; return sum; }`,
    }),
  );
  writeFiles(project.folder, {
    'lib.js':
      'export const STEP = 1;\nexport const add = (a, b) => (a + b) | 0;\nexport function other() {}',
    'loop.test.js': `import { hostname } from 'node:os';
      import { patch } from 'megaspy';
      import { test } from 'vitest';
      import { other } from './lib.js';
      test.each([0, 1, 2])('loop %i', { timeout: 0 }, async (n) => {
        const { loop } = await import(\`./loop\${n}.js\`);
        if (process.env.PATCH) patch(other), patch(hostname);
        const times = Array.from({ length: 9 }, () => { const start = performance.now(); loop(); return performance.now() - start; });
        console.log('took', Math.min(...times));
      });`,
  });
  const times = (mode, env) =>
    project
      .vitest(['-c', `${mode}.config.js`], env)
      .output.match(/(?<=^took )[\d.]+/gm)
      .map(Number);
  try {
    const rounds = Array.from({ length: ROUNDS }, () => [
      times('on', { PATCH: '1' }),
      times('off', {}),
    ]);
    // The work never varies, so all above the fastest time is the machine's noise.
    const fastest = (mode, i) => Math.min(...rounds.map((round) => round[mode][i]));
    Object.keys(LOOPS).forEach((name, i) =>
      printRatio(`A loop over ${name}, beside a patch`, fastest(0, i), fastest(1, i), 'ms'),
    );
  } finally {
    project.remove();
  }
}

export function jest() {
  const config = JSON.stringify(ZOD_UNDER_JEST);
  const project = scratchProject(
    {
      ...ZOD_JEST_FILES,
      'on.config.js': `module.exports = require('megaspy/jest').withMegaspy(${config});`,
      'off.config.js': `module.exports = ${config};`,
    },
    { copy: { 'node_modules/zod/src/v3': 'src/v3' } },
  );
  const run = (mode) => () => {
    if (!(project.jest(['-c', `${mode}.config.js`, '--runInBand']).passed > 400))
      throw new Error(`zod's tests did not run with megaspy ${mode}`);
  };
  try {
    ['on', 'off'].forEach((mode) => run(mode)());
    const { on, off } = turns({ on: run('on'), off: run('off') });
    printPaired('The zod suite under Jest, on against off', on, off, 's');
  } finally {
    project.remove();
  }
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
