// Mocha and node:test, which get the transform through Node's loader and its cache.
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { scratchProject } from '../scripts/scratch.js';
import { printPaired } from './measure.js';

const ROUNDS = Number(process.env.SUITE_ROUNDS ?? 5);
const FILES = Array.from({ length: 20 }, (_, i) => `test/${i}.test.js`);
const TESTS = `
const assert = require('node:assert/strict');
const picomatch = require('../src');
describe('a glob', () => {
  for (let i = 0; i < 10; i++)
    it('matches ' + i, () => assert.equal(picomatch('**/*.{' + i + ',js}')('a/b.js'), true));
});`;

/** Of the processes that have ended, and theirs. Linux counts it in hundredths. */
function childrenCpuSeconds() {
  const fields = readFileSync('/proc/self/stat', 'utf8').split(') ').at(-1).split(' ');
  return (Number(fields[13]) + Number(fields[14])) / 100;
}

function compare(runner, header, { off, on }) {
  const project = scratchProject(
    { 'package.json': '{}', ...Object.fromEntries(FILES.map((file) => [file, header + TESTS])) },
    { copy: { 'node_modules/picomatch': 'src' } },
  );
  const cache = join(project.folder, 'node_modules/.cache');
  function seconds(args) {
    const start = childrenCpuSeconds();
    const { status, output } = project.node([...args, ...FILES]);
    if (status !== 0 || !/pass 200|200 passing/.test(output))
      throw new Error(`A benchmark's tests failed under ${runner}:\n${output}`);
    return childrenCpuSeconds() - start;
  }
  const times = { off: [], cold: [], warm: [] };
  const contenders = [
    () => times.off.push(seconds(off)),
    () => {
      rmSync(cache, { recursive: true, force: true });
      times.cold.push(seconds(on));
      times.warm.push(seconds(on));
    },
  ];
  try {
    for (let round = 0; round < ROUNDS; round++) contenders.reverse().forEach((run) => run());
    printPaired(`20 files under ${runner}, on against off`, times.warm, times.off, 's of CPU');
    printPaired('The same with an empty cache', times.cold, times.off, 's of CPU');
  } finally {
    project.remove();
  }
}

export function nodeTest() {
  compare('node:test', `const { describe, it } = require('node:test');`, {
    off: ['--test'],
    on: ['--import', 'megaspy/register', '--test'],
  });
}

export function mocha() {
  const bin = join(import.meta.dirname, '../node_modules/mocha/bin/mocha.js');
  compare('Mocha', '', {
    off: [bin],
    on: [bin, '--require', './node_modules/megaspy/dist/runners/mocha.js'],
  });
}
