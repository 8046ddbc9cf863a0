import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as megaspy from 'megaspy';
import { expect, test } from 'vitest';
import { examplesOf, expectShown } from './support/examples.js';
import { project, ROOT, writeFiles } from './support/project.js';
import { VARIANTS } from './support/variants.js';

const { files, outputs } = examplesOf('README.md');

test("the README's examples run, and print what it shows", () => {
  const app = project(files);
  const { failed, passed, output } = app.vitest();
  expect([failed, passed]).toEqual([['charges in euros'], 1]);
  expectShown(output, outputs['checkout.test.ts']);
  expectShown(output, outputs['failing.test.ts']);
  expectShown(app.node(['script.js']).output, outputs['script.js']);
  expect(app.node(['--import', 'megaspy/register', '--test', 'host.node.js']).status).toBe(0);
});

if (VARIANTS) {
  test("the docs' examples pass, and their types are right", () => {
    const app = project({ 'vitest.config.ts': files['vitest.config.ts'] });
    const pages = readdirSync(join(ROOT, 'docs')).filter((name) => name.endsWith('.md'));
    const examples = Object.assign({}, ...pages.map((name) => examplesOf(`docs/${name}`).files));
    writeFiles(app.folder, examples);
    const { failed, passed, output } = app.vitest();
    const written = Object.values(examples)
      .join()
      .match(/^\w*[tT]est\(/gm).length;
    expect([failed, passed]).toEqual([['FAILS: leaves the order alone'], written - 1]);
    expectShown(output, examplesOf('docs/debugging.md').outputs['argument.test.ts']);
    const flags = [
      '--ignoreConfig',
      '--noEmit',
      '--strict',
      '--skipLibCheck',
      '--module',
      'nodenext',
      '--types',
      'node',
    ];
    expect(app.tsc(...flags, ...Object.keys(examples)).output).toBe('');
  });
}

test('the reference names every export', () => {
  const reference = readFileSync(join(ROOT, 'docs/reference.md'), 'utf8');
  const index = readFileSync(join(ROOT, 'dist/index.d.ts'), 'utf8');
  const names = [...index.matchAll(/\{(.*?)\}/gs)].flatMap(([, list]) => list.match(/\w+/g));
  expect(names).toEqual(expect.arrayContaining(Object.keys(megaspy)));
  expect(names.filter((name) => !reference.includes(`\`${name}\``))).toEqual([]);
});
