// npm run test:generated -- --seeds 50 --from 100 --runner mocha
import { parseArgs } from 'node:util';
import { checkSeed, DIALECTS } from './check.js';

const { values } = parseArgs({
  options: {
    seeds: { type: 'string', default: '10' },
    from: { type: 'string', default: '1' },
    runner: { type: 'string', multiple: true, default: Object.keys(DIALECTS) },
  },
});
const [seeds, from] = [Number(values.seeds), Number(values.from)];
if (!Number.isInteger(seeds) || !Number.isInteger(from) || seeds < 1) {
  throw new Error('--seeds takes a whole number above 0, and --from a whole number.');
}
const unknown = values.runner.find((runner) => !Object.hasOwn(DIALECTS, runner));
if (unknown) {
  throw new Error(`--runner takes one of ${Object.keys(DIALECTS).join(', ')}, not ${unknown}.`);
}

for (const runner of values.runner) {
  const totals = { seeds, differing: 0 };
  for (let seed = from; seed < from + seeds; seed++) {
    const { fault, counts } = checkSeed(runner, seed);
    for (const [name, count] of Object.entries(counts)) totals[name] = (totals[name] ?? 0) + count;
    if (!fault) continue;
    totals.differing++;
    process.exitCode = 1;
    console.log(`${fault}\n`);
  }
  const figures = Object.entries(totals).map(([name, count]) => `${count} ${name}`);
  console.log(`${runner} on Node ${process.versions.node}: ${figures.join(', ')}`);
}
