import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { examplesOf, expectReport, expectShown, linkCommand } from './support/examples.js';
import { project, ROOT, writeFiles } from './support/project.js';
import { VARIANTS } from './support/variants.js';

const { files, outputs, commands } = examplesOf('README.md');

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
    const pages = readdirSync(join(ROOT, 'docs')).filter(
      (name) => name.endsWith('.md') && name !== 'reference.md',
    );
    // Those in test/ are for `megaspy why`, below.
    const examples = Object.fromEntries(
      pages
        .flatMap((name) => Object.entries(examplesOf(`docs/${name}`).files))
        .filter(([name]) => !name.startsWith('test/')),
    );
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

  const debugging = examplesOf('docs/debugging.md');
  test.each([
    ['README.md', commands[0].command, commands[0], files],
    ...debugging.commands.map((each) => [
      'debugging.md',
      each.command,
      each,
      { ...files, ...debugging.files },
    ]),
  ])('%s shows what `%s` prints', (_page, _command, example, sources) => {
    const manifest = { type: 'module', scripts: { test: 'node --test' } };
    const tests = Object.entries(sources).filter(([name]) => name.startsWith('test/'));
    const { folder } = project({
      ...Object.fromEntries(tests),
      'package.json': JSON.stringify(manifest),
    });
    linkCommand(folder);
    expectReport(example, folder);
  });
}
