/** A worker's side of the checker: each request blocks until it is answered. */
import { host } from '../host/index.js';
import { quietly } from '../runtime/quiet.js';
import { shared } from '../runtime/state.js';
import { typeSource, type TypeAnswer } from '../runtime/type-questions.js';
import { HEARTBEAT, SILENCE_MS, type Request, type Response } from './protocol.js';

const { renameSync, rmSync, writeFileSync } = process.getBuiltinModule('node:fs');
const { join } = process.getBuiltinModule('node:path');
const { threadId } = process.getBuiltinModule('node:worker_threads');
const { parse, stringify } = JSON;
const kill = process.kill.bind(process);
const sleeper = new Int32Array(new SharedArrayBuffer(4));
const state = shared.checkerClient;

function isGone(beat: string | undefined): boolean {
  try {
    return Boolean(beat) && !kill(Number.parseInt(beat!), 0);
  } catch {
    return true;
  }
}

function send(folder: string, request: Request): Response {
  if (state.fault) return { error: state.fault };
  const path = join(folder, `${process.pid}-${threadId}-${++state.requests}`);
  try {
    writeFileSync(`${path}.part`, stringify(request));
    renameSync(`${path}.part`, `${path}.ask`);
  } catch {
    return { error: (state.fault = 'the checker has stopped') };
  }
  let heard = { beat: '' as string | undefined, at: host.now() };
  for (let pause = 0.1; ; pause = Math.min(pause * 1.3, 20)) {
    Atomics.wait(sleeper, 0, 0, pause);
    const text = host.files.read(`${path}.told`);
    if (text) return (rmSync(`${path}.told`), parse(text) as Response);
    if (pause < 20) continue;
    const beat = host.files.read(join(folder, HEARTBEAT));
    if (beat !== heard.beat) heard = { beat, at: host.now() };
    if (isGone(beat)) return { error: (state.fault = 'the checker has died') };
    if (host.now() - heard.at > SILENCE_MS)
      return {
        error:
          (state.fault = `the checker has died or hangs: it was silent for ${SILENCE_MS / 1000} s`),
      };
  }
}

function answerOf(response: Response): TypeAnswer | undefined {
  if (!('error' in response)) return response.answer;
  if (response.error.startsWith('Mocks cannot')) throw new Error(response.error);
  throw new Error(
    `Mocks cannot follow their types: ${response.error}. Run the tests again; if it stays so, check that tsc runs, or turn the types option off.`,
  );
}

/** Makes the mocks of this test file follow their types. `folder` may start the checker. */
export function connect(testFile: string | undefined, folder: () => string): void {
  const answers = new Map<string, TypeAnswer>();
  typeSource.ask = (question) => {
    const key = stringify(question);
    if (!answers.has(key)) answers.set(key, answerOf(send(folder(), { question }))!);
    return answers.get(key)!;
  };
  typeSource.warm = () =>
    void quietly(() => testFile && answerOf(send(folder(), { warm: testFile })));
  if (typeSource.isWanted) typeSource.warm();
}
