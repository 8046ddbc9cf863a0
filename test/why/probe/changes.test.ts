import { expect, it, vi } from 'vitest';
import { watch } from '../../../src/why/probe/changes.js';
import type { Change } from '../../../src/why/protocol/events.js';
import { Trial } from './counted.js';

vi.hoisted(() => {
  const state = (globalThis as any)[Symbol.for('megaspy.state.v4')];
  (state?.startingEnv ?? process.env).WHY_TOKEN = 'hunter2-secret';
});

/** What the last line has left changed. `written` is that line before it was compiled. */
function changes(before: string, line: string, written = line): string[] {
  const code = `${before}\n${line} // here`;
  const source = { written: `${written === line ? before : 'import config from "c"'}\n${written}` };
  const names = () => ({ process: { env: { WHY_TOKEN: 'hunter2-secret' } }, real: process });
  const first = new Trial(code, { trace: 'steps' }, source);
  first.load(names());
  let since = (): Change[] => [];
  const experiment = { watch: first.marked() };
  const trial = new Trial(code, experiment, { ...source, watch: (all) => (since = watch(all)) });
  trial.load(names());
  const found = since().map(({ path, before, after }) => `${path}: ${before} → ${after}`);
  expect(trial.log).toEqual(first.log);
  return found;
}

it.each([
  ['let a = 1', 'a++', ['a: 1 → 2']],
  ['const a = { b: { c: 1 } }', 'a.b.c = 2', ['a.b.c: 1 → 2']],
  ['const a = { b: 1 }', 'delete a?.b', ['a.b: 1 → undefined']],
  ['const a = {}; let k = "x"', 'a[k] = k = "y"', ["a.x: undefined → 'y'", "k: 'x' → 'y'"]],
  ['const a = {}', 'a["x" + 1] = !0', ['a.x1: undefined → true']],
  ['const a = {}, k = Symbol("k")', 'a[k] = 1', ['a[Symbol(k)]: undefined → 1']],
  ['const a = []', 'a.push({ b: 1 })', ['a[0]: undefined → { b: 1 }']],
  ['const a = new Map()', 'a.set("k", 1)', ["a.get('k'): undefined → 1"]],
  ['const a = { b: 1 }', 'Object.assign(a, { b: 2 })', ['a.b: 1 → 2']],
  ['const a = []; class B { constructor(l) { l.push(1) } }', 'new B(a)', ['a[0]: undefined → 1']],
  [
    'let a, b, c',
    '[a = 0, , { b }, ...c] = [1, 0, { b: 2 }]',
    ['a: undefined → 1', 'b: undefined → 2', 'c: undefined → []'],
  ],
  ['const a = { b: 1 }', 'const c = String(a, () => a.b++, class {})', []],
  ['const a = { f() {} }', 'a.f = () => 1', ['a.f: [Function f] → [Function fn]']],
  ['let f = () => 1', 'f = () => 2', ['f: [Function f] → another [Function f]']],
  [
    'const a = { f() {} }, b = { f() {} }; b.f.isSinonProxy = true',
    'a.f = b.f',
    ['a.f: [Function f] → a mock of [Function f]'],
  ],
  ['const a = Array(9000).fill(0)', 'a.push(1)', []],
  ['let a = { b: 1 }', 'a.b = 2, a = { get b() { log(1) } }', ['a.b: 1 → [Getter]']],
])('%s; %s', (before, line, expected) => {
  expect(changes(before, line)).toEqual(expected);
});

it('reads private fields', () => {
  expect(changes('new (class { #a = []; constructor() {', 'this.#a.push(1) }})')).toEqual([
    'this.#a[0]: undefined → 1',
  ]);
});

it('runs no getter of the program, and shows what lies behind it', () => {
  const type = 'class A { #b = []; get b() { log(1); return this.#b } }';
  expect(changes(`${type} const a = new A()`, 'a.b.push(1)')).toEqual(['a.#b[0]: undefined → 1']);
  expect(
    changes('new (class { get #a() { return log([]) } constructor() {', 'this.#a.push(1) }})'),
  ).toEqual([]);
  expect(changes('const a = {}, k = { toString: () => log("k") }', 'a[k] = 1')).toEqual([
    'a.k: undefined → 1',
  ]);
});

it("reads through the platform's getters", () => {
  expect(changes('const a = new URL("http://a.test")', 'a.hash = "b"')).toEqual([
    "a.hash: '' → '#b'",
  ]);
  const line = 'globalThis.process.env.WHY_MODE = "b"';
  expect(changes('real.env.WHY_MODE = "a"', line)).toEqual([
    "globalThis.process.env.WHY_MODE: 'a' → 'b'",
  ]);
  delete process.env.WHY_MODE;
});

it('masks secrets, in values and in keys', () => {
  expect(changes('', 'process.env.WHY_TOKEN = "x"').join()).toMatch(
    /: '\[secret WHY_TOKEN\]' → 'x'/,
  );
  expect(changes('const a = {}, k = process.env.WHY_TOKEN', 'a[k] = 1').join()).not.toContain(
    'hunter2',
  );
});

it.each([
  ['_settings.rules.push(1)', 'rules.push(1)', 'rules[0]'],
  ['(0, _settings.rules).push(1)', 'rules.push(1)', 'rules[0]'],
  ['_settings.default.push(1)', 'config.push(1)', 'config[0]'],
  ['_settings.default.push(1)', 'other.push(1)', 'default[0]'],
])('names the import in %s as %s does', (line, written, path) => {
  const module =
    'const l = [], _settings = { get rules() { return l }, get default() { return l } };';
  expect(changes(module, line, written)).toEqual([`${path}: undefined → 1`]);
});
