// The same failure, explained by one command that needs no set-up.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

const SOURCE = 'playground/shop/delivery.ts';
const words = ['why', '--', 'node', '--test', 'playground/dist/delivery.node.js'];

console.log(
  '\nThose switches compare state. megaspy why needs none, and proves the cause by experiment.',
);
console.log(`\n$ npx megaspy ${words.join(' ')}`);
const { stdout } = spawnSync(process.execPath, ['dist/why/megaspy.js', ...words], {
  encoding: 'utf8',
  stdio: ['ignore', 'pipe', 'inherit'],
});
console.log(stdout.trimEnd());

const lines = readFileSync(SOURCE, 'utf8').split('\n');
const guilty = `${SOURCE}:${lines.findIndex((line) => line.includes('_.merge(')) + 1}`;
if (!stdout.includes(`at  ${guilty} `) || !stdout.includes('Stopped before that line'))
  throw new Error(`megaspy why did not prove that ${guilty} is to blame.`);
