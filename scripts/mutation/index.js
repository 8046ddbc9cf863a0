// Plants seeded bugs in a copy of the source, and counts those that the tests catch.
// It goes on where it was stopped, for as long as the source, the tests and the options are the same.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { parseArgs } from 'node:util';
import { filesIn, probedCopy, readSource } from '../probed-copy.js';
import { ROOT } from '../scratch.js';
import { chooseMutants, folderOf, plant } from './mutants.js';
import { createRunner, NO_MUTANT } from './runner.js';

const { values: options } = parseArgs({
  options: {
    seed: { type: 'string', default: '1' },
    count: { type: 'string', default: '200' },
    // A line of the core is reached by every test of the built package, and each takes seconds.
    'built-tests': { type: 'string', default: '10' },
    // Prints what is known so far, and runs nothing.
    report: { type: 'boolean', default: false },
  },
});
const FOLDER = join(ROOT, '.scratch', 'mutation');
const STATE = join(FOLDER, 'state.json');
const FILE_LIMIT = 3_600_000;

const runner = createRunner(FOLDER);
const nameOf = ({ file, pattern }) => `${relative(FOLDER, file)} ${pattern ?? ''}`.trim();
const save = (state) => writeFileSync(STATE, JSON.stringify(state));

function loadState() {
  const saved = existsSync(STATE) ? JSON.parse(readFileSync(STATE, 'utf8')) : undefined;
  if (options.report && !saved) throw new Error('There is no run to report on.');
  const inputs = [options, ...['src', 'test'].flatMap(filesIn).map(readSource)];
  const key = createHash('sha1').update(JSON.stringify(inputs)).digest('hex');
  if (options.report || saved?.key === key) return saved;

  const mutants = chooseMutants(options.seed, Number(options.count));
  probedCopy(FOLDER, plant(mutants));
  execFileSync(process.execPath, ['scripts/build.js'], { cwd: FOLDER, stdio: 'inherit' });
  return { key, mutants, partsByFile: {}, inServer: [] };
}

/** A file that tests the built package is slow, so each of its tests and suites is a part of its own. */
function partsOfBuilt(file, log, began) {
  const parts = new Map();
  let [hits, since] = [[], began];
  for (const entry of log.map((line) => JSON.parse(line))) {
    if (typeof entry === 'number') {
      hits.push(entry);
      continue;
    }
    const { names, hasFailed, time } = entry;
    for (let depth = 0; depth <= names.length; depth++) {
      const title = names.slice(0, depth).join(' ');
      const pattern = title ? `^${title.replace(/[^\w ]/g, '\\$&')}( |$)` : undefined;
      const part = parts.get(title) ?? { file, pattern, isBuilt: true, cost: 0, hits: [] };
      part.cost += time - since;
      part.hasFailed ||= hasFailed;
      if (depth === names.length) part.hits = [...new Set([...part.hits, ...hits])];
      parts.set(title, part);
    }
    [hits, since] = [[], time];
  }
  return [...parts.values()].filter((part) => part.hits.length > 0);
}

/** Runs every test with no mutant on, to learn what each reaches and costs. */
async function survey(state) {
  runner.activate(NO_MUTANT);
  const files = await runner.start();
  if (!files) throw new Error(`Vitest does not start in ${FOLDER}.`);
  for (const { file, isBuilt } of files.filter((each) => !state.partsByFile[each.file])) {
    const began = Date.now();
    const passed = await runner.passes({ file }, { limit: FILE_LIMIT, bail: false });
    const cost = Date.now() - began;
    const lines = runner.takeLog();
    const log = lines.filter((line) => !line.startsWith('server'));
    state.inServer.push(...lines.flatMap((line) => /^server (\d+)/.exec(line)?.[1] ?? []));
    state.partsByFile[file] = isBuilt
      ? partsOfBuilt(file, log, began)
      : [{ file, cost, hits: [...new Set(log.map(Number))], hasFailed: !passed }];
    console.log(`${nameOf({ file })}: ${cost} ms${passed ? '' : ', FAILS with no mutant'}`);
    save(state);
  }
}

/** The parts that reach a mutant: unit tests first, and among them its folder's, then the cheapest. */
function partsFor(mutant, state, isInServer) {
  const reaching = Object.values(state.partsByFile)
    .flat()
    .filter((part) => !part.hasFailed)
    .filter(
      ({ hits, file, isBuilt }) =>
        hits.includes(mutant.id) || (isInServer && !isBuilt && /\bplugin\b/.test(file)),
    );
  const isApart = ({ file }) => !file.startsWith(join(FOLDER, 'test', folderOf(mutant)));
  const unit = reaching.filter((part) => !part.isBuilt);
  unit.sort((a, b) => isApart(a) - isApart(b) || a.cost - b.cost);

  // One that reaches more of the mutant's folder is more likely to be about it.
  const near = ({ hits }) => hits.filter((id) => folderOf(state.mutants[id]) === folderOf(mutant));
  const price = (part) => part.cost / near(part).length ** 2;
  const built = reaching.filter((part) => part.isBuilt).sort((a, b) => price(a) - price(b));
  return { parts: [...unit, ...built.slice(0, Number(options['built-tests']))], reaching };
}

async function tryMutant(mutant, state) {
  const isInServer = state.inServer.includes(String(mutant.id));
  const { parts, reaching } = partsFor(mutant, state, isInServer);
  const activate = (id) => {
    runner.activate(id);
    // The server reads the number as it starts.
    if (isInServer) runner.stop();
  };
  const passes = (part) => runner.passes(part, { limit: 20_000 + 3 * part.cost, bail: true });
  activate(mutant.id);
  for (const part of parts) {
    if (await passes(part)) continue;
    // On a busy machine a part may fail or run out of time by itself.
    activate(NO_MUTANT);
    if (await passes(part)) return { caughtBy: nameOf(part) };
    console.log(`${nameOf(part)} FAILS with no mutant, and does not count`);
    activate(mutant.id);
  }
  activate(NO_MUTANT);
  return { tried: parts.length, reaching: reaching.length };
}

function describe({ file, line, kind, original, text, result }) {
  const short = (code) => code.replace(/\s+/g, ' ').replace(/(?<=^.{70}).+/, '…');
  const outcome = result.caughtBy
    ? `caught by ${result.caughtBy}`
    : `survived ${result.tried} of the ${result.reaching} that reach it`;
  return `${file}:${line} ${kind}: ${short(original)} → ${short(text) || '(dropped)'}: ${outcome}`;
}

function report({ mutants }) {
  const done = mutants.filter((mutant) => mutant.result);
  done.sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line);
  const isCaught = ({ result }) => result.caughtBy !== undefined;
  const score = (some) => {
    const caught = some.filter(isCaught).length;
    return `${caught} of ${some.length} (${((100 * caught) / some.length).toFixed(1)}%)`;
  };
  console.log('\nSurvivors:');
  for (const mutant of done.filter((each) => !isCaught(each))) console.log(describe(mutant));
  for (const folder of new Set(done.map(folderOf)))
    console.log(`${folder}: ${score(done.filter((each) => folderOf(each) === folder))}`);
  console.log(`Caught: ${score(done)}, with ${mutants.length - done.length} still to try`);
}

const state = loadState();
if (!options.report) {
  await survey(state);
  for (const mutant of state.mutants.filter((each) => !each.result)) {
    mutant.result = await tryMutant(mutant, state);
    runner.takeLog();
    save(state);
    console.log(`${mutant.id + 1}/${state.mutants.length} ${describe(mutant)}`);
  }
  runner.stop();
}
report(state);
