import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { project, WITH_PLUGIN } from '../support/project.js';

const app = project(
  { 'vitest.config.js': WITH_PLUGIN() },
  { copy: { 'test/fixtures/reports': '.' } },
);
let result;
beforeAll(() => void (result = app.vitest()));

/** What Vitest prints for one failing test. */
const printed = (title) =>
  result.output.split(' FAIL  report.test.ts > ').find((block) => block.startsWith(title));

test('a false check explains itself, after the message and the diff', () => {
  expect(printed('false check')).toMatch(
    /expected false to be true.*- true\n\+ false.*latest false check, at report.test.ts:10:\d+.*cart.add\('coffee'\).*1 event:\n.*call +cart.add\('tea'\).*report.test.ts:9:8\n/s,
  );
  expect(result.tests['false check'].messages[0]).toContain("cart.add('coffee')");
});

test("the report ends with the last 20 events, without Vitest's own reads", () => {
  const report = printed('many events');
  expect(report).toMatch(
    /\+ Received.*The last 20 events:\n … 5 earlier events\n[^\n]*cart.add\(6\)/s,
  );
  expect(report.match(/ \+[\d.]+ms /g)).toHaveLength(20);
});

test.each([
  [
    'swallowed forbid',
    /ForbiddenAccessError: 'discount' of cart is forbidden, but promo.ts:3:\d+ touched it/,
  ],
  ['uncaught forbid', /ForbiddenAccessError/],
  ['forbidden method taken', /'add' of cart is forbidden, but report.test.ts:34/],
  ['swallowed strict', /StrictMockError: A strict mock has no stub for fn\(\)/],
  ['swallowed sequence', /SequenceSpentError/],
  ['discarded check', /report.test.ts:46:\d+ is thrown away/],
  ['returned check', /is thrown away/],
  ['uncalled check', /is thrown away/],
  ['failed restore', /Could not restore/],
])('%s fails the test, once', (title, message) => {
  expect(result.tests[title].messages).toEqual([expect.stringMatching(message)]);
  expect(printed(title)).toMatch(message);
});

test('a passing test prints nothing, and tests that fail alike keep their own events', () => {
  expect(result.tests['passes quietly'].status).toBe('passed');
  expect(result.output).not.toContain('unseen');
  expect(result.output).toMatch(/round 1.*round 2/s);
});

test('MEGASPY_TRACE_DIR gets a safely named page for each failing test', () => {
  const { failed, output } = app.vitest([], { MEGASPY_TRACE_DIR: 'out/traces' });
  const pages = readdirSync(join(app.folder, 'out/traces'));
  expect(pages).toHaveLength(failed.length);
  expect(pages).toEqual(
    expect.arrayContaining(['report-test-ts-same-name.html', 'report-test-ts-same-name-2.html']),
  );
  expect(output).toContain('Full trace: out/traces/report-test-ts-false-check.html');
});

test("an unwritable traceDir is reported after the test's own failure", () => {
  const { output } = project({
    'vitest.config.js': WITH_PLUGIN(),
    'a.test.js': `
      import { configure } from 'megaspy';
      import { test } from 'vitest';
      configure({ traceDir: 'package.json/traces' });
      test('fails', () => { throw new Error('its own'); });`,
  }).vitest();
  expect(output).toMatch(/Error: its own\n\nmegaspy: Could not save the trace/);
});
