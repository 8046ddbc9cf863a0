import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { projectCache } from '../../../src/runners/node/cache.js';

let project: string, folder: string, answers: number;

beforeEach(() => {
  project = fs.mkdtempSync(join(tmpdir(), 'megaspy cache-'));
  folder = join(project, 'node_modules/.cache/megaspy');
  answers = 0;
});
afterEach(() => fs.rmSync(project, { recursive: true }));

const urlOf = (file: string) => pathToFileURL(join(project, file)).href;

/** As a new process would. Each answer that is worked out has the next number. */
function ask({ own = 'node_modules/megaspy/dist/', program = 'one', ...question } = {} as any) {
  const usual = { topic: 'code', url: urlOf('a.js'), given: 'é\ud800', answer: () => ++answers };
  return projectCache(join(project, own), Buffer.from(program))({ ...usual, ...question });
}

test('an answer is kept for each file and topic', () => {
  const all = () => [ask(), ask({ url: urlOf('b.js') }), ask({ topic: 'kind' })];
  expect([...all(), ...all()]).toEqual([1, 2, 3, 1, 2, 3]);
});

test.each([{ given: 'é\ud801' }, { program: 'two' }])('%j replaces the entry', (change) => {
  expect([ask(), ask(change), ask(change), ask()]).toEqual([1, 2, 2, 3]);
  expect(fs.readdirSync(folder)).toHaveLength(1);
});

test("pnpm's layout has the folder in the same place", () => {
  const own = 'node_modules/.pnpm/megaspy@1/node_modules/megaspy/dist/';
  expect([ask({ own }), ask()]).toEqual([1, 1]);
});

test.each([
  ['a linked megaspy', () => ({ own: 'megaspy/dist/' })],
  ['a file outside the project', () => ({ url: urlOf('../a.js') })],
  ['a URL with a query', () => ({ url: `${urlOf('a.js')}?1` })],
  ['an answer that may change', () => ({ isLasting: () => false })],
])('nothing is written for %s', (_, question) => {
  expect([ask(question()), ask(question()), fs.readdirSync(project)]).toEqual([1, 2, []]);
});

test.each([
  ['empty', () => ''],
  ['cut short', (entry) => entry.slice(0, -3)],
  ['altered', (entry) => entry.replace('"fresh":1', '"fresh":7')],
])('an entry that is %s is made anew', (_, damage) => {
  ask();
  const file = join(folder, fs.readdirSync(folder)[0]);
  fs.writeFileSync(file, damage(fs.readFileSync(file, 'utf8')));
  expect([ask(), ask()]).toEqual([2, 2]);
});

test('a folder that cannot be made is done without', () => {
  fs.writeFileSync(join(project, 'node_modules'), '');
  expect([ask(), ask()]).toEqual([1, 2]);
});

test('an entry that cannot be replaced leaves no draft', () => {
  ask();
  const [name] = fs.readdirSync(folder);
  fs.rmSync(join(folder, name));
  fs.mkdirSync(join(folder, name));
  expect([ask(), ask(), fs.readdirSync(folder)]).toEqual([2, 3, [name]]);
});
