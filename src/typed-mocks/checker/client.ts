/** A worker's side of the checker: each request blocks until it is answered. */
import { host } from '../../host/index.js';
import { quietly } from '../../runtime/quiet.js';
import { shared } from '../../runtime/state.js';
import type { TypeAnswer, TypeSource } from '../questions.js';
import { FOLDER_VARIABLE, HEARTBEAT, SILENCE_MS, type Request, type Response } from './protocol.js';
import { typeScriptVersion } from './requirements.js';
import { startChecker } from './start.js';

const { renameSync, rmSync, writeFileSync } = process.getBuiltinModule('node:fs');
const { join } = process.getBuiltinModule('node:path');
const { threadId } = process.getBuiltinModule('node:worker_threads');
const { parse, stringify } = JSON;
const kill = process.kill.bind(process);
const sleeper = new Int32Array(new SharedArrayBuffer(4));
const state = shared.checkerClient;

function isGone(beat: string | undefined): boolean {
  if (!beat) return false;
  try {
    return !kill(Number.parseInt(beat), 0);
  } catch {
    return true;
  }
}

/** Every later request fails at once. */
function giveUp(why: string): Response {
  state.fault = why;
  return { error: why };
}

function send(folder: string, request: Request): Response {
  if (state.fault) return { error: state.fault };
  const path = join(folder, `${process.pid}-${threadId}-${++state.requests}`);
  try {
    writeFileSync(`${path}.part`, stringify(request));
    renameSync(`${path}.part`, `${path}.ask`);
  } catch {
    return giveUp('the checker has stopped');
  }
  let heard = { beat: '' as string | undefined, at: host.now() };
  for (let pause = 0.1; ; pause = Math.min(pause * 1.3, 20)) {
    Atomics.wait(sleeper, 0, 0, pause);
    const text = host.files.read(`${path}.told`);
    if (text) {
      rmSync(`${path}.told`);
      return parse(text) as Response;
    }
    if (pause < 20) continue;
    const beat = host.files.read(join(folder, HEARTBEAT));
    if (beat !== heard.beat) heard = { beat, at: host.now() };
    if (isGone(beat)) return giveUp('the checker has died');
    if (host.now() - heard.at > SILENCE_MS)
      return giveUp(`the checker has died or hangs: it was silent for ${SILENCE_MS / 1000} s`);
  }
}

function answerOf(response: Response): TypeAnswer {
  if (!('error' in response)) return response.answer ?? { kind: 'unknown' };
  if (response.error.startsWith('Mocks cannot')) throw new Error(response.error);
  throw new Error(
    `Mocks cannot follow their types: ${response.error}. Run the tests again; if it stays so, check that tsc runs, or turn the types option off.`,
  );
}

/** What an adapter lends in each test file, once it knows that types are on. */
export function typesFor(testFile: string | undefined): TypeSource {
  // Where no main process has started a checker, this one does, when it first needs one.
  let folder = host.env[FOLDER_VARIABLE];
  const root = host.paths.inProject();
  if (!folder) typeScriptVersion(root);
  const request = (what: Request): TypeAnswer =>
    answerOf(send((folder ||= startChecker(root)), what));
  const answers = new Map<string, TypeAnswer>();
  return {
    ask(question) {
      const key = stringify(question);
      const answer = answers.get(key) ?? request({ question });
      answers.set(key, answer);
      return answer;
    },
    warm() {
      if (testFile) quietly(() => request({ warm: testFile }));
    },
  };
}
