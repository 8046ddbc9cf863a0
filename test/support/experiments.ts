// Single runs of a project's tests, as `megaspy why` makes them.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { readLines } from '../../src/why/runs/lines.js';
import { Run } from '../../src/why/runs/run.js';
import { Trace } from '../../src/why/runs/trace.js';
import { cleanEnv, project } from './project.js';

/** Each test that ran, in order, as its titles and how it ended. */
export const endings = ({ tests }) =>
  tests.map(({ titles, outcome }) => `${titles.join(' > ')}: ${outcome.name ?? outcome}`);

/** `args` are those of `node`. */
export function experiments(files, args) {
  const { folder: root } = project({ 'package.json': '{}', ...files });
  const dist = join(root, 'node_modules/megaspy/dist');
  const options = { cwd: root, encoding: 'utf8', timeout: 100_000 };

  function run(experiment = {}) {
    const folder = mkdtempSync(join(root, 'node_modules/run-'));
    const NODE_OPTIONS = `--require ${JSON.stringify(join(dist, 'why/preload.cjs'))}`;
    const added = { NODE_OPTIONS, PATH: folder };
    const plan = { ...experiment, root, kept: join(folder, 'kept'), hidden: [], added };
    mkdirSync(plan.kept);
    writeFileSync(join(folder, 'plan.json'), JSON.stringify(plan));
    const env = cleanEnv({ NODE_OPTIONS, MEGASPY_WHY: folder });
    const { status, error, stdout, stderr } = spawnSync(process.execPath, args, {
      ...options,
      env,
    });
    expect(error).toBeUndefined();
    const events = readLines(join(folder, 'events'));
    const trace = experiment.trace && new Trace(folder);
    return new Run(events, { status, wasKilled: false }, stdout + stderr, trace);
  }

  /** A cut before `line` lets the last test of `only` pass, and a cut after it does not. Gives the line's activity. */
  function proveLine(only, line) {
    const traced = run({ only, trace: 'steps' });
    expect(traced.outcomeOf(only.at(-1)), traced.output).toHaveProperty('message');
    const { step } =
      traced.trace.moments.find(
        ({ step: { site } }) =>
          site?.kind === 'statement' && `${site.file}:${site.line}` === join(root, line),
      ) ?? {};
    expect(step, `a step at ${line}`).toBeDefined();
    const cutAt = (side) => run({ only, cut: { step: step.address, side, lasts: 0 } });
    const [before, after] = [cutAt('before'), cutAt('after')];
    expect(before.outcomeOf(only.at(-1)), before.output).toBe('passed');
    expect(after.all('cut')).toHaveLength(1);
    expect(after.outcomeOf(only.at(-1)), after.output).toHaveProperty('message');
    return `${step.activity.kind} ${step.activity.owner}`;
  }

  function why(...flags) {
    const words = [join(dist, 'why/megaspy.js'), 'why', ...flags, '--', process.execPath, ...args];
    return spawnSync(process.execPath, words, { ...options, env: cleanEnv() });
  }

  return { run, proveLine, why };
}

const STORE = 'exports.items = [];\nexports.add = (item) => {\n  exports.items.push(item);\n};';
const TYPED_STORE = `export interface Item {
  name: string;
}
export const items: string[] = [];
export function add(item: string): void {
  items.push(item);
}`;

/** For each kind of module: a store, the line that fills it, and the two lines that a test file starts with. */
export const KINDS = {
  cjs: {
    files: { 'store.js': STORE },
    line: 'store.js:3',
    top: "const assert = require('node:assert');\nconst { items, add } = require('./store.js');",
  },
  mjs: {
    files: {
      'store.mjs':
        'export const items = [];\nexport const add = (item) => {\n  items.push(item);\n};',
    },
    line: 'store.mjs:3',
    top: "import assert from 'node:assert';\nimport { items, add } from './store.mjs';",
  },
  ts: {
    files: { 'store.ts': TYPED_STORE },
    line: 'store.ts:6',
    top: "import assert from 'node:assert';\nimport { items, add } from './store.ts';",
  },
};
