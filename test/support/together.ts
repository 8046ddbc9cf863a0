// Starting Vitest or Jest takes longer than most cases do, so cases with one config share a start.
import { beforeAll, describe, test } from 'vitest';
import { resultsOf } from '../../scripts/scratch.js';

/** What a run gave for the test files whose paths hold `part`. The output stays the whole run's. */
export function partOf({ report, output }, part) {
  const files = report.testResults.filter(({ name }) => name.includes(part));
  const isClean = files.every(({ status }) => status === 'passed') && !/Unhandled/.test(output);
  return { ...resultsOf(files), output, status: isClean ? 0 : 1 };
}

/**
 * A suite whose cases each get a folder in one project, which `run` is given the files of.
 * `define` adds them with `add(title, files, check)`, where `check` gets the folder's results.
 */
export function describeTogether(title, run, define) {
  describe(title, () => {
    const all = {};
    let result;
    let count = 0;
    beforeAll(() => {
      result = run(all);
    });
    define((name, files, check) => {
      const folder = `case${++count}`;
      for (const [path, text] of Object.entries(files)) all[`${folder}/${path}`] = text;
      test(name, () => check({ ...partOf(result, `/${folder}/`), folder }));
    });
  });
}
