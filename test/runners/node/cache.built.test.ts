// The cache of transformed files, from one process to the next.
import { appendFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { project, writeFiles } from '../../support/project.js';
import { VARIANTS } from '../../support/variants.js';

function app(files) {
  const { folder, node, vitest } = project(files);
  const cache = join(folder, 'node_modules/.cache/megaspy');
  /** An entry that is written again is another file. */
  const entries = () => readdirSync(cache).map((name) => statSync(join(cache, name)).ino);
  return {
    folder,
    vitest,
    run: (env = {}) => node(['--import', 'megaspy/register', 'main.js'], env).output.trim(),
    rewrittenDuring(body) {
      const before = entries();
      body();
      return entries().filter((entry, i) => entry !== before[i]).length;
    },
  };
}

describe.runIf(VARIANTS)('a later run', () => {
  test('patches cached files, and transforms again what has changed', () => {
    const { folder, run, rewrittenDuring } = app({
      'tax.js': 'const rate = 1; export const tax = () => rate;',
      'fee.cjs': 'exports.fee = 2;',
      'main.js': `import { patch } from 'megaspy';
        import { fee } from './fee.cjs';
        import { tax } from './tax.js';
        const before = tax();
        patch(tax, () => 9);
        console.log(before, tax(), fee);`,
    });
    const rewrittenBy = (output, env = {}) =>
      rewrittenDuring(() => expect(run(env)).toContain(output));
    expect(run()).toBe('1 9 2');
    expect(rewrittenBy('1 9 2')).toBe(0);
    writeFiles(folder, { 'tax.js': 'const rate = 3; export const tax = () => rate;' });
    expect(rewrittenBy('3 9 2')).toBe(1);
    appendFileSync(join(folder, 'node_modules/megaspy/dist/runners/transformer.cjs'), '\n');
    expect(rewrittenBy('3 9 2')).toBe(3);
    expect(rewrittenBy('3 9 2', { MEGASPY_SPY: 'rate' })).toBe(3);
  });

  test('under Vitest patches cached files, keeps their lines, and follows what has changed', () => {
    const { folder, vitest, rewrittenDuring } = app({
      'vitest.config.js': `import megaspy from 'megaspy/plugin';
        export default { plugins: [megaspy()] };`,
      'tax.ts': 'const rate: number = 1;\nexport const tax = () => rate;',
      'tax.test.ts': `import { patch } from 'megaspy';
        import { test } from 'vitest';
        import { tax } from './tax';
        type Gone = 1;
        test('tax', () => {
          const before = tax();
          patch(tax, () => 9);
          tax(); throw new Error(before + ' then ' + tax());
        });`,
    });
    const rewrittenBy = (message, env = {}) =>
      rewrittenDuring(() =>
        expect(vitest([], env).tests.tax.messages[0]).toMatch(
          new RegExp(`${message}\\n.*tax.test.ts:8:24`),
        ),
      );
    expect(vitest().failed).toEqual(['tax']);
    expect(rewrittenBy('1 then 9')).toBe(0);
    writeFiles(folder, { 'tax.ts': 'const rate: number = 3;\nexport const tax = () => rate;' });
    expect(rewrittenBy('3 then 9')).toBe(1);
    appendFileSync(join(folder, 'node_modules/megaspy/dist/runners/plugin.js'), '\n');
    expect(rewrittenBy('3 then 9')).toBe(2);
    expect(rewrittenBy('3 then 9', { MEGASPY_SPY: 'rate' })).toBe(2);
  });

  test('follows a source map that has changed alone', () => {
    const map = (source) =>
      JSON.stringify({ version: 3, sources: [source], names: [], mappings: 'AAAA' });
    const { folder, run } = app({
      'main.js': 'console.log(new Error().stack);\n//# sourceMappingURL=main.map',
      'main.map': map('old.ts'),
    });
    expect(run()).toContain('old.ts:1');
    writeFiles(folder, { 'main.map': map('new.ts') });
    expect(run()).toContain('new.ts:1');
  });

  test('is not harmed by a built-in that was faked while a file was transformed', () => {
    const { run } = app({
      'tax.cjs': 'const rate = 1; exports.tax = () => rate;',
      'main.js': `import { createRequire } from 'node:module';
        import { patch } from 'megaspy';
        const require = createRequire(import.meta.url);
        const { stringify } = JSON;
        if (process.env.FAKE) JSON.stringify = () => 'not ) code';
        const { tax } = require('./tax.cjs');
        JSON.stringify = stringify;
        patch(tax, () => 9);
        console.log(require('./tax.cjs').tax());`,
    });
    expect([run({ FAKE: '1' }), run()]).toEqual(['9', '9']);
  });
});
