import { host } from '../host/index.js';
import { printable } from '../runtime/text.js';

function saving<R>(path: string, write: () => R): R {
  try {
    return write();
  } catch (cause) {
    const problem = printable(`${path} (${(cause as Error).message})`);
    const message = `Could not save the trace to ${problem}. Choose a folder that can be written to.`;
    throw new Error(message, { cause });
  }
}

export function saveFile(path: string, content: string): void {
  saving(path, () => host.files.write(path, content));
}

/** Letters and digits only, short enough for any file system, and ending with the test's own name. */
function fileNameFor(title: string): string {
  const letters = [...title.normalize('NFC').replace(/[^\p{L}\p{N}]+/gu, '-')].slice(-120);
  while (encodeURIComponent(letters.join('')).replace(/%../g, '.').length > 160) letters.shift();
  const name = letters.join('').replace(/^-|-$/g, '').toLowerCase();
  return /^(|con|prn|aux|nul|com\d|lpt\d)$/.test(name) ? `test${name && `-${name}`}` : name;
}

/** Creates the file exclusively, so that tests of one name, in any worker, never overwrite each other. */
export function saveUnique(folder: string, title: string, content: string): string {
  const stem = host.paths.inProject(folder, fileNameFor(title));
  for (let nth = 1; ; nth++) {
    const path = `${stem}${nth > 1 ? `-${nth}` : ''}.html`;
    if (saving(path, () => host.files.create(path, content))) return path;
  }
}
