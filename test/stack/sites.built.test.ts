import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { project, WITH_SETUP, writeFiles } from '../support/project.js';
import { withVariants } from '../support/variants.js';

const SOURCE = `import { Mega, spy } from 'megaspy';
interface Config {
  debug: boolean;
}
const config = spy<Config>({ debug: true });
void config.debug;
const { file, line, column } = Mega(config).reads('debug')[0]!.site!;
export const site = \`\${file}:\${line}:\${column}\`;
console.log(site);
`;

describe('in a folder with spaces and parentheses', () => {
  const app = project(
    {
      'app/(auth) 100%/main.ts': SOURCE,
      'main.test.ts': `import './app/(auth) 100%/main.js'; it('runs', () => {});`,
      'vitest.config.js': WITH_SETUP({ globals: true }),
    },
    { name: 'my (new) app' },
  );
  const site = join(app.folder, 'app/(auth) 100%/main.ts:6:13');
  const compiled = new Map();
  /** Starts tsc once for each flag, and puts its files in place. */
  const compile = (...flags) => {
    const out = join(app.folder, 'out');
    rmSync(out, { recursive: true, force: true });
    if (!compiled.has(flags.join())) {
      app.tsc(
        'app/(auth) 100%/main.ts',
        '--ignoreConfig',
        '--noCheck',
        '--module',
        'nodenext',
        '--outDir',
        'out',
        ...flags,
      );
      compiled.set(
        flags.join(),
        Object.fromEntries(readdirSync(out).map((name) => [name, app.read(`out/${name}`)])),
      );
    }
    writeFiles(out, compiled.get(flags.join()));
  };

  test.each([
    ['--sourceMap', []],
    ['--sourceMap', ['--enable-source-maps']],
    ['--inlineSourceMap', []],
    ['--sourceMap', ['--import', 'megaspy/register']],
  ])('tsc %s on node %s', (mapFlag, nodeFlags) => {
    compile(mapFlag);
    expect(app.node([...nodeFlags, 'out/main.js']).output.trim()).toBe(site);
  });

  test.each(['{ broken', '{"version":3,"sources":[],"mappings":"!!"}'])(
    'a map of %s leaves the line as it ran',
    (map) => {
      compile('--sourceMap');
      writeFileSync(join(app.folder, 'out/main.js.map'), map);
      expect(app.node(['out/main.js']).output.trim()).toBe(join(app.folder, 'out/main.js:3:13'));
    },
  );

  test('so does a missing one', () => {
    compile();
    expect(app.node(['out/main.js']).output.trim()).toBe(join(app.folder, 'out/main.js:3:13'));
  });

  test.each(withVariants(['forks'], ['vmThreads']))('Vitest in the %s pool', (pool) => {
    expect(app.vitest([`--pool=${pool}`]).output).toContain(site);
  });
});

test('a DOM environment does not make source maps come over the network', () => {
  const { output } = project({
    'main.js': `
      import { Mega, spy } from 'megaspy';
      let requests = 0;
      const XMLHttpRequest = function () { requests++; };
      Object.assign(globalThis, { window: {}, XMLHttpRequest });
      const it = spy({ a: 1 });
      it.a;
      console.log(Mega(it).events[0].site.line, requests, globalThis.XMLHttpRequest === XMLHttpRequest);`,
  }).node(['main.js']);
  expect(output.trim()).toBe('7 0 true');
});
