import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as megaspy from 'megaspy';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { anchorOf } from '../scripts/reference/anchor.js';
import { filled, PAGE } from '../scripts/reference/page.js';
import { IS_COPY, linkCommand } from './support/examples.js';
import { project, ROOT, run } from './support/project.js';
import { VARIANTS } from './support/variants.js';

const BLOCK = /^```(\w+)\n(.*?)^```/gms;
const page = readFileSync(PAGE, 'utf8');
const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

const fileNameOf = (code) => /^\/\/ ([\w./-]+\.c?[jt]s)\n/.exec(code)?.[1];

/** Each entry of the page. Its `files` are all that the page has shown up to its end. */
const entries = [];
let shown = {};
for (const section of page.split(/^(?=#+ )/m)) {
  const blocks = [...section.matchAll(BLOCK)].map(([, language, code]) => ({ language, code }));
  for (const { code } of blocks)
    if (fileNameOf(code)) shown = { ...shown, [fileNameOf(code)]: code };
  const [, heading, body] = /^### (.*?)\n(.*)/s.exec(section) ?? [];
  if (!heading) continue;
  const examples = blocks.slice(1).filter(({ code }) => !fileNameOf(code));
  const codeIn = (wanted) => examples.filter((it) => it.language === wanted).map((it) => it.code);
  entries.push({
    heading,
    name: /`(.*)`/.exec(heading)[1],
    signature: blocks[0]?.code,
    text: body.replace(BLOCK, '').replace(/<!--.*?-->/gs, ''),
    snippets: codeIn('ts'),
    commands: codeIn('console'),
    files: shown,
  });
}
const names = entries.map(({ name }) => name);
const lacking = (wanted) => wanted.filter((name) => !names.includes(name));

test.skipIf(IS_COPY)('the reference is up to date: if not, run `npm run reference`', () => {
  expect(page).toBe(filled(page));
});

test('each entry has an anchor of its own, a signature, a sentence and an example that asserts', () => {
  const anchors = page.match(/(?<=^#+ ).*/gm).map(anchorOf);
  expect(anchors.filter((anchor, index) => anchors.indexOf(anchor) !== index)).toEqual([]);
  const asserts = (code) => /\bexpect(TypeOf)?[(<]|\.verify\(/.test(code);
  const isWhole = ({ signature, text, snippets, commands }) =>
    signature &&
    /\w \S+ .*\./s.test(text) &&
    snippets.length + commands.length > 0 &&
    snippets.every(asserts) &&
    commands.every((block) => block.trim().includes('\n'));
  expect(entries.filter((entry) => !isWhole(entry)).map(({ name }) => name)).toEqual([]);
});

describe('the reference has an entry for', () => {
  test('every entry point', () => {
    const paths = Object.keys(manifest.exports).filter((path) => /^\.\/\w+$/.test(path));
    expect(lacking(paths.map((path) => `megaspy${path.slice(1)}`))).toEqual([]);
  });

  test('every export, and every member of an exported type', () => {
    const roots = ['index', 'runners/plugin', 'runners/jest'].map((name) =>
      join(ROOT, `dist/${name}.d.ts`),
    );
    const program = ts.createProgram(roots, { module: ts.ModuleKind.NodeNext, types: [] });
    const checker = program.getTypeChecker();
    const exported = roots.flatMap((root) =>
      checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(root))),
    );
    const nameOf = ({ name, declarations }) =>
      name === 'default' ? declarations[0].name.text : name;
    expect(exported.map(nameOf)).toEqual(expect.arrayContaining(Object.keys(megaspy)));
    expect(lacking(exported.map(nameOf))).toEqual([]);

    const lastParts = names.map((name) => name.split('.').at(-1));
    const missing = exported.flatMap((symbol) => {
      const { signature } = entries.find(({ name }) => name === nameOf(symbol));
      return checker
        .getPropertiesOfType(checker.getDeclaredTypeOfSymbol(symbol))
        .filter(({ declarations }) => declarations[0].getSourceFile().fileName.includes('/dist/'))
        .map(({ name }) => name)
        .filter((name) => /^[a-z]/.test(name))
        .filter((name) => !lastParts.includes(name) && !signature.includes(name));
    });
    expect(missing).toEqual([]);

    // Editors show a repeated stub method with the comment that it inherits.
    const mega = checker.getDeclaredTypeOfSymbol(exported.find((it) => it.name === 'MegaFunction'));
    const bare = mega.getProperties().filter((it) => !it.getDocumentationComment(checker).length);
    expect(bare.map(({ name }) => name)).toEqual([]);
  });

  test('every method that exists at run time', () => {
    const onExports = Object.entries(megaspy).flatMap(([name, value]) =>
      Object.keys(value).map((key) => `${name}.${key}`),
    );
    const onMega = [];
    let holder = megaspy.Mega(megaspy.mock.fn());
    for (; holder !== Object.prototype; holder = Object.getPrototypeOf(holder))
      onMega.push(...Object.getOwnPropertyNames(holder));
    expect(onMega).toContain('calledWith');
    expect(lacking([...onExports, ...onMega])).toEqual(['constructor', 'stub', 'constructor']);
  });

  test('every environment variable', () => {
    const switches = readFileSync(join(ROOT, 'src/config/switches.ts'), 'utf8');
    expect(lacking(switches.match(/MEGASPY_\w+/g))).toEqual([]);
  });

  test('every command and flag', () => {
    const help = run(process.execPath, ['dist/why/megaspy.js', '--help'], ROOT).output;
    const words = help.match(/(?<=^ +(-\w, )?)--\w+|^megaspy \w+/gm);
    expect(words).toEqual(expect.arrayContaining(['--shuffle', 'megaspy replay']));
    expect(lacking(words)).toEqual([]);
  });
});

if (VARIANTS) {
  test('the short examples pass, and their types are right', () => {
    const IMPORT = /^import .*\n/gm;
    const snippets = entries.flatMap(({ name, snippets }) => snippets.map((code) => [name, code]));
    const index = readFileSync(join(ROOT, 'dist/index.d.ts'), 'utf8');
    const imports = [...index.matchAll(/^export ((type )?\{.*?\})/gms)].map(
      ([, list]) => `import ${list} from 'megaspy';\n`,
    );
    const own = new Set(snippets.flatMap(([, code]) => code.match(IMPORT) ?? []));
    const source = [
      "import { expect, expectTypeOf, test } from 'vitest';\n",
      ...imports,
      ...own,
      ...snippets.map(
        ([name, code]) => `test('${name}', async () => {\n${code.replace(IMPORT, '')}});\n`,
      ),
    ].join('');
    const app = project({ ...shown, 'examples.test.ts': source });
    const { failed, passed, output } = app.vitest(['examples.test.ts']);
    expect.soft([failed, passed], output).toEqual([[], snippets.length]);

    const typed = ['examples.test.ts', ...Object.keys(shown).filter((name) => /\.ts$/.test(name))];
    const flags = '--ignoreConfig --noEmit --strict --skipLibCheck --allowJs --module nodenext';
    expect(app.tsc(...flags.split(' '), '--types', 'node', ...typed).output).toBe('');
  });

  const commands = entries.flatMap(({ name, commands, files }) =>
    commands.map((block) => [name, block, files]),
  );
  test.each(commands)('the command of %s prints what is shown', (_name, block, files) => {
    const [command, ...lines] = block.trim().slice('$ '.length).split('\n');
    const { folder } = project({
      ...files,
      'package.json': JSON.stringify({
        type: 'module',
        scripts: { test: 'node --test test/*.js' },
      }),
      'tsconfig.json': '{ "compilerOptions": { "module": "nodenext", "types": [] } }',
    });
    linkCommand(folder);
    // A missing command must fail, and not be fetched.
    const env = { npm_config_offline: 'true', npm_config_yes: 'false' };
    // Mocha looks for it from its own folder, and the checkout's is not beside the copy.
    const line = command.replace('megaspy/mocha', './node_modules/megaspy/dist/runners/mocha.js');
    const { output } = run('sh', ['-c', line], folder, env);
    const squeezed = (text) => text.replace(/ +/g, ' ');
    for (const part of lines.flatMap((line) => line.split(' … ')))
      expect(squeezed(output)).toContain(squeezed(part));
  });
}
