// The command, from the packed package, in projects that have set nothing up.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { examplesOf, expectReport } from '../support/examples.js';
import { run, writeFiles } from '../support/project.js';
import { consumer, succeed, tarball } from './consumers.js';

const { files, commands } = examplesOf('README.md');
const CART = files['test/cart.js'];
const IMPORT = "import { test } from 'node:test';";

/** A project whose only test file is `text`, at `file`. */
function shop(name, packages, major, script, file, text) {
  const app = consumer(name, [tarball, ...packages], major);
  for (const each of Object.keys(files)) rmSync(join(app.folder, each));
  writeFiles(app.folder, { [file]: text });
  succeed('npm', ['pkg', 'set', `scripts.test=${script}`], app.folder, app.env);
  return app;
}

test('npx megaspy why prints what the README shows', () => {
  const app = shop('why-readme', [], 20, 'node --test', 'test/cart.js', CART);
  expectReport(commands[0], app.folder, app.env);
});

test.each([
  ['node', 24, [], 'node --test', 'cart.test.js', CART],
  ['vitest', 24, ['vitest@5'], 'vitest', 'cart.test.ts', CART.replace('node:test', 'vitest')],
  ['mocha', 22, ['mocha@12'], 'mocha', 'test/cart.js', CART.replace(IMPORT, 'const test = it;')],
  [
    'jest',
    20,
    ['jest@29.5'],
    'jest --testRegex=cart',
    'cart.test.cjs',
    CART.replace(IMPORT, '').replace(/import assert from (.*);/, 'const assert = require($1);'),
  ],
])(
  'it finds the line under %s on Node %i, and replays',
  (name, major, packages, script, file, text) => {
    const { folder, env } = shop(`why-${name}`, packages, major, script, file, text);
    const { status, output } = run('npx', ['--no', '--', 'megaspy', 'why'], folder, env);
    expect(output).toContain('It is broken by  applies a coupon');
    expect(output).toContain(`at  ${file}:7   const { discount }`);
    expect(status).toBe(1);

    const [, replay] = /See it: (npx megaspy replay .*)/.exec(output);
    const replayed = () => run('sh', ['-c', replay], folder, env);
    expect(replayed()).toMatchObject({ status: 1, output: expect.stringContaining('400') });
    writeFiles(folder, { [file]: text.replace('assign(defaults', 'assign({}, defaults') });
    expect(replayed().status).toBe(0);
  },
);
