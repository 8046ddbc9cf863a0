// How many runs `megaspy why` needs. The count does not depend on the machine's speed.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { cleanEnv, ROOT, scratchProject } from '../scripts/scratch.js';
import { printRow } from './measure.js';

const TESTS_PER_FILE = 20;
const MOST_RUNS = 40;
const MOST_FURTHER_RUNS = 8;

const GUILTY_LINE = 'settings.fee = 0;';
/** An item takes ten statements. Each changes the currency and takes that back, and one also drops the fee. */
const SHOP = `const settings = { currency: 'EUR', fee: 300 };
function inCurrency(currency, work) {
  const before = settings.currency;
  settings.currency = currency;
  const result = work();
  settings.currency = before;
  return result;
}
function priceOf(item) {
  const price = inCurrency('USD', () => {
    return item * 2;
  });
  if (item === 613) {
    ${GUILTY_LINE}
  }
  return price;
}
function totalOf(order) {
  let total = 0;
  for (let item = order * 20; item < order * 20 + 20; item++) {
    total += priceOf(item);
  }
  return total;
}
module.exports = { priceOf, totalOf, feeText: () => settings.fee + ' ' + settings.currency };`;

const BODIES = {
  innocent: 'assert.equal(priceOf(4), 8);',
  culprit: `let sum = 0;
    for (let order = 0; order < 50; order++) {
      sum += totalOf(order);
    }
    assert.equal(sum, 999000);`,
  // It reads the currency too, so a cut between a change and its undoing also breaks it.
  victim: `assert.equal(feeText(), '300 EUR');`,
};

/** The culprit is a third of the way in. The victims end the last files, one in each. */
function suiteOf(files, victims) {
  const kindOf = (file, test) => {
    if (file === Math.floor(files / 3) && test === 7) return 'culprit';
    return file >= files - victims && test === TESTS_PER_FILE - 1 ? 'victim' : 'innocent';
  };
  const textOf = (file) => `const assert = require('node:assert/strict');
    const { feeText, priceOf, totalOf } = require('../shop.js');
    describe('part ${file}', () => {
      ${Array.from({ length: TESTS_PER_FILE }, (_, test) => kindOf(file, test))
        .map((kind) => `it('${kind}', () => {\n${BODIES[kind]}\n});`)
        .join('\n')}
    });`;
  return Object.fromEntries(
    Array.from({ length: files }, (_, i) => [`test/${String(i).padStart(3, '0')}.js`, textOf(i)]),
  );
}

function isRight({ verdict, test, causes: [cause, ...others] }) {
  const line = SHOP.split('\n').findIndex((text) => text.includes(GUILTY_LINE)) + 1;
  return (
    verdict === 'polluted' &&
    test.name.endsWith('victim') &&
    others.length === 0 &&
    cause.name.endsWith('culprit') &&
    cause.proved &&
    cause.site.file === 'shop.js' &&
    cause.site.line === line
  );
}

/** The runs after the first. The command's progress, on standard error, shows where they went. */
function runsFor(files, victims) {
  const project = scratchProject({
    'package.json': '{}',
    'shop.js': SHOP,
    ...suiteOf(files, victims),
  });
  try {
    const mocha = ['node', join(ROOT, 'node_modules/mocha/bin/mocha.js'), '--reporter=dot'];
    const { stdout } = spawnSync(
      process.execPath,
      ['node_modules/megaspy/dist/why/megaspy.js', 'why', '--json', '--', ...mocha],
      {
        cwd: project.folder,
        env: cleanEnv(),
        encoding: 'utf8',
        stdio: ['ignore', 'pipe', 'inherit'],
      },
    );
    const { runs, findings } = JSON.parse(stdout);
    if (findings.length !== victims || !findings.every(isRight))
      throw new Error(`megaspy why did not prove the guilty test and line:\n${stdout}`);
    return runs - 1;
  } finally {
    project.remove();
  }
}

export function why() {
  const [one, larger, shared] = [runsFor(50, 1), runsFor(500, 1), runsFor(50, 20)];
  const against = (figure, most) => `${figure <= most ? 'within' : 'MISSES'} the target of ${most}`;
  printRow(
    'megaspy why, 1,000 tests: runs after the first',
    `${one}  (${against(one, MOST_RUNS)})`,
  );
  printRow(
    '  10,000 tests',
    `${larger}  (${larger - one} more, ${against(larger - one, MOST_FURTHER_RUNS)})`,
  );
  printRow('  1,000 tests, of which 20 are victims', `${shared}  (${shared - one} more)`);
}
