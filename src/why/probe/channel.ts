/** The way from a process of the run back to the command. Tests may replace any built-in, so these are saved. */
import fs from 'node:fs';
import { delimiter, join } from 'node:path';
import { threadId } from 'node:worker_threads';
import type { Event } from '../protocol/events.js';
import { EVENTS_FILE, FOLDER_VARIABLE, PLAN_FILE, type Plan } from '../protocol/plan.js';

const { openSync, readFileSync, writeSync } = fs;
const { stringify } = JSON;

export const folder: string = process.env[FOLDER_VARIABLE] ?? '';
export const plan = JSON.parse(readFileSync(join(folder, PLAN_FILE), 'utf8')) as Plan;
export const PROCESS = `${process.pid}-${threadId}`;

/** Adds a line of JSON to a file of the run. One write each, so that processes do not mix their lines. */
export function appender(name: string): (value: unknown) => void {
  const path = join(folder, name);
  let descriptor: number | undefined;
  let unsent = '';
  return (value) => {
    unsent += `${stringify(value)}\n`;
    try {
      descriptor ??= openSync(path, 'a');
      writeSync(descriptor, unsent);
      unsent = '';
    } catch {
      // A test has faked the file system below `fs`, as mock-fs does. The line goes with the next.
    }
  };
}

const appendEvent = appender(EVENTS_FILE);

export function send(event: Event): void {
  appendEvent({ ...event, process: PROCESS });
}

/** For what cannot be run under our control. The command prints the reason. */
export function refuse(reason: string): never {
  send({ type: 'refused', reason });
  process.exit(2);
}

/** The programs that tests start are left as they are. */
export function leaveEnvironment(env: NodeJS.ProcessEnv = process.env): void {
  const options = env.NODE_OPTIONS?.replace(plan.added.NODE_OPTIONS, '').trim();
  if (options) env.NODE_OPTIONS = options;
  else delete env.NODE_OPTIONS;
  if (env.PATH) env.PATH = env.PATH.replace(plan.added.PATH + delimiter, '');
}
