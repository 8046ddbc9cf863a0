import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { configure, Mega, mock, spy } from 'megaspy';
import { describe, expect, onTestFinished, test } from 'vitest';
import { doubleOf } from '../../src/record/doubles.js';
import { innerTest, reportOf } from '../support/lifetimes.js';
import { stackOf } from '../support/stacks.js';

function readMany(count: number, it = spy(Array(count).fill(0), { name: 'it' })) {
  for (let i = 0; i < count; i++) it[i];
}

const headingOf = (report: string) => /^.*events?:$/m.exec(report)[0];

describe('a failure report', () => {
  test('is empty where nothing happened', () => {
    expect(reportOf(() => {})).toBe('');
  });

  test('has the false check, earlier changes, own changes and events, by their variables', () => {
    const config = spy({ retries: 3, host: 'a' });
    innerTest(() => (config.retries = 0), 'sets retries');
    const report = reportOf(() => {
      config.host = 'b';
      Mega(config).read('host');
    });
    expect(report).toMatchInlineSnapshot(`
      "The latest false check, at <site>:
        config.host was never read.

        What did happen:
          1. set config.host = 'b'   <site>

      Left changed by earlier tests:
        sets retries
          config.retries: 3 → 0   <site>

      Changed in this test:
        config.host: 'a' → 'b'   <site>

      This test's 1 event:
      set   config.host = 'b'   <site>"
    `);
  });

  test('shows a call that missed a when, and the nearest unused one', () => {
    const report = reportOf(() => {
      const load = mock.fn();
      Mega(load).when('tea', 1).returns(1).when({ id: 7 }).yields(null).when('other').returns(3);
      load('tea', 1);
      load({ id: 8 }, function done() {});
      load('tea', 1);
    });
    expect(report.split("\n\nThis test's")[0]).toMatchInlineSnapshot(`
      "This call matched no when():
        load({ id: 8 }, [Function done])   <site>

      The nearest one that has answered no call:
        load({ id: 7 }) yields(null)   <site>

      Diff (- wanted, + actual):
        argument 1.id
        - 7
        + 8"
    `);
  });

  test.each<[string, (load: (n: number) => unknown) => unknown]>([
    ['each call matched', (load) => (Mega(load).when(1).returns(1).when(2).returns(2), load(1))],
    ['each when answered', (load) => (Mega(load).when(1).returns(1), load(1), load(2))],
    ['the when came later', (load) => (load(2), Mega(load).when(1).returns(1))],
    ['there is no when', (load) => (Mega(load).once().returns(1).once().returns(2), load(1))],
  ])('speaks of no when where %s', (_, body) => {
    expect(reportOf(() => void body(mock.fn()))).not.toContain('when()');
  });

  test('does not repeat a reason that the test has thrown', () => {
    const failure = 'Error: fn was never called; wanted at least once.';
    const report = reportOf(() => {
      const send = mock.fn();
      Mega(send).called();
    }, failure);
    expect(report).toBe('');
  });

  test('does not repeat a change that the reason has', () => {
    const report = reportOf(() => {
      const it = spy({ n: 0 });
      it.n = 1;
      Mega(it).unchanged();
    });
    expect(report).toContain('Wanted it unchanged');
    expect(report.match(/it.n: 0 → 1/g)).toHaveLength(1);
  });

  test('lists ten changes at most', () => {
    const report = reportOf(() => spy(Array(12).fill(0)).fill(1));
    expect(report).toMatch(/\[9\]: 0 → 1.*\n {2}… 2 more changes\n/);
  });

  test('says in its heading whether events were left out, and which', () => {
    expect(headingOf(reportOf(() => readMany(20)))).toBe("This test's 20 events:");
    expect(headingOf(reportOf(() => readMany(25)))).toBe('The last 20 events:');
    for (const readsBefore of [0, 2]) {
      const report = reportOf(() => {
        readMany(readsBefore);
        mock.fn()();
        readMany(29 - readsBefore);
      });
      expect(headingOf(report)).toBe("What matters most of this test's 30 events:");
    }
  });

  test("leaves out the runner's looks, but not its call of a double", () => {
    const report = reportOf(() => {
      const [it, fn] = [spy({ a: 1, method() {} }, { name: 'it' }), mock.fn()];
      readMany(1);
      [it.a, it.method(), fn()];
      for (const double of [it, fn])
        for (const entry of doubleOf(double).subject.log.layer.entries)
          entry.stack = stackOf('node_modules/chai/a.js:1:1');
    });
    expect(report.match(/^(get|call) +\S+/gm)).toEqual(['get   it[0]', 'call  fn()']);
  });
});

describe('with a traceDir', () => {
  function traceDir(): string {
    const folder = mkdtempSync(join(tmpdir(), 'megaspy-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    configure({ traceDir: folder });
    return folder;
  }
  const pageOf = (title) => innerTest(() => {}, title, 'no').report.replace('Full trace: ', '');

  test.each([
    ['Cart > adds "tea"!', 'cart-adds-tea'],
    ['../..', 'test'],
    ['CON', 'test-con'],
    ['cafe\u0301', 'café'],
    [`${'a'.repeat(200)} end`, `${'a'.repeat(116)}-end`],
    ['茶'.repeat(100), '茶'.repeat(53)],
  ])('the page of %s has a safe name', (title, name) => {
    const folder = traceDir();
    expect(pageOf(title)).toBe(join(folder, `${name}.html`));
  });

  test('tests of one name get a page each, and a passing test none', () => {
    const folder = traceDir();
    innerTest(() => {});
    expect([pageOf('a'), pageOf('a')].map((path) => basename(path))).toEqual([
      'a.html',
      'a-2.html',
    ]);
    expect(readdirSync(folder)).toHaveLength(2);
  });

  test('the page has the title, the plain failure and the reason', () => {
    const folder = traceDir();
    innerTest(() => Mega(mock.fn()).called(), 'pays', '\x1b[31mno\x1b[0m');
    expect(readFileSync(join(folder, 'pays.html'), 'utf8')).toContain(
      '{"title":"pays","failure":"no\\n\\nThe latest false check, at test/trace/report.test.ts:',
    );
  });

  test('a folder that cannot be written is told, with the rest of the report', () => {
    configure({ traceDir: 'package.json/traces' });
    expect(reportOf(() => readMany(1))).toMatch(
      /^megaspy: Could not save the trace to .*inner.html \(.+\). Choose a folder.*\n\nThis test's 1 event:/,
    );
  });
});
