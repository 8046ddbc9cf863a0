// One test breaks a later one. Two runs, with no edit to any file, lead to the line.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const tests = fileURLToPath(new URL('delivery.node.js', import.meta.url));

function runWith(variable: string, value: string): string {
  console.log(`\n$ ${variable}=${value} node --import megaspy/register --test`);
  const flags = ['--import', 'megaspy/register', '--test-reporter=spec'];
  const env = { ...process.env, [variable]: value };
  const { stdout } = spawnSync(process.execPath, [...flags, tests], { env, encoding: 'utf8' });
  const [failed] = /✖ [^(\n]*/.exec(stdout) ?? [];
  const [found] = / +Left changed by earlier tests:(\n +(?!at )\S.*)*/.exec(stdout) ?? [];
  if (!found) throw new Error(`No earlier test was found to blame:\n${stdout}`);
  console.log(`${failed}\n${found}`);
  return found;
}

console.log('\nA second bug: a test passes alone, and fails in the suite.');
const advice = runWith('MEGASPY_LEAKS', 'report');
runWith('MEGASPY_SPY', /MEGASPY_SPY=(\S+)/.exec(advice)![1]!);
