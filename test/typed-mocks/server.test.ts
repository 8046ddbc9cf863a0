/** The checker's process, its thread and its start, each with stand-ins for the others. */
import { EventEmitter } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { host } from '../../src/host/index.js';
import { shared } from '../../src/runtime/state.js';

let folder: string;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'megaspy-server-'));
  vi.resetModules();
});
afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
  rmSync(folder, { recursive: true, force: true });
});

const real = process;
const port = () => Object.assign(new EventEmitter(), { postMessage: vi.fn() });
const sent = ({ postMessage }) => postMessage.mock.calls.flat();

describe('the process', () => {
  const ask = (name, request) =>
    writeFileSync(join(folder, `${name}.ask`), JSON.stringify(request));
  const told = (name) => JSON.parse(host.files.read(join(folder, `${name}.told`)) ?? 'null');

  async function started(canWatch = true) {
    const thread = port();
    const own = Object.assign(new EventEmitter(), {
      argv: ['node', 'server.js', folder, '/app'],
      pid: 7,
      platform: 'linux',
      kill: vi.fn(),
      stdin: Object.assign(new EventEmitter(), { resume: vi.fn() }),
    });
    const Worker = vi.fn(function () {
      return thread;
    });
    const watch = vi.fn<(folder: string, listener: () => void) => void>(() => {
      if (!canWatch) throw new Error('ENOSPC');
    });
    vi.doMock('node:worker_threads', () => ({ Worker }));
    vi.doMock('node:fs', () => ({ ...real.getBuiltinModule('node:fs'), watch }));
    onTestFinished(() => void vi.doUnmock('node:fs'));
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval'] });
    // The server ends its whole process group, so it must never meet the real process.
    vi.stubGlobal('process', new Proxy(own, { get: (_, key) => (key in own ? own : real)[key] }));
    await import('../../src/typed-mocks/checker/server.js');
    return { thread, own, Worker, notice: watch.mock.calls[0][1] };
  }

  test('hands its thread one request at a time', async () => {
    ask('a', { warm: 'a.ts' });
    const { thread, Worker, notice } = await started();
    ask('b', { question: 1 });
    notice();
    expect(sent(thread)).toEqual([{ warm: 'a.ts' }]);
    thread.emit('message', { answer: 'first' });
    thread.emit('message', { answer: 'second' });
    thread.emit('message', { answer: 'unasked' });
    expect([told('a'), told('b')]).toEqual([{ answer: 'first' }, { answer: 'second' }]);
    expect(Worker).toHaveBeenCalledWith(
      expect.objectContaining({ pathname: expect.stringMatching(/\/thread\.js$/) }),
      { workerData: '/app' },
    );
    vi.runOnlyPendingTimers();
    ask('c', { question: 2 });
    notice();
    expect(sent(thread)).toEqual([{ warm: 'a.ts' }, { question: 1 }, { question: 2 }]);
  });

  test.each([
    [true, 200],
    [false, 2],
  ])('that can watch: %s finds a request it missed after %i ms', async (canWatch, ms) => {
    const { thread } = await started(canWatch);
    ask('a', { question: 1 });
    vi.advanceTimersByTime(ms - 1);
    expect(sent(thread)).toEqual([]);
    vi.advanceTimersByTime(1);
    expect(sent(thread)).toEqual([{ question: 1 }]);
  });

  test('shows that it is alive', async () => {
    await started();
    vi.advanceTimersByTime(400);
    expect(readFileSync(join(folder, 'alive'), 'utf8')).toBe('7 3');
  });

  test.each([
    [{ question: 1 }, 30],
    [{ warm: 'a.ts' }, 180],
  ])('gives up on %j after %i s', async (request, seconds) => {
    ask('a', request);
    await started();
    vi.advanceTimersByTime(seconds * 1000 - 1);
    expect(told('a')).toBeNull();
    vi.advanceTimersByTime(1);
    expect(told('a')).toEqual({ error: `TypeScript gave no answer within ${seconds} s` });
  });

  test.each([
    ['error', 'TypeScript crashed: boom'],
    ['exit', 'TypeScript has stopped'],
  ])("tells every request of its thread's %s", async (event, error) => {
    const { thread, notice } = await started();
    thread.emit(event, new Error('boom'));
    thread.emit('exit');
    ask('a', { question: 1 });
    notice();
    expect([told('a'), sent(thread)]).toEqual([{ error }, []]);
  });

  test.each([
    ['its input closes', (own) => own.stdin.emit('close')],
    ['it fails', (own) => own.emit('uncaughtException')],
  ])('ends its group and leaves nothing when %s', async (_, end) => {
    const { own } = await started();
    end(own);
    expect(own.stdin.resume).toHaveBeenCalledOnce();
    expect([existsSync(folder), own.kill.mock.calls]).toEqual([false, [[-7, 'SIGKILL']]]);
  });
});

test('the thread works out each answer once for a program, and tells of an error', async () => {
  const parentPort = port();
  const program = () => ({ checker: { getStringType: vi.fn() } });
  let current = program();
  let answers = 0;
  vi.doMock('node:worker_threads', () => ({ parentPort, workerData: '/app' }));
  vi.doMock('../../src/typed-mocks/checker/compiler.js', () => ({ loadCompiler() {} }));
  vi.doMock('../../src/typed-mocks/checker/describe.js', () => ({
    answerQuestion: () => ++answers,
  }));
  vi.doMock('../../src/typed-mocks/checker/programs.js', () => ({
    Programs: class {
      refresh = () => (current = program());
      programOf(file) {
        if (file === 'bad.ts') throw new Error('no config');
        return current;
      }
    },
  }));
  await import('../../src/typed-mocks/checker/thread.js');
  const [a, b, bad] = ['a.ts', 'b.ts', 'bad.ts'].map((file) => ({
    question: { origin: { file } },
  }));
  for (const request of [a, b, a, { warm: 'a.ts' }, a, bad]) parentPort.emit('message', request);
  expect(sent(parentPort)).toEqual([
    { answer: 1 },
    { answer: 2 },
    { answer: 1 },
    {},
    { answer: 3 },
    { error: 'no config' },
  ]);
  expect(current.checker.getStringType).toHaveBeenCalledOnce();
});

describe('the start', () => {
  async function project(config: string | undefined) {
    const child = { unref: vi.fn(), stdin: { unref: vi.fn() } };
    const spawn = vi.fn(() => child);
    vi.doMock('node:child_process', () => ({ spawn }));
    host.files.write(join(folder, 'node_modules/typescript/package.json'), '{"version":"6.0.0"}');
    host.files.write(join(folder, 'web/a.ts'), '');
    if (config) host.files.write(join(folder, config), '{}');
    shared.checkers.clear();
    const { startChecker } = await import('../../src/typed-mocks/checker/start.js');
    return { child, spawn, start: () => startChecker(folder) };
  }

  test.each(['tsconfig.json', 'web/tsconfig.json'])(
    'with %s makes one process, which does not keep the run alive',
    async (config) => {
      const { child, spawn, start } = await project(config);
      const on = vi.spyOn(process, 'on').mockReturnValue(process);
      const shared = start();
      expect([start(), existsSync(shared)]).toEqual([shared, true]);
      expect(spawn).toHaveBeenCalledExactlyOnceWith(
        process.execPath,
        [`${host.paths.ownFolder}checker/server.js`, shared, folder],
        {
          stdio: ['pipe', 'ignore', 'ignore'],
          env: expect.objectContaining({ NODE_OPTIONS: '', NODE_V8_COVERAGE: '' }),
          detached: true,
          windowsHide: true,
        },
      );
      for (const { unref } of [child, child.stdin]) expect(unref).toHaveBeenCalledOnce();
      const [[event, leave]] = on.mock.calls;
      leave();
      expect([event, existsSync(shared)]).toEqual(['exit', false]);
    },
  );

  test('needs a tsconfig', async () => {
    const { spawn, start } = await project(undefined);
    expect(start).toThrow(`there is no tsconfig.json in ${folder} or above it. Run npx tsc --init`);
    expect(spawn).not.toHaveBeenCalled();
  });
});
