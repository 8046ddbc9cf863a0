import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it, vi } from 'vitest';
import { CutShort } from '../../../src/why/probe/stepper.js';
import type { Method } from '../../../src/why/probe/wrapping.js';
import type { Cut } from '../../../src/why/protocol/plan.js';
import type { ActivityKind } from '../../../src/why/protocol/steps.js';
import { Trial } from './counted.js';

/** What packages do, which has no counters. */
const PACKAGES = {
  sleep,
  EventEmitter,
  swallow(body: () => void): void {
    try {
      body();
    } catch {
      // As `toThrow` does.
    }
  },
  insist(body: () => void): void {
    for (let isDone = false; !isDone;) PACKAGES.swallow(() => (body(), (isDone = true)));
  },
  dispose(resource: { [Symbol.dispose](): void }, body: () => void): void {
    try {
      body();
    } finally {
      resource[Symbol.dispose]();
    }
  },
};

type Turn = [kind: ActivityKind, owner: string, body: Method];

/** The text returns a test, or hooks and tests in their turns. */
async function play(trial: Trial): Promise<Trial> {
  const given = trial.load<Method | Turn[]>(PACKAGES);
  const turns: Turn[] = Array.isArray(given) ? given : [['body', 'a#1', given]];
  for (const [kind, owner, body] of turns) {
    const wrapped = trial.activities.wrap(body, kind, () => owner);
    await (body.length === 0
      ? wrapped()
      : new Promise((resolve, reject) => wrapped((e: Error) => (e ? reject(e) : resolve(0)))));
  }
  return trial;
}

/** What is logged when the cut is made at the line with `// here`. */
async function cut(code: string, side: Cut['side'] = 'before', lasts = 0): Promise<unknown[]> {
  const step = (await play(new Trial(code, { trace: 'steps' }))).marked();
  const trial = await play(new Trial(code, { cut: { step, side, lasts } }));
  expect(trial.cuts).toBe(1);
  return trial.log;
}

const HERE = `\nlog('cut') // here\n`;
const test = (body: string, top = ''): string => `${top}; return async () => { ${body} }`;

describe('a cut', () => {
  it('falls before or after a statement', async () => {
    const code = test(`log(1); ${HERE} log(2)`);
    expect([await cut(code), await cut(code, 'after')]).toEqual([[1], [1, 'cut']]);
  });

  it('lets what is under way arrive, even where the run has no time left', async () => {
    const hop = `const hop = (left) => (left > 0 ? setImmediate(hop, left - 1) : log('arrived'))`;
    expect(await cut(test(`hop(5); ${HERE} await sleep(20)`, hop))).toEqual(['arrived']);
  });

  it.each([
    [
      'runs finally blocks',
      `try { try { f() } finally { await 0; log(1) } log('no') } finally { log(2) }`,
      [1, 2],
    ],
    ['comes again after a catch', `try { f() } catch { log(1) } log('no')`, [1]],
    [
      'comes again after a return from a catch',
      `log((() => { try { f() } catch { return 'no' } })())`,
      [],
    ],
    ['comes again after a package has swallowed it', `swallow(f); log('no')`, []],
    [
      'comes again after a promise has swallowed it',
      `await (async () => f())().catch(() => log(1)); log('no')`,
      [1],
    ],
    ['ends a loop that retries', `for (;;) try { f(); break } catch { log(1); continue }`, [1]],
    [
      'ends a catch that retries',
      `const go = () => { try { f() } catch { log(1); go() } }; go()`,
      [1],
    ],
    [
      'ends a promise that retries',
      `const go = () => (async () => f())().catch(go); await go()`,
      [],
    ],
    [
      'ends the retries of others',
      `const go = async () => { for (;;) try { await 0; return f() } catch {} }; await Promise.allSettled([go(), go()])`,
      [],
    ],
    ['refuses a package that calls again', `swallow(() => [f, f].forEach(swallow))`, []],
    ['gives way to a package that never stops', `insist(f); log('no')`, ['cut']],
    ['lets a finally block call the same function', `try { f() } finally { f() }`, ['cut']],
    [
      "lets a promise's finally call the same function",
      `await (async () => f())().finally(() => f())`,
      ['cut'],
    ],
    [
      'lets a disposer call the same function',
      `dispose({ [Symbol.dispose]() { f() } }, f)`,
      ['cut'],
    ],
    [
      'closes a generator',
      `function* g() { try { yield } finally { log(1) } } for (const _ of g()) f()`,
      [1],
    ],
    [
      'passes through an emitter',
      `new EventEmitter().on('a', f).on('a', () => log('no')).emit('a')`,
      [],
    ],
    [
      'leaves the others of Promise.all to end',
      `const other = sleep(1).then(() => log(1)); try { await Promise.all([(async () => f())(), other]); log('no') } finally { await other }`,
      [1],
    ],
    [
      'in a timer stops the test that set it',
      `try { setTimeout(f); await sleep(1); log('no') } finally { log(1) }`,
      [1],
    ],
    [
      'in a timer lets a finally block end that had begun',
      `try { setTimeout(f) } finally { await sleep(1); log(1) } log('no')`,
      [1],
    ],
    [
      'in a timer ends a test that waits for it',
      `await new Promise((done) => setTimeout(() => done(f()))); log('no')`,
      [],
    ],
    [
      'in a promise that nobody awaits is no failure',
      `Promise.resolve().then(f); await sleep(1); log('no')`,
      [],
    ],
    [
      'hides the errors that follow from it',
      `let a; setTimeout(() => a.b); sleep(1).then(() => a.b); try { f(); a = {} } finally { await sleep(1) }`,
      [],
    ],
  ])('%s', async (_, body, expected) => {
    expect(await cut(test(body, `function f() { ${HERE} }`))).toEqual(expected);
  });

  it('in a finally block ends that block', async () => {
    expect(
      await cut(test(`try { try {} finally { ${HERE} log('no') } } finally { log(1) }`)),
    ).toEqual([1]);
  });

  it.each([
    `setTimeout(() => { ${HERE} done() })`,
    `sleep(1).then(() => { ${HERE} done() })`,
    `sleep(1).then(() => { ${HERE} }).then(done, done)`,
    `${HERE} done()`,
  ])('ends a test that takes a callback: %j', async (body) => {
    expect(await cut(`return (done) => { ${body} }`)).toEqual([]);
  });

  it('waits as long as the test would have taken', async () => {
    const start = performance.now();
    await cut(test(HERE), 'before', 60);
    expect(performance.now() - start).toBeGreaterThan(50);
  });

  it('in a hook skips the test, but not the hooks after it or later tests', async () => {
    const code = `function f() { ${HERE} }
      return [['beforeEach', 'a#1.1', f], ['beforeEach', 'a#1.1', () => log('no')],
        ['body', 'a#1.1', (done) => { log('no'); done() }], ['afterEach', 'a#1.1', () => { f(); log(1) }],
        ['beforeEach', 'a#1.2', f], ['body', 'a#1.2', () => log(2)], ['afterAll', 'a#1', () => log(3)]]`;
    expect(await cut(code)).toEqual(['cut', 1, 'cut', 2, 3]);
  });

  it("in a suite's hook skips that suite alone", async () => {
    const code = `return [['beforeAll', 'a#1', () => { ${HERE} }], ['body', 'a#1.1', () => log('no')],
      ['afterAll', 'a#1', () => log(1)], ['body', 'a#10', () => log(2)]]`;
    expect(await cut(code)).toEqual([1, 2]);
  });

  it('leaves later tests a worker that the cut test has started', async () => {
    const code = `function f() { ${HERE} }
      let wake, worker;
      return [['body', 'a#1', () => { worker = new Promise((r) => (wake = r)).then(f); f() }],
        ['body', 'a#2', () => { wake(); return worker }]]`;
    expect(await cut(code)).toEqual(['cut']);
  });

  it('skips a whole test, or the whole loading of a file', async () => {
    const at = (site: string) =>
      new Trial(test('log(2)', 'log(1)'), { cut: { step: [[site, 0]], side: 'before', lasts: 0 } });
    expect((await play(at('body a#1'))).log).toEqual([1]);
    const loading = at('load a#0');
    for (let i = 0; i < 2; i++) expect(() => loading.load()).toThrow(CutShort);
    expect([loading.log, loading.cuts]).toEqual([[], 1]);
  });

  it('that is not reached leaves the outcome as it is', async () => {
    const step: Cut['step'] = [
      ['body a#1', 0],
      ['nowhere', 0],
    ];
    const run = (code: string) =>
      play(new Trial(code, { cut: { step, side: 'before', lasts: 0 } }));
    await expect(run(test('throw new Error("own")'))).rejects.toThrow('own');
    await expect(run('return (done) => done(new Error("own"))')).rejects.toThrow('own');
    expect((await run('return (done) => { log(1); done() }')).log).toEqual([1]);
  });
});

describe('the steps', () => {
  const linesOf = async (code: string): Promise<string[]> =>
    (await play(new Trial(code, { trace: 'choices' })))
      .steps()
      .filter(({ address }) => address[0]![0] === 'body a#1')
      .slice(2)
      .map(({ kind, line, address, isLate, threw }) =>
        [address.length - 2, kind, line, isLate && 'late', threw && 'threw']
          .filter(Boolean)
          .join(' '),
      );

  it('of a callback lie below the statement that scheduled it', async () => {
    expect(await linesOf(test('setTimeout(() =>\nlog(1));\nawait sleep(0 || 1)'))).toEqual([
      '1 statement 1',
      '1 statement 3',
      '2 choice 3',
      '2 call 1 late',
      '3 statement 2',
    ]);
  });

  it('go on in the caller after a generator was closed', async () => {
    const code = test(
      'const it = g(); it.next();\nit.return(), f()',
      'function* g() { yield } function f() { log(1) }',
    );
    const steps = (await play(new Trial(code, { trace: 'steps' }))).steps();
    expect(steps.at(-2)!.address.slice(0, -1)).toEqual(steps.at(-3)!.address);
  });

  it('tell which threw', async () => {
    expect(await linesOf(test('try {\n(() => null.a)()\n} catch {}'))).toEqual([
      '1 statement 1',
      '2 statement 2 threw',
      '3 call 2',
      '4 statement 2 threw',
      '2 catch 3',
    ]);
  });

  it('are counted without a call that a test could spy on', async () => {
    const trial = new Trial(test('for (let i = 0; i < 2; i++) await (() => i || 1)()'), {
      trace: 'choices',
      watch: [['body a#1', 0]],
    });
    const body = trial.load<() => Promise<void>>();
    const activity = trial.stepper.begin('body a#1', undefined);
    let calls = 0;
    const methods: [any, string][] = [
      [Map.prototype, 'get'],
      [Set.prototype, 'has'],
      [WeakMap.prototype, 'set'],
      [Array.prototype, 'push'],
      [Date, 'now'],
    ];
    const originals = methods.map(([owner, key]) => owner[key]);
    methods.forEach(([owner, key], i) => {
      owner[key] = function (...args: unknown[]) {
        calls++;
        return originals[i].apply(this, args);
      };
    });
    const ended = trial.stepper.within(activity, body);
    methods.forEach(([owner, key], i) => (owner[key] = originals[i]));
    await ended;
    expect(calls).toBe(0);
  });

  it('are cut under fake timers', async () => {
    const code = `return () => { ${HERE} }`;
    vi.useFakeTimers();
    try {
      expect(await cut(code, 'before', 5)).toEqual([]);
    } finally {
      vi.useRealTimers();
    }
  });
});

it('passes on the events of the process that do not come from a cut', () => {
  new Trial('');
  const events: EventEmitter = process;
  const [heard, error] = [vi.fn(), new Error('own')];
  for (const name of ['other', 'uncaughtExceptionMonitor']) {
    events.on(name, heard).emit(name, error);
    events.emit(name, new CutShort());
    events.off(name, heard);
  }
  expect(heard.mock.calls.flat()).toEqual([error, new CutShort(), error]);
});

it('shows a runner the text and the length of a test', () => {
  const body = (done: unknown): unknown => done;
  const wrapped = new Trial('').activities.wrap(body, 'body', () => 'a#1');
  expect([wrapped.toString(), wrapped.length]).toEqual([String(body), 1]);
});
