import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { withSteps } from '../../../src/why/instrument/instrument.js';
import { FILE, folder } from '../probe/counted.js';

const SOURCE = join(folder, 'source.ts');
const CODE = 'a(); b();\nadded();';
/** `a` is from line 3 and `b` from line 5. */
const mapTo = (...sources: string[]) => ({ version: 3, sources, names: [], mappings: 'AAEA,KAEA' });

function origins(code: string, map?: unknown, written = code): string[] {
  writeFileSync(SOURCE, '');
  writeFileSync(FILE, written);
  return Object.values(withSteps(code, FILE, map, {})!.sites)
    .filter(({ kind }) => kind === 'statement')
    .map(({ file, line }) => `${file.slice(folder.length + 1)}:${line}`);
}

it('follows a map that is given, inline or beside the file, and leaves out what the compiler added', () => {
  const map = JSON.stringify(mapTo('source.ts'));
  writeFileSync(`${FILE}.map`, map);
  const expected = ['source.ts:3', 'source.ts:5'];
  expect(origins(CODE, map)).toEqual(expected);
  expect(origins(CODE, mapTo(pathToFileURL(SOURCE).href))).toEqual(expected);
  for (const url of ['code.js.map', `data:application/json;base64,${btoa(map)}`])
    expect(origins(`${CODE}\n//# source${'MappingURL'}=${url}\r\n`)).toEqual(expected);
});

it("leaves a compiler's own helpers as they are", () => {
  const helper = 'async function* h(a) { try { await a; yield } finally { a() } }';
  expect(withSteps(`a();\n${helper}\n`, FILE, mapTo('source.ts'), {})!.code).toContain(helper);
});

it('takes the file itself for an only source that is not there', () => {
  expect(origins(CODE, mapTo('gone.ts'))).toEqual(['code.js:3', 'code.js:5']);
});

it('counts nothing that was bundled from a package', () => {
  expect(origins(CODE, mapTo('node_modules/a/index.js'))).toEqual([]);
});

it.each(['missing.map', '.', 'data:application/json;base64,e3'])(
  'does without the map %s',
  (url) => {
    expect(origins(`a();\n//# source${'MappingURL'}=${url}`)).toEqual(['code.js:1']);
  },
);

it('names no line of code that was compiled with no map', () => {
  expect(origins('a();\n\n\n\nb();', undefined, 'a(); b();')).toEqual([]);
  expect(origins('a();', undefined, 'type A = 1;\na();')).toEqual([]);
});
