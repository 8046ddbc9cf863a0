import * as fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { projectRoot } from '../stack/frame-text.js';
import { printable } from '../runtime/text.js';
import { withRealFs } from '../host/node-files.js';

// Bound now, since a test may have mocked `fs` by the time that it saves a trace.
const { mkdirSync, writeFileSync } = fs;

function write(path: string, content: string, flag: 'w' | 'wx'): void {
  withRealFs(() => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content, { flag });
  });
}

function cannotWrite(path: string, cause: unknown): Error {
  const reason = printable((cause as Error).message);
  return new Error(
    `Could not save the trace to ${printable(path)} (${reason}). Choose a folder that can be written to.`,
    { cause },
  );
}

export function saveFile(path: string, content: string): void {
  try {
    write(path, content, 'w');
  } catch (error) {
    throw cannotWrite(path, error);
  }
}

/** Letters and digits only, short enough for any file system, and ending with the test's own name. */
function fileNameFor(title: string): string {
  const letters = [...title.normalize('NFC').replace(/[^\p{L}\p{N}]+/gu, '-')].slice(-120);
  while (Buffer.byteLength(letters.join('')) > 160) letters.shift();
  const name = letters.join('').replace(/^-|-$/g, '').toLowerCase();
  return /^(|con|prn|aux|nul|com\d|lpt\d)$/.test(name) ? `test${name && `-${name}`}` : name;
}

/** Creates the file exclusively, so that tests of one name, in any worker, never overwrite each other. */
export function saveUnique(folder: string, title: string, content: string): string {
  const stem = join(resolve(projectRoot, folder), fileNameFor(title));
  for (let nth = 1; ; nth++) {
    const path = `${stem}${nth > 1 ? `-${nth}` : ''}.html`;
    try {
      write(path, content, 'wx');
      return path;
    } catch (error) {
      const { code, syscall } = error as NodeJS.ErrnoException;
      if (code !== 'EEXIST' || syscall !== 'open') throw cannotWrite(path, error);
    }
  }
}
