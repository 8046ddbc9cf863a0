// Runs the tests on a copy whose TypeScript has Istanbul's counters. The unit tests and the build
// share them, so it does not matter which process, thread or sandbox ran a line.
// With `--only src/FOLDER`, it runs unit tests alone: those in test/FOLDER, or those named after it.
import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import libCoverage from 'istanbul-lib-coverage';
import { createInstrumenter } from 'istanbul-lib-instrument';
import { LOG, probedCopy, readSource, sourceFiles } from './probed-copy.js';
import { ROOT, writeFiles } from './scratch.js';

const LEAST = { lines: 95, branches: 90 };
const COUNTER = /cov_\w+\(\)\.([sfb])\[(\d+)\](?:\[(\d+)\])?\+\+/g;
const PREAMBLE = /function cov_\w+\(\) ?\{.*?return actualCoverage;\s*\}\s*cov_\w+\(\);/s;

const instrumenter = createInstrumenter({
  esModules: true,
  compact: false,
  preserveComments: true,
  parserPlugins: ['typescript'],
});
const map = libCoverage.createCoverageMap();
/** By the number of a probe, what counts its hit. */
const counters = [];

function withProbes(file) {
  const path = join(ROOT, file);
  const code = instrumenter.instrumentSync(readSource(file), path);
  map.addFileCoverage(instrumenter.lastFileCoverage());
  const counts = map.fileCoverageFor(path);
  return code.replace(PREAMBLE, '').replace(COUNTER, (_, kind, index, arm) => {
    counters.push(kind === 'b' ? () => counts.b[index][arm]++ : () => counts[kind][index]++);
    return `__probe(${counters.length - 1})`;
  });
}

function uncovered(counts) {
  const lines = counts.getUncoveredLines().map(Number);
  const branches = Object.entries(counts.b).flatMap(([index, arms]) => {
    const { type, loc, locations } = counts.branchMap[index];
    return arms.flatMap((hits, arm) => {
      const { line, column } = type === 'if' ? loc.start : locations[arm].start;
      if (hits > 0 || lines.includes(line)) return [];
      return type === 'if' ? `${line}(never ${arm === 0})` : `${line}:${column + 1}`;
    });
  });
  return Object.entries({ lines, branches })
    .filter(([, places]) => places.length > 0)
    .map(([name, places]) => `${name} ${places.join(' ')}`)
    .join('; ');
}

const { values, positionals } = parseArgs({
  options: { only: { type: 'string', multiple: true } },
  allowPositionals: true,
});
const { only } = values;
const files = sourceFiles().filter((file) => only?.some((path) => file.startsWith(path)) ?? true);
if (files.length === 0) throw new Error(`No source file is in ${only}. Give a path like src/mega.`);

const folder = join(ROOT, '.scratch', `coverage-${process.pid}`);
const node = (...args) =>
  spawnSync(process.execPath, args, { cwd: folder, stdio: 'inherit' }).status === 0;
const vitest = (...args) => node('node_modules/vitest/vitest.mjs', 'run', ...args);

function runTests() {
  if (!only) return node('scripts/build.js') && vitest('--mode=variants', ...positionals);
  const mirrored = only.map((path) => path.replace(/^src/, 'test'));
  return vitest('--project=unit', ...(positionals.length > 0 ? positionals : mirrored));
}

probedCopy(folder, Object.fromEntries(files.map((file) => [file, withProbes(file)])));
if (!runTests()) process.exitCode = 1;
for (const hit of new Set(readFileSync(join(folder, LOG), 'utf8').match(/\d+/g))) counters[hit]();
rmSync(folder, { recursive: true, force: true });

const summary = { total: map.getCoverageSummary() };
for (const file of files) {
  const counts = map.fileCoverageFor(join(ROOT, file));
  summary[counts.path] = counts.toSummary();
  if (uncovered(counts)) console.log(`${file}: ${uncovered(counts)}`);
}
for (const [measure, least] of Object.entries(LEAST)) {
  const { pct, covered, total } = summary.total[measure];
  const isShort = !only && pct < least;
  console.log(`${measure}: ${pct}% (${covered} of ${total})${isShort ? `, below ${least}%` : ''}`);
  if (isShort) process.exitCode = 1;
}
if (!only) {
  writeFiles(join(ROOT, 'coverage'), {
    'coverage-summary.json': JSON.stringify(summary, null, 1),
    'coverage-final.json': JSON.stringify(map),
  });
}
