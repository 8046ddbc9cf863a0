import { join } from 'node:path';
import megaspy from 'megaspy/plugin';
import { build } from 'vite';
import { describe, expect, test } from 'vitest';
import { project, WITH_PLUGIN } from '../support/project.js';
import { VARIANTS, withVariants } from '../support/variants.js';

describe('patching by reference', () => {
  const app = project(
    { 'vitest.config.js': WITH_PLUGIN({}, `{ exclude: ['**/excluded.ts'] }`) },
    { copy: { 'test/patch/reference': '.' } },
  );

  // Vitest itself loses a `vi.mock` where files share a worker's modules, so that file runs alone.
  test.each(
    withVariants(
      [['--no-isolate', '--maxWorkers=1', '--exclude=vi-mock*']],
      [
        ['--pool=forks'],
        ['--pool=threads'],
        ['--pool=vmThreads', '--exclude=vi-mock*'],
        ['--pool=vmThreads', 'vi-mock'],
      ],
    ),
  )('works with %s %s', (...flags) => {
    const { failed, passed, status } = app.vitest(flags);
    expect([failed, status, passed > 0]).toEqual([[], 0, true]);
  });

  test.each(withVariants([], ['1/2', '2/2']))('works in shard %s', (shard) => {
    const { passed, status } = app.vitest([`--shard=${shard}`]);
    expect([status, passed > 0]).toEqual([0, true]);
  });
});

describe('the transform is invisible', () => {
  const LIB = `import { sep } from 'node:path';
import { half } from './half.js';
export const LIMIT = 3;

export function pick(n: number): string {
  if (half(n) > LIMIT) {
    return sep;
  }
  return n ? 'small' : 'none';
}

export function fail(): never {
  throw new Error(String(half(LIMIT)));
}

export default (): number => half(2);
export const load = () => import('node:path');
export const twice = half(4);
export const size = sep.length;
`;
  const files = {
    'half.ts': `export const half = (n: number) => n / 2;\n`,
    'lib.ts': LIB,
    'plain.js': `import { half } from './half.js';\nexport function failToo() {\n  throw new Error(half(1));\n}\n`,
    'lib.test.ts': `import { expect, test } from 'vitest';
import { fail, pick } from './lib.js';
import { failToo } from './plain.js';
test('picks', () => {
  expect(pick(1)).toMatchInlineSnapshot();
});
test('fails', () => fail());
test('fails too', () => failToo());
`,
  };

  test.each(withVariants(['istanbul'], ['v8']))(
    'to stacks, inline snapshots and %s coverage',
    (provider) => {
      const coverage = { enabled: true, provider, reporter: ['json'], reportOnFailure: true };
      const [off, on] = [
        `export default ${JSON.stringify({ test: { coverage } })}`,
        WITH_PLUGIN({ coverage }),
      ].map((config) => {
        const app = project({ ...files, 'vitest.config.js': config });
        const { tests } = app.vitest(['--update']);
        // Without the plugin, Istanbul itself misplaces this one.
        if (config.includes('megaspy'))
          expect(tests['fails too'].messages[0]).toContain('plain.js:3:');
        const covered = JSON.parse(app.read('coverage/coverage-final.json'));
        return {
          stack: tests.fails.messages[0].match(/lib(\.test)?\.ts:\d+:\d+/g),
          test: app.read('lib.test.ts'),
          coverage: Object.values(covered).map(({ statementMap, s, f, b }: any) => [
            Object.values(statementMap).map((each: any) => each.start.line),
            s,
            f,
            b,
          ]),
        };
      });
      expect(off.stack).toEqual(['lib.ts:13:9', 'lib.test.ts:7:21']);
      expect(off.test).toContain('`"small"`');
      expect(on).toEqual(off);
    },
  );

  test.runIf(VARIANTS)("to the statements that Istanbul counts in Vue's templates", () => {
    const coverage = { enabled: true, provider: 'istanbul', reporter: ['json'] };
    const [off, on] = ['', 'megaspy()'].map((plugin) => {
      const app = project({
        'vitest.config.js': `import vue from '@vitejs/plugin-vue'; import megaspy from 'megaspy/plugin';
          export default { plugins: [vue(), ${plugin}], test: ${JSON.stringify({ coverage })} };`,
        'tax.ts': 'export const tax = (n: number) => n / 10;',
        'Price.vue': `<script setup lang="ts">
import { tax } from './tax';
const p = defineProps<{ n: number }>();
</script>
<template><b v-if="p.n">{{ tax(p.n) }}</b><i v-else>none</i></template>`,
        'price.test.ts': `import { expect, test } from 'vitest';
          import { h } from 'vue';
          import { renderToString } from 'vue/server-renderer';
          import Price from './Price.vue';
          test('price', async () => expect(await renderToString(h(Price, { n: 50 }))).toBe('<b>5</b>'));`,
      });
      expect(app.vitest().passed).toBe(1);
      const covered = JSON.parse(app.read('coverage/coverage-final.json'));
      return Object.values(covered).map(({ statementMap, s }: any) => [statementMap, s]);
    });
    expect(off).toHaveLength(2);
    expect(on).toEqual(off);
  });

  test('to files as people save them', () => {
    const source = (name) =>
      `export const ${name} = 1;\nexport const read = () => [${name}, new Error().stack];\n`;
    const variants = {
      'bom.ts': `\uFEFF${source('N')}`,
      'bom.js': `\uFEFF${source('N')}`,
      'crlf.js': source('N').replaceAll('\n', '\r\n'),
      'shebang.js': `#!/usr/bin/env node\n${source('N')}`,
      'größe 日本.js': `${source('größe')}export { größe as N }; // 😀`,
      'view.tsx': `/** @jsxRuntime classic @jsx h */ ${source('N')}const h = () => 0; export const view = <b>{N}</b>;`,
    };
    const tests = Object.keys(variants).map(
      (file, i) => `
        import * as m${i} from './${file}';
        test('${file}', () => {
          patch(m${i}.N, 2);
          expect(m${i}.read()).toEqual([2, expect.stringContaining('${file}:${file.startsWith('she') ? 3 : 2}:')]);
        });`,
    );
    const { failed, passed } = project({
      ...variants,
      'vitest.config.js': WITH_PLUGIN({ globals: true }),
      'a.test.js': `import { patch } from 'megaspy';${tests.join('')}`,
    }).vitest();
    expect([failed, passed]).toEqual([[], 6]);
  });

  test('to a file that cannot be parsed, and to the name of what is not a function', () => {
    const { output } = project({
      'vitest.config.js': WITH_PLUGIN({ globals: true }),
      'broken.test.js': `const a = ;`,
      'lib.js': `export let missing, config = {};`,
      'call.test.js': `import { config, missing } from './lib.js';
 test('calls', () => missing());
 test('member', () => config.nope());`,
    }).vitest();
    expect(output).toMatch(/broken.test.js.*(Parse|parse|Unexpected)/s);
    expect(output).toMatch(/missing\)? is not a function/);
    expect(output).toContain('config.nope is not a function');
    expect(output).not.toContain('megaspy$');
  });
});

test('include narrows what can be patched, but never leaves out the tests', () => {
  const { failed, passed } = project({
    'vitest.config.js': WITH_PLUGIN({ globals: true }, `{ include: 'src/**' }`),
    'src/in.js': `export const A = 1;`,
    'out.js': `export const B = 1;`,
    'a.test.js': `
      import { patch } from 'megaspy';
      import { A } from './src/in.js';
      import { B } from './out.js';
      test('patches', () => {
        patch(A, 2);
        expect(A).toBe(2);
        expect(() => patch(B, 2)).toThrow('include and exclude');
      });`,
  }).vitest();
  expect([failed, passed]).toEqual([[], 1]);
  expect(() => megaspy({ include: 1 as any })).toThrow(/include must be a glob/);
});

if (VARIANTS) {
  test('a function is found in a table of a million entries, also after the table grows', () => {
    const { failed, passed } = project({
      'vitest.config.js': WITH_PLUGIN({ globals: true, testTimeout: 60_000 }),
      'a.test.js': `
      import { patch } from 'megaspy';
      const load = () => 'real';
      const state = { rows: Array.from({ length: 1e6 }, (_, id) => ({ id })), hooks: {} };
      state.rows[900_000].load = load;
      let chain = { load };
      const end = Object.freeze({ get: ((last) => () => last)(chain) });
      for (let i = 0; i < 100_000; i++) chain = { chain };
      test.each([1, 2, 3])('round %i', (n) => {
        state.hooks[n] = load;
        if (n === 3) state.rows.push({ load });
        patch(load, n);
        const last = n === 3 ? state.rows.at(-1) : state.rows[900_000];
        expect([state.rows[900_000].load(), state.hooks[n](), last.load(), end.get().load()]).toEqual([n, n, n, n]);
      });`,
    }).vitest();
    expect([failed, passed]).toEqual([[], 3]);
  });
}

test('a production build is left alone, even from inside a test', async () => {
  const { folder } = project({ 'main.js': 'export const a = Math.random();' });
  const lib = { entry: join(folder, 'main.js'), formats: ['es' as const], fileName: 'out' };
  const built = await build({
    root: folder,
    configFile: false,
    logLevel: 'silent',
    plugins: [megaspy()],
    build: { write: false, lib },
  });
  expect(built[0].output[0].code).toMatch(/Math.random/);
  expect(built[0].output[0].code).not.toContain('megaspy');
});
