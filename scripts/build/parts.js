// Sets aside the code that many test files never run, so that `host/node-parts.ts` can compile it late.
// The source knows nothing of this: an import from another part becomes a read of `$parts.<part>`.
import { readFileSync } from 'node:fs';
import { posix, relative, resolve } from 'node:path';
import { parse } from 'acorn';
import { build, transform } from 'esbuild';
import MagicString from 'magic-string';

/** What matches none of these is the core. Its top level cannot use a part. */
const PARTS = {
  printing: /^src\/(print\/|check\/messages|match\/difference)/,
  parsers: /^src\/syntax\/(?!parser)/,
  changes: /^src\/(changes\/(advice|diff|found|ledger|values)|check\/changes)/,
  matching: /^src\/(match\/|check\/(leftovers|runner-mock))/,
  deep: /^src\/doubles\/spy\/(?!create|spy-double|other-spies)/,
  mocks: /^src\/doubles\/mock\//,
  patches: /^src\/patch\/(?!registry\/|places\/other-fakes|modules\/(module-registry|written))/,
  traces: /^src\/trace\//,
  switches: /^src\/switches\//,
};

const partOf = (file) => Object.keys(PARTS).find((name) => PARTS[name].test(file)) ?? 'core';

/** By part, file and exported name: the key under which the other parts find it. */
const lent = new Map(['core', ...Object.keys(PARTS)].map((part) => [part, new Map()]));

/** By part, the keys that it takes from the core as it starts. */
const borrowed = new Map(Object.keys(PARTS).map((part) => [part, new Set()]));

function keyFor(file, name) {
  const keys = lent.get(partOf(file));
  const id = `${file} ${name}`;
  const isTaken = [...keys.values()].includes(name);
  if (!keys.has(id)) keys.set(id, isTaken ? `${name}$${keys.size}` : name);
  return keys.get(id);
}

/** Gives nothing for a file that imports only from its own part. */
async function linked(file) {
  const { code } = await transform(readFileSync(file, 'utf8'), { loader: 'ts' });
  const edits = new MagicString(code);
  const define = {};
  for (const node of parse(code, { ecmaVersion: 'latest', sourceType: 'module' }).body) {
    if (node.type !== 'ImportDeclaration') continue;
    const from = posix.join(file, '..', node.source.value).replace(/js$/, 'ts');
    const part = partOf(from);
    if (part === partOf(file)) continue;
    for (const { imported, local } of node.specifiers) {
      if (!imported) throw new Error(`${file} must import from ${from} by name.`);
      const key = keyFor(from, imported.name);
      // No name in the source starts with `$`, so nothing can hide `$parts`.
      if (part === 'core' && key === local.name) borrowed.get(partOf(file)).add(key);
      else define[local.name] = `$parts.${part}.${key}`;
    }
    edits.remove(node.start, node.end);
  }
  if (!edits.hasChanged()) return undefined;
  // A part is the body of a function that is given `$parts`.
  const head = partOf(file) === 'core' ? `import { parts as $parts } from ${PARTS_MODULE};` : '';
  return head + (await transform(edits.toString(), { define })).code;
}

const PARTS_MODULE = JSON.stringify(resolve('src/host/node-parts.ts'));

/** The imports of all that a part lends, and an object of it. */
function tableOf(part) {
  const keys = lent.get(part);
  const imports = [...keys].map(([id, key]) => {
    const [file, name] = id.split(' ');
    return `import { ${name} as ${key} } from ${JSON.stringify(resolve(file))};`;
  });
  return `${imports.join('\n')}\nconst table = { ${[...keys.values()].join()} };`;
}

/** Gives the plugin for the core's bundle, and the text of each part. */
export async function splitParts(options) {
  const graph = { ...options, entryPoints: ['src/index.ts'], write: false, metafile: true };
  const sources = new Map();
  for (const file of Object.keys((await build({ ...graph, format: 'esm' })).metafile.inputs).sort())
    sources.set(file, await linked(file));
  sources.set(
    'src/index.ts',
    `${readFileSync('src/index.ts', 'utf8')}
    import { linkParts } from ${PARTS_MODULE};
    ${tableOf('core')}
    linkParts(table, ${JSON.stringify(Object.keys(PARTS))}, quietly);`,
  );
  const plugin = {
    name: 'parts',
    setup: ({ onLoad }) =>
      onLoad({ filter: /\.ts$/ }, ({ path }) => {
        const contents = sources.get(relative('.', path).replaceAll('\\', '/'));
        return contents && { contents, loader: 'ts' };
      }),
  };
  const texts = {};
  for (const part of Object.keys(PARTS)) {
    const { outputFiles } = await build({
      ...options,
      stdin: { contents: `${tableOf(part)}\nlent = table;`, resolveDir: '.' },
      format: 'esm',
      write: false,
      plugins: [plugin],
    });
    texts[part] =
      `'use strict';const{${[...borrowed.get(part)].join()}}=$parts.core;let lent;\n${outputFiles[0].text}return lent;\n`;
  }
  return { plugin, texts };
}
