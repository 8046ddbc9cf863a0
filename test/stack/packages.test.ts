import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { capture } from '../../src/stack/capture.js';
import { innermostOf, siteOf, viaOf } from '../../src/stack/packages.js';

const folder = realpathSync(mkdtempSync(join(tmpdir(), 'megaspy-')));
afterAll(() => rmSync(folder, { recursive: true }));

/** A stack that leads through an installed script, whose map says that it was made from `source`. */
function stackThrough(script: string, source: string) {
  const file = join(folder, 'node_modules', script);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, 'module.exports = (run) => run();\n//# sourceMappingURL=index.js.map');
  const map = { version: 3, sources: [source], names: [], mappings: 'AAAA' };
  writeFileSync(`${file}.map`, JSON.stringify(map));
  const touch = () => capture(5, touch);
  return createRequire(import.meta.url)(file)(touch);
}

test.each([
  ['out of node_modules', 'a', '../../../src/index.ts', 'a/dist/index.js'],
  ['to beside the package', 'b', '../../src/index.ts', 'b/dist/index.js'],
  ['to its own source', 'd', '../src/index.ts', 'd/src/index.ts'],
])("a package whose map leads %s is no code of the user's", (_, name, source, innermost) => {
  const stack = stackThrough(`${name}/dist/index.js`, source);
  expect([siteOf(stack).file, viaOf(stack)]).toEqual([import.meta.filename, name]);
  expect(innermostOf(stack).file).toBe(join(folder, 'node_modules', innermost));
});
