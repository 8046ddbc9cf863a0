// The suites in fixtures/ that every runner must pass alike. Each of their tests is reported by name.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { ROOT } from '../support/project.js';
import { partOf } from '../support/together.js';
import { VARIANTS } from '../support/variants.js';

const TITLE = /\b(?:test|withTimeout)\(\s*(['"`])(.*?)(?:\1|(\$\{))/g;

/** Its first source is the test file. A title that starts with FAILS has to fail, and any other to pass. */
function suite(title, sources, passed, more = () => {}) {
  const text = sources.map((path) => readFileSync(join(ROOT, 'test/fixtures', path), 'utf8'));
  const cases = [...text.join().matchAll(TITLE)].map(([, , name, goesOn]) => ({ name, goesOn }));
  return { title, file: sources[0].split('/')[1], cases, passed, more };
}

export const LIFETIMES = suite('lifetimes', ['every-runner/lifetimes.test.js'], 23, (output) => {
  test('the report has the false check and the call', () =>
    expect(output()).toMatch(
      /latest false check, at lifetimes.test.[jt]s:\d+.*tax\(200\).*call +tax\(100\).*app.[jt]s:6:/s,
    ));
  test('no hook fails', () =>
    expect(output()).not.toMatch(/Failed Suites|hookFailed|suite failed to run|" hook/));
});

export const LATE = suite('after a timeout', ['every-runner/late.test.js'], 5);

export const WAITING = suite('waiting for a call', ['every-runner/waiting.test.js'], 2, (output) =>
  test('each failure has its reason', () => {
    expect(output()).toMatch(/waiting.test.[jt]s:\d+:\d+ gave up after 5 ms/);
    expect(output()).toMatch(/wanted at least (twice|2 times).*Put await before it/s);
    expect(output()).toMatch(/wanted at least 3 times.*still waiting when the test ended/s);
  }),
);

export const REFERENCES = suite(
  'patching by reference',
  ['every-runner/reference.test.js', 'every-runner/legacy/cases.cjs'],
  12,
);

export const REQUIRES = suite(
  'what is required',
  ['every-runner/requires.test.js', 'every-runner/required/cases.cjs'],
  11,
  // The concurrent tests of the lifetime suite may share the run, and its output.
  (output) =>
    test('gives no warning', () =>
      expect(output()).not.toMatch(/MegaspyWarning: (?!tax is patched by a concurrent test)/)),
);

export const INSTANCES = suite('instances', ['every-runner/instances.test.js'], 3, (output) =>
  test('only the instance that stays real is warned of', () =>
    expect(output().match(/patch\(\w+\) does not reach \S+ in \S+/g)).toEqual([
      'patch(Queue) does not reach queue in modules/clients.js,',
    ])),
);

const TYPES = suite('mocks follow their types', ['typed/typed.test.ts'], 12, (output) =>
  test('the report marks the default of a type', () =>
    expect(output()).toMatch(
      /shop.open → false \(default of its type\).*shop.read\('size'\) → 0 \(default of its type\)/s,
    )),
);

/** The tests of lifetimes that a runner leaves out where it lacks a feature. */
const NEEDS = {
  fakes: { count: 4, titles: /^(a (patch|fake) first|is undone( too)?)$/ },
  concurrency: { count: 3, titles: /^see their own $/ },
};

function reportEach({ cases, passed, more }, lacks, result) {
  for (const { name, goesOn } of cases) {
    if (lacks.some(({ titles }) => titles.test(name))) continue;
    test(goesOn ? `${name}…` : name, () => {
      const { tests, output } = result();
      const statuses = Object.entries(tests)
        .filter(([title]) => (goesOn ? title.startsWith(name) : title === name))
        .map(([, { status }]) => status);
      expect([...new Set(statuses)], output).toEqual([/^FAILS/.test(name) ? 'failed' : 'passed']);
    });
  }
  test('each of its tests runs once', () => {
    const failing = cases.map(({ name }) => name).filter((name) => name.startsWith('FAILS'));
    const missing = lacks.reduce((sum, { count }) => sum + count, 0);
    const { failed, output, passed: count } = result();
    expect([failed, count], output).toEqual([failing, passed - missing]);
  });
  more(() => result().output);
}

/** A runner that `takesManyFiles` starts once for all of them. */
export function suiteCases(run, suites, where = () => ({}), env = {}) {
  if (!run.takesManyFiles && suites.length > 1) {
    for (const each of suites) suiteCases(run, [each], where, env);
    return;
  }
  describe(suites.length > 1 ? 'in one run' : suites[0].title, () => {
    const files = suites.map(({ file }) => file);
    let result;
    beforeAll(() => {
      result = run(files.length > 1 ? files : files[0], where(), env);
    });
    for (const each of suites) {
      const lacks = each === LIFETIMES ? (run.lacks ?? []).map((name) => NEEDS[name]) : [];
      if (suites.length === 1) reportEach(each, lacks, () => result);
      else describe(each.title, () => reportEach(each, lacks, () => partOf(result, each.file)));
    }
  });
}

export const typeCases = (run, where = () => ({})) =>
  suiteCases(run, [TYPES], where, { MEGASPY_TYPES: '1' });

export function switchCases(run, where = () => ({})) {
  const withEnv = (env) => run('leaks.test.js', where(), env);
  const report = ({ output }) => /Left changed by earlier tests:.*/s.exec(output)?.[0] ?? output;

  describe('MEGASPY_LEAKS=report', () => {
    let first;
    beforeAll(() => {
      first = withEnv({ MEGASPY_LEAKS: 'report' });
    });

    test('fails no other test', () => expect(first.failed, first.output).toEqual(['trips']));

    test('tells the failing test what earlier ones left', () =>
      expect(report(first)).toMatch(
        /promotes\s+rules.limits.get\('tea'\).most: 2 → 9.*logs in\s+user: 'nobody' → 'ada'.*process.env.SHOP: \(absent\) → 'open'/s,
      ));

    test('sums up at the end', () =>
      expect(first.output).toContain('these tests left shared state changed'));

    test('names the command that proves the cause', () =>
      expect(report(first)).toContain('`npx megaspy why`'));

    test('suggests a MEGASPY_SPY that finds the lines', () => {
      const names = [...new Set(report(first).match(/(?<=MEGASPY_SPY=)[\w.:]+/g))];
      const second = withEnv({ MEGASPY_SPY: names.join() });
      const text = report(second);
      expect(second.failed, second.output).toEqual(['trips']);
      expect(text).toMatch(/promotes\s+rules.limits.get\('tea'\).most: 2 → 9 +rules.js:6:/);
      expect(text).toMatch(/user: 'nobody' → 'ada' +rules.js:10:/);
      expect(text).toMatch(/process.env.SHOP: .* leaks.test.[jt]s:13:/);
    });
  });

  test('MEGASPY_LEAKS=fail fails each test that leaks what is not ignored', () => {
    const env = { MEGASPY_LEAKS: 'fail', MEGASPY_LEAKS_IGNORE: 'cache, rules.js:user' };
    const { failed, output } = withEnv(env);
    expect(failed, output).toEqual(['promotes', 'sets a variable', 'trips']);
  });

  if (!VARIANTS) return;

  test('another value of MEGASPY_LEAKS is refused', () =>
    expect(withEnv({ MEGASPY_LEAKS: 'yes' }).output).toContain('must be report, fail or off'));

  test('an unknown name in MEGASPY_SPY gets a suggestion', () =>
    expect(withEnv({ MEGASPY_SPY: 'rule' }).output).toMatch(
      /no module declares.*Did you mean 'rules'.*rules.js:cache/,
    ));
}
