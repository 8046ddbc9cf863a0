// Runs one seed under one runner three times: with megaspy off, on, and on with patches.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { cleanEnv, ROOT, scratchProject, writeFiles } from '../scratch.js';
import { jest } from './dialects/jest.js';
import { mocha } from './dialects/mocha.js';
import { nodeTest } from './dialects/node-test.js';
import { vitest } from './dialects/vitest.js';
import { firstWrongSight } from './lifetimes.js';
import { modelOf } from './model.js';
import { render } from './render.js';
import { firstDifference, outcomeLines, printedLines, stepLines } from './transcript.js';

export const DIALECTS = { vitest, jest, mocha, node: nodeTest };

const LONG_LIMIT = 600_000;
/** A run that takes this long hangs. */
const RUN_LIMIT = 120_000;

const text = (lines) => `${lines.join('\n')}\n`;

function run(project, dialect, settings, mode, { sources }) {
  const folder = mode === 'patched' ? 'patched' : 'plain';
  const paths = Object.entries(sources).map(([name, lines]) => [`${folder}/${name}`, text(lines)]);
  const files = paths.map(([path]) => path).filter((path) => path.endsWith('.test.js'));
  const on = mode !== 'off';
  const start = dialect.start({ settings, folder, files, on, longLimit: LONG_LIMIT });
  const configFile = `${mode}.config.${start.extension}`;
  const args = [
    ...(start.program ? [join(ROOT, 'node_modules', start.program)] : []),
    ...start.args,
    ...(start.config ? [configFile] : []),
  ];
  const logs = { STEP_LOG: `${mode}.steps.log`, OUTCOME_LOG: `${mode}.outcomes.log` };
  const variables = Object.entries(logs).map(([name, file]) => `${name}=${file}`);
  writeFiles(project.folder, {
    ...Object.fromEntries(paths),
    ...(start.config && { [configFile]: text(start.config) }),
    [logs.STEP_LOG]: '',
    [logs.OUTCOME_LOG]: '',
    [`${mode}.sh`]: text([[...variables, process.execPath, ...args].join(' ')]),
  });
  const { status, error, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd: project.folder,
    env: cleanEnv(logs),
    encoding: 'utf8',
    timeout: RUN_LIMIT,
  });
  const read = (file) => project.read(file).split('\n').filter(Boolean).map(JSON.parse);
  return {
    exit: `exit code ${error ? `none (${error.code})` : status}`,
    output: stdout + stderr,
    entries: read(logs.STEP_LOG),
    outcomes: read(logs.OUTCOME_LOG),
  };
}

/**
 * Gives `counts` of what ran. Where megaspy changed a result or a patch left its lifetime, `fault`
 * says how, and the project is kept.
 */
export function checkSeed(runner, seed) {
  const dialect = DIALECTS[runner];
  const model = dialect.fit(modelOf(seed));
  const plain = render(model, dialect, { withPatches: false });
  const withPatches = render(model, dialect, { withPatches: true });
  const project = scratchProject(
    { 'node_modules/probe/package.json': '{ "main": "probe.cjs" }' },
    { name: `${runner}-${seed}`, copy: { 'scripts/generated/installed': 'node_modules/probe' } },
  );
  const off = run(project, dialect, model.settings, 'off', plain);
  // Two runs that never started would agree.
  if (off.entries.length === 0) {
    throw new Error(`Nothing ran without megaspy in ${project.folder}:\n${off.output}`);
  }
  const on = run(project, dialect, model.settings, 'on', plain);
  const patched = run(project, dialect, model.settings, 'patched', withPatches);

  const inOneLane = dialect.sharesRoot(model.settings);
  const whole = (result) => [
    result.exit,
    ...stepLines(result, plain, inOneLane),
    ...outcomeLines(result, inOneLane, { withErrors: true }),
    ...printedLines(result),
  ];
  // Patches move the lines of a file, and add a report to a failure.
  const course = (result) =>
    [
      result.exit,
      ...stepLines(result, plain, inOneLane),
      ...outcomeLines(result, inOneLane, { withErrors: false }),
    ].map((line) => line.replace(/\b(plain|patched)\/|(?<=\.js):\d+:\d+/g, ''));

  const changed = firstDifference(whole(off), whole(on), ['off', 'on']);
  const misplaced =
    firstWrongSight(patched.entries, withPatches) ??
    firstDifference(course(off), course(patched), ['off', 'patched']);
  const counts = countsOf(plain, off, patched);
  if (!changed && !misplaced) {
    project.remove();
    return { counts };
  }
  writeFiles(project.folder, { 'off.txt': text(whole(off)), 'on.txt': text(whole(on)) });
  const fault = [
    `${runner}, seed ${seed}, Node ${process.versions.node}`,
    changed && `Results change at ${changed}`,
    misplaced && `With patches, at ${misplaced}`,
    `The project is kept in ${project.folder}, with off.sh, on.sh and patched.sh to run it.`,
    `Replay: npm run test:generated -- --runner ${runner} --from ${seed} --seeds 1`,
  ];
  return { counts, fault: fault.filter(Boolean).join('\n') };
}

function countsOf({ scopes }, off, patched) {
  const declared = (kind) => [...scopes.values()].filter((scope) => scope.kind === kind).length;
  const logged = ({ entries }, moment) => entries.filter((each) => each.moment === moment).length;
  return {
    files: declared('file'),
    suites: declared('suite'),
    tests: declared('test'),
    steps: logged(off, 'starts'),
    outcomes: off.outcomes.length,
    patches: logged(patched, 'patches'),
  };
}
