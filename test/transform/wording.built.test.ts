import { expect, test } from 'vitest';
import { project, WITH_PLUGIN } from '../support/project.js';

const CALLS = [
  ...['x()', 'new x()', 'new x', 'x`a`', '(0, x)()', 'new arrow()', 'missing()', 'missing.a()'],
  ...['ns.x()', 'new ns.x()', 'ns.x`a`', 'ns.config.a.b()', 'config.nope()', 'new config.a.b()'],
  ...['os.nope()', '(0, os.nope)()', 'x(order.push(1))', 'order.length', 'config.counted()'],
  'config.reads',
];
const VALUES = `const x = 1, missing = undefined, arrow = () => {};
  const config = { a: {}, reads: 0, get counted() { this.reads++; return () => 1; } };`;
const REPORT = `const order = [];
  const seen = [${CALLS.map((call) => `() => ${call}`).join(',\n')}].map((call) => {
    try { return call(); } catch (error) { return error.message + /:\\d+(?=:\\d+)/.exec(error.stack); }
  });
  console.log('SEEN', JSON.stringify(seen));`;
const FILES = {
  'dep.js': `${VALUES} export { x, missing, arrow, config };`,
  'main.js': `import os from 'node:os'; import * as ns from './dep.js';
    import { x, missing, arrow, config } from './dep.js'; ${REPORT}`,
  'node_modules/dep/index.js': `${VALUES} module.exports = { x, missing, arrow, config };`,
  'main.cjs': `const os = require('node:os'), ns = require('dep');
    const { x, missing, arrow, config } = require('dep'); ${REPORT}`,
};

function seenIn({ output }) {
  expect(output).toContain('is not a constructor');
  return JSON.parse(/SEEN (.*)/.exec(output)[1]);
}

test.each(['main.js', 'main.cjs'])('a failed call of an import reads the same in %s', (file) => {
  const app = project(FILES);
  expect(seenIn(app.node(['--import', 'megaspy/register', file]))).toEqual(
    seenIn(app.node([file])),
  );
});

test('a failed call of an import reads the same under Vitest', () => {
  const [on, off] = [
    WITH_PLUGIN({ globals: true }),
    'export default { test: { globals: true } };',
  ].map((config) => {
    const files = {
      'vitest.config.js': config,
      'a.test.js': `import './main.js'; test('', () => {});`,
    };
    // Vitest's raw stacks count the lines of its own output.
    return seenIn(project({ ...FILES, ...files }).vitest([])).map((each) =>
      `${each}`.replace(/:\d+$/, ''),
    );
  });
  expect(on).toEqual(off);
});
