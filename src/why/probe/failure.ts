/** An error as the command compares and shows it. */
import nodePath from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Failure } from '../protocol/events.js';

const { dirname, resolve, sep } = nodePath;
const OWN_FOLDER = dirname(dirname(fileURLToPath(import.meta.url))) + sep;
const FRAME = /^\s+at (?:.*? \()?(?:async )?(.+?)(?:\?\S*?)?:(\d+):\d+\)?$/gm;
const MOST_FRAMES = 3;
/** Mocha makes the paths of a stack relative to this. */
const START_FOLDER = process.cwd();

export function projectFrames(stack: string): string[] {
  return [...stack.matchAll(FRAME)].flatMap(([, location = '', line]) => {
    const path = location.startsWith('file:///')
      ? fileURLToPath(location)
      : resolve(START_FOLDER, location);
    const isOwn =
      !/^(?!file:)[a-z]+:|</.test(location) &&
      !path.includes('node_modules') &&
      !path.startsWith(OWN_FOLDER);
    return isOwn ? [`${path}:${line}`] : [];
  });
}

export function failureOf(error: unknown): Failure {
  try {
    const { name, message, stack } = Object(error) as Partial<Error>;
    // Jest turns an error of `node:assert` into a message with the stack in it.
    const whole = String(message ?? error);
    const text = whole.replace(/\n\s+at .*/g, '');
    const frames = projectFrames(String(stack ?? whole)).slice(0, MOST_FRAMES);
    // Node names the place of a syntax error above the message.
    const place = name === 'SyntaxError' ? /^\S+:\d+\n.*\n.*\n/.exec(String(stack))?.[0] : '';
    return {
      name: String(name ?? 'Error'),
      message: `${text}\n${place ?? ''}`.slice(0, 2000),
      frames,
    };
  } catch {
    return { name: 'Error', message: 'A value that cannot be printed was thrown.', frames: [] };
  }
}
