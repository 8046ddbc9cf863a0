// Checks that zod's own tests give the same results with the plugin on and off.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { zodProject } from './on-and-off.js';

const results = (report) =>
  report.testResults
    .flatMap((file) => [
      `${file.name}: ${file.status}`,
      ...file.assertionResults.map((test) => `${file.name} > ${test.fullName}: ${test.status}`),
    ])
    .sort();

const project = zodProject();
try {
  const [off, on] = [project.run('off'), project.run('on')];
  assert.deepEqual(results(on), results(off));
  assert.ok(on.success && on.numPassedTests > 500, 'The suite did not run whole');

  // Equal results would prove nothing if the plugin had left zod's sources alone.
  writeFileSync(
    join(project.folder, 'src/v3/tests/reach.test.ts'),
    `import { patch } from 'megaspy';
     import { expect, test } from 'vitest';
     import * as z from 'zod/v3';
     test('reaches zod', () => {
       patch(z.getParsedType, 'string');
       expect(z.string().safeParse(1).success).toBe(true);
     });`,
  );
  assert.equal(project.run('on', ['reach']).numPassedTests, 1, 'The plugin did not reach zod');
  const v4 = zodProject('src/v4/classic/tests/{error,global-config}.test.ts');
  const { output } = v4.vitest(['-c', 'on.config.js'], { MEGASPY_LEAKS: 'report' });
  v4.remove();

  assert.match(output, /left shared state changed:[^]*globalConfig\.\w+: /);
  console.log(
    `zod: ${on.numPassedTests} tests in ${on.testResults.length} files, alike on and off`,
  );
} finally {
  project.remove();
}
