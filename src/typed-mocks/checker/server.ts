/** The checker's process. It hands requests to its thread one at a time, and ends with the run that started it. */
import { readdirSync, readFileSync, renameSync, rmSync, watch, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { BEAT_MS, HEARTBEAT, PATIENCE_MS, type Request, type Response } from './protocol.js';

const [folder, root] = process.argv.slice(2) as [string, string];
const thread = new Worker(new URL('thread.js', import.meta.url), { workerData: root });
let current: { name: string; deadline: NodeJS.Timeout } | undefined;
let fault: string | undefined;

function finish(response: Response): void {
  if (!current) return;
  const path = join(folder, current.name.replace(/ask$/, 'told'));
  clearTimeout(current.deadline);
  current = undefined;
  writeFileSync(`${path}.part`, JSON.stringify(response));
  renameSync(`${path}.part`, path);
  takeNext();
}

function giveUp(why: string): void {
  fault ??= why;
  finish({ error: fault });
}

function takeNext(): void {
  const name = current ? undefined : readdirSync(folder).find((each) => each.endsWith('.ask'));
  if (!name) return;
  const request = JSON.parse(readFileSync(join(folder, name), 'utf8')) as Request;
  rmSync(join(folder, name));
  const patience = PATIENCE_MS['warm' in request ? 'warm' : 'question'];
  current = {
    name,
    deadline: setTimeout(giveUp, patience, `TypeScript gave no answer within ${patience / 1000} s`),
  };
  if (fault) finish({ error: fault });
  else thread.postMessage(request);
}

function end(): void {
  rmSync(folder, { recursive: true, force: true });
  // The whole group, for TypeScript 7's own process; and by force, since the thread may be stuck.
  process.kill(process.platform === 'win32' ? process.pid : -process.pid, 'SIGKILL');
}

thread.on('message', finish);
thread.on('error', (error) => giveUp(`TypeScript crashed: ${error.message}`));
thread.on('exit', () => giveUp('TypeScript has stopped'));
process.stdin.on('close', end).resume();
process.on('uncaughtException', end);

let beats = 0;
function beat(): void {
  writeFileSync(join(folder, HEARTBEAT), `${process.pid} ${++beats}`);
  takeNext();
}
setInterval(beat, BEAT_MS);
beat();
try {
  watch(folder, takeNext);
} catch {
  setInterval(takeNext, 2); // The system has run out of watchers.
}
