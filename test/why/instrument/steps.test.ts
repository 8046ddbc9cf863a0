import { createRequire } from 'node:module';
import { runInNewContext } from 'node:vm';
import { describe, expect, it } from 'vitest';
import { withSteps } from '../../../src/why/instrument/instrument.js';
import type { Experiment } from '../../../src/why/protocol/plan.js';
import { counted, FILE, Trial } from '../probe/counted.js';

/** Each logs what it sees, and may return a promise. */
const PROGRAMS: Record<string, string> = {
  'labels and loops': `
    a: for (let i = 0; i < 3; i++) b: for (const j of [0, 1, 2]) { if (j == 1) continue a; if (i == 2) break a; log([i, j]) }
    c: { log(1); if (log) break c; log(2) }
    let n = 0; do log(n); while (++n < 2) log('after')
    d: e: while (n < 5) if (n++ % 2) continue d; else log(n)
    for (var k in { p: 1 }) ; log(k)
    const fs = []; for (let i = 0; i < 2; i++) fs.push(() => i); log(fs.map((f) => f()))`,
  'switch and if': `
    for (const x of [1, 2, 3]) switch (x) { case 1: log('one'); default: log('any'); break; case x > 2 ? 3 : 0: let y = 3; log(y) }
    if (0) if (1) log('a'); else log('b')
    if (0) {} else if (0) ; else{log('c')}`,
  'try, catch and finally': `
    function f() { try { throw { a: 1 } } catch ({ a, b = log('default') }) { return a } finally { log('finally') } }
    function g() { try { return 1 } finally { return 2 } }
    function h(error) { try { null.x } catch { return error } }
    log([f(), g(), h(5)]); try {} catch {} finally {}`,
  'no semicolons': `
    let a = 1, b = 2
    a
    ++b
    const f = () => a
    log([f(), b])
    function g() { return
      5 }
    log(g()) // last`,
  directives: `
    function strict() { 'use strict'; log(1); return this }
    function alone() { 'use strict' }
    function bare() { "use strict"
      return typeof this }
    function sloppy() { log(1); 'use strict'; return typeof this }
    log([strict(), alone(), bare(), sloppy()])`,
  'strict file': `'use strict'
    try { undeclared = 1 } catch (error) { log(error.name) }`,
  'sloppy mode': `
    with ({ a: 1 }) log(a)
    function alias(x) { arguments[0] = 2; log(0); return x } log(alias(1))
    function early() { log(typeof inner); { function inner() {} } return typeof inner } log(early())
    if (true) function inIf() { log(3) } inIf()
    function evaluates() { eval('var z = 4'); return z } log(evaluates())`,
  'names declared twice': `
    function a() { log(typeof x); var x = 1; function x() {} return x }
    function b() { 'use strict'; function y() { log(1) } function y() { log(2) } y() }
    function c() { function z() { log(1) } { function z() { log(2) } } z() }
    function d(p) { function p() {} return typeof p }
    log([a(), b(), c(), d(1)])`,
  classes: `
    class A { #x = 1; static #n = 0; static { A.#n = 2; if (A.#n) log('static') }
      ['com' + 'puted'] = this.#x ? 'yes' : 'no'; empty; arrow = () => this.#x
      constructor(v = (() => 7)()) { this.v = v; log(new.target.name) }
      get x() { return this.#x } set x(v) { this.#x = v } has(o) { return #x in o ? 1 : 0 } }
    class B extends A { constructor() { const up = () => super(); log('before'); up() } get x() { return super.x + 1 } }
    class C extends A { constructor() { return { own: 1 } } }
    const b = new B(); log([b.x, b.v, b.computed, b.arrow(), b.has(b), new C()])`,
  'names and lengths': `
    const a = () => 1, b = function (x, y = 1) { log(x) }, c = (class {}), d = (async (...r) => r);
    let e; e ||= (p, q) => p; const { f = () => 0 } = {}; const o = { g() { log(1) }, ['h']: (z) => z };
    log([a, b, c, d, e, f, o.g, o.h].map((fn) => [fn.name, fn.length]))`,
  'arrow bodies': `
    const o = () => ({ a: 1 }), curry = (a) => (b) => a + b, seq = () => (log(0), 2), far = (x) =>
      // why
      x ? x && 1 : x ?? 2, pick = 1 ? (x) => x : (y) => y;
    log([o(), curry(1)(2), seq(), far(3), far(null), pick(4), \`\${(() => 5)()}\`])`,
  choices: `
    const o = { m() { log(1); return this === o } }; let u;
    log([u ?? 0 ?? 1, 0 || '' || 'c', 1 && 2 && 3, (u || o).m(), (u || o.m)(), u?.a ? 1 : u ? 2 : 3, typeof (u && 1)])
    u && log('never'); (function(){return(u)?1:log(2)})(); (function (a = u ? 1 : 2) { log(a) })()`,
  generators: `
    function* inner() { try { log(yield 1); log(yield) } finally { log('closed') } return 'r' }
    function* outer() { log(yield* inner()); try { yield yield 2, 3 } catch (e) { log(e) } yield
      4 }
    const g = outer(); log([g.next(), g.next('a'), g.next('b'), g.throw('thrown'), g.next(), g.next()])
    for (const x of inner()) break`,
  'order of promises': `
    async function a() { log(1); await null; log(3); return await (await (async () => () => 5)())() }
    const b = async () => await Promise.reject(6).catch(async (e) => await e) || 0
    async function c() { try { await Promise.reject(7) } catch (e) { log(e) } finally { await 0; log(8) } }
    let p = Promise.resolve(); for (let i = 0; i < 9; i++) p = p.then(() => log('tick'))
    return Promise.all([a().then(log), b().then(log), c().finally(() => log(9)), p])`,
  'async generators': `
    async function* g() { try { yield 1; yield await 2; yield* [3, 4] } finally { log('closed') } }
    return (async () => { l: for await (const x of g()) { log(x); if (x < 3) continue l; break } })()`,
  'line numbers': `
    const line = () => +/<anonymous>:(\\d+)/.exec(new Error().stack)[1];
    log(line()); log(\`a
    b\`); try { null
      .x } catch (error) { log(/<anonymous>:(\\d+)/.exec(error.stack)[1]) }`,
  'line ends of Windows': 'let a = 1\r\nif (a)\r\n  log(a) // one\r\nlog(2)\r\n',
  'a byte order mark': '\ufefflog(1)',
};

async function logOf(code: string, experiment: Experiment): Promise<unknown[]> {
  const trial = new Trial(code, experiment);
  await trial.load();
  expect(trial.steps().length).toBeGreaterThan(2);
  return trial.log;
}

describe('counted code behaves as it was written', () => {
  it.each(Object.entries(PROGRAMS))('%s', async (_, code) => {
    const expected: unknown[] = [];
    await new Function('log', code)((value: unknown) => (expected[expected.length] = value));
    expect(await logOf(code, { trace: 'steps' })).toEqual(expected);

    // Every statement is prepared to be left out, at an address that is never reached.
    const omit = Object.keys(counted(code).sites).map((site): [string, number][] => [[site, 9]]);
    expect(await logOf(code, { trace: 'choices', omit })).toEqual(expected);
    for (const watch of omit) counted(code, { trace: 'choices', omit, watch });
  });
});

describe('a module', () => {
  const MODULE = `#!/usr/bin/env node
import a from 'a'
export * from 'b'
export const b = await a() ?? 1, c = () => 2
export { a }
export function d() { using e = a(); return e }
export default class { async f() { await using g = a() } }`;

  it('has steps in what runs, and keeps its first line and the count of its lines', () => {
    const { code, sites } = counted(MODULE, { trace: 'choices' });
    const lines = Object.values(sites).flatMap(({ kind, line }) =>
      kind === 'statement' ? line : [],
    );
    expect(lines).toEqual([4, 4, 6, 6, 7, 7]);
    expect(code.split('\n')).toHaveLength(7);
    expect(code).toMatch(/^#!\/usr\/bin\/env node\n/);
  });

  it('is left alone where it does not parse, is counted already, or is empty', () => {
    expect(withSteps('let a: number', FILE, undefined, {})).toBeUndefined();
    expect(withSteps(counted('a()').code, FILE, undefined, {})).toBeUndefined();
    expect(counted('"use strict" // nothing').code).toBe('"use strict" // nothing');
  });

  it('shows Node the same exports of CommonJS', () => {
    const { parse } = createRequire(import.meta.url)('cjs-module-lexer');
    const { code } = counted(`var _a = require("./a");
Object.defineProperty(exports, "b", { enumerable: true, get: function () { return _a.b; } });
Object.defineProperty(exports, "c", { enumerable: true, get() { return c; } });
Object.keys(_a).forEach(function (key) {
  if (key === "default" || key === "__esModule") return;
  exports[key] = _a[key];
});`);
    expect(parse(code)).toEqual({ exports: ['b', 'c'], reexports: ['./a'] });
  });
});

it('lets the text of a function run where nothing counts', async () => {
  const code = `return async function (n) {
    class A { x = n ? 1 : 2 }
    for (const i of [1]) try { throw await i } catch (e) { n += e || 0 }
    return [n].map((x) => x + new A().x)[0] }`;
  const fn = new Trial(code, { trace: 'choices' }).load();
  expect(await runInNewContext(`(${String(fn)})(1)`)).toBe(3);
});

describe('leaving a statement out', () => {
  it.each([
    ['log(1) // here\nlog(2)', [2]],
    [
      'const a = log(1), f = (() => 0), b = log(2) || 3 // here\nlog([a, b, f.name])',
      [[undefined, undefined, 'f']],
    ],
    ['function f() {\nreturn log(1) // here\n}\nlog(f()); log(f())', [undefined, 1, 1]],
    ['const f = () =>\nlog(1) // here\nf(); log(2)', [2]],
    ['for (const i of [1, 2])\nlog(i) // here', [2]],
  ])('skips one turn of %j', (code, expected) => {
    const first = new Trial(code, { trace: 'steps' });
    first.load();
    const trial = new Trial(code, { omit: [first.marked()] });
    trial.load();
    expect(trial.log).toEqual(expected);
  });

  it.each(['const { a } = b()', 'if (a) {}', 'return', 'let a'])(
    'is not offered for %s',
    (code) => {
      expect(Object.values(counted(code).sites).some(({ canOmit }) => canOmit)).toBe(false);
    },
  );
});
