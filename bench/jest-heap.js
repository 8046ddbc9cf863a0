// Jest runs many files in one process, so whatever holds on to a sandbox makes the heap climb.
import { scratchProject } from '../scripts/scratch.js';
import { printRatio } from './measure.js';

const FILES = 50;
/** By then Jest has loaded and compiled all of its own code. */
const SETTLED = 10;

const SHOP = `const table = Array.from({ length: 100_000 }, (_, id) => ({ id, name: 'item ' + id }));
  const tax = (n) => n / 5;
  module.exports = { tax, total: (n) => n + tax(n) + table[0].id };`;
const PLAIN = `const { total } = require('../shop.js');
  test('total', () => expect(total(100)).toBe(120));`;
const PATCHING = `const { patch } = require('megaspy');
  const { tax, total } = require('../shop.js');
  test('total', () => {
    patch(tax, 0);
    expect(total(100)).toBe(100);
  });`;

function copies(folder, text) {
  return Object.fromEntries(
    Array.from({ length: FILES }, (_, i) => [`${folder}/${i}.test.js`, text]),
  );
}

/** The megabytes in use after each file, and after a garbage collection. */
function heaps(project, mode, folder) {
  const { passed, output } = project.jest(
    ['-c', `${mode}.config.js`, '--runInBand', '--logHeapUsage', `/${folder}/`],
    {},
    // Otherwise V8 keeps a sandbox whose code it has optimised for two more collections.
    ['--expose-gc', '--retain-maps-for-n-gc=0'],
  );
  if (passed !== FILES) throw new Error(`The ${folder} files failed with megaspy ${mode}`);
  return output.match(/\d+(?= MB heap size)/g).map(Number);
}

export function jestHeap() {
  const project = scratchProject({
    'package.json': '{}',
    'on.config.js': `module.exports = require('megaspy/jest').withMegaspy({});`,
    'off.config.js': 'module.exports = {};',
    'shop.js': SHOP,
    ...copies('plain', PLAIN),
    ...copies('patching', PATCHING),
  });
  try {
    const off = heaps(project, 'off', 'plain');
    printRatio(
      `Jest's heap, off, file ${FILES} against ${SETTLED}`,
      off.at(-1),
      off[SETTLED - 1],
      'MB',
    );
    for (const folder of ['plain', 'patching']) {
      const on = heaps(project, 'on', folder);
      printRatio(
        `Jest's heap, ${FILES} ${folder} files, on against off`,
        on.at(-1),
        off.at(-1),
        'MB',
      );
      printRatio(`  file ${FILES} against file ${SETTLED}`, on.at(-1), on[SETTLED - 1], 'MB');
    }
  } finally {
    project.remove();
  }
}
