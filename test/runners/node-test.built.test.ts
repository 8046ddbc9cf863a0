import { expect, test } from 'vitest';
import { project } from '../support/project.js';
import { nodeCases } from './node-cases.js';

const app = project({}, { copy: { 'test/fixtures/node-test': '.' } });
const run = (reporter) =>
  app.node([
    '--import',
    'megaspy/register',
    '--test',
    `--test-reporter=${reporter}`,
    'app.test.js',
  ]);

test('node --test gets patching by reference and lifetimes', () => {
  const { output } = run('tap');
  expect(output.match(/(?<=not ok \d+ - ).*/g)).toEqual([
    'FAILS by timing out',
    'FAILS a check',
    'FAILS though the error is swallowed',
    'FAILS for a discarded check',
  ]);
  expect(output).toContain('# pass 9');
});

test.each(['tap', 'spec'])('its %s reporter shows why a test failed', (reporter) => {
  const { output, status } = run(reporter);
  expect(status).toBe(1);
  expect(output).toMatch(
    /latest false check, at app.test.js:\d+.*tax\(200\).*call +tax\(100\).*app.js:9:36/s,
  );
  expect(output).toContain("'debug' of Object is forbidden");
  expect(output).toContain('is thrown away');
});

nodeCases(Number.parseInt(process.versions.node));
