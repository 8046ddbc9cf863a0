import { chmodSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { examplesOf, expectReport, expectShown } from './support/examples.js';
import { project, ROOT, writeFiles } from './support/project.js';
import { VARIANTS } from './support/variants.js';

const { files, outputs, commands } = examplesOf('docs/getting-started.md');

test('the getting-started page has a command and a report to compare', () => {
  expect(commands.map(({ command }) => command)).toEqual(['npx megaspy why']);
  expect(Object.keys(outputs)).toEqual(['test/cheapest.test.ts']);
});

if (VARIANTS) {
  test("the getting-started page's examples print what it shows, step by step", () => {
    const vitest = JSON.stringify(join(ROOT, 'node_modules/vitest/vitest.mjs'));
    const manifest = { type: 'module', scripts: { test: `node ${vitest} run` } };
    // With no config of its own, Vitest would find the repository's.
    const app = project({
      'package.json': JSON.stringify(manifest),
      'vitest.config.ts': 'export default {};',
    });
    const save = (...names: string[]) =>
      writeFiles(app.folder, Object.fromEntries(names.map((name) => [name, files[name]])));
    const bin = join(app.folder, 'node_modules/megaspy/dist/why/megaspy.js');
    chmodSync(bin, 0o755);
    mkdirSync(join(app.folder, 'node_modules/.bin'));
    symlinkSync(bin, join(app.folder, 'node_modules/.bin/megaspy'));

    save('src/shop.ts', 'test/menu.test.ts');
    expectReport(commands[0], app.folder);

    save('vitest.config.ts', 'test/cheapest.test.ts');
    expectShown(app.vitest().output, outputs['test/cheapest.test.ts']);

    const mended = files['src/shop.ts'].replace('prices.sort(', 'prices.toSorted(');
    writeFiles(app.folder, { 'src/shop.ts': mended });
    save('src/pay.ts', 'test/pay.test.ts');
    expect(app.vitest()).toMatchObject({ failed: [], passed: 4 });
  });
}
