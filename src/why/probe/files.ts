/** Tells which test reads and writes which file, and which talks to other programs: such state outlasts a run. */
import { ChildProcess } from 'node:child_process';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { keptCopy } from '../protocol/events.js';
import type { Place } from '../protocol/places.js';
import { folder, plan, send } from './channel.js';
import { projectFrames } from './failure.js';
import { observeCalls, wrapMethod } from './wrapping.js';

const READS = ['access', 'exists', 'stat', 'lstat', 'readdir', 'opendir', 'readFile', 'readlink'];
const WRITES = ['writeFile', 'appendFile', 'truncate', 'mkdir', 'rm', 'rmdir', 'unlink'];
const COPIES = ['copyFile', 'cp'];
/** What is written while a module loads is a compiler's cache. */
const COMPILER =
  /[/\\](@jest[/\\]transform|tsx|ts-node|@babel|@swc|megaspy[/\\]dist[/\\]jest)[/\\]/;
const LARGEST_KEPT = 50_000_000;

const { closeSync, constants, copyFileSync, lstatSync, openSync } = fs;
const AREAS = [plan.root, tmpdir()].map((area) => area + sep);

let isBusy = false;
const told = new Set<string>();

function isNew(...key: string[]): boolean {
  const size = told.size;
  return told.add(key.join('\0')).size > size;
}

function pathOf(given: unknown): string | undefined {
  if (typeof given !== 'string' && !(given instanceof URL)) return undefined;
  const path = resolve(given instanceof URL ? fileURLToPath(given) : given);
  if (path.includes(`${sep}node_modules${sep}`) || path.startsWith(folder)) return undefined;
  return AREAS.some((area) => (path + sep).startsWith(area)) ? path : undefined;
}

function stats(file: string): fs.Stats | undefined {
  return lstatSync(file, { throwIfNoEntry: false });
}

/** `mkdir` may make the folders above it too. */
function firstMissing(path: string): string {
  return stats(dirname(path)) ? path : firstMissing(dirname(path));
}

function keep(path: string, wasMade: boolean): void {
  const { content, absent } = keptCopy(plan.kept, path);
  if (stats(content) ?? stats(absent)) return;
  const now = wasMade ? undefined : stats(path);
  if (!now) closeSync(openSync(absent, 'w'));
  else if (now.isFile() && now.size <= LARGEST_KEPT)
    copyFileSync(path, content, constants.COPYFILE_EXCL);
}

function callers(): string {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 30;
  try {
    return String(new Error().stack);
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

function isForWriting(flags: unknown): boolean {
  if (typeof flags === 'number') return (flags & (constants.O_WRONLY | constants.O_RDWR)) !== 0;
  return typeof flags === 'string' && /[wa+]/.test(flags);
}

type Use = 'read' | 'write' | 'made';

/** The file that stands in for one that the run is not to see. */
function standIn(given: unknown): unknown {
  const path = plan.hidden.length > 0 && !isBusy && pathOf(given);
  return path && plan.hidden.includes(path) ? keptCopy(folder, path).content : given;
}

export function watchFiles(ownerNow: () => Place | undefined): void {
  function note(given: unknown, use: Use): void {
    const by = ownerNow();
    if (isBusy || !by) return;
    isBusy = true;
    try {
      const path = pathOf(given);
      if (!path || !isNew(by, path, use)) return;
      if (use === 'read') return send({ type: 'read', by, path });
      const stack = callers();
      if (COMPILER.test(stack)) return;
      for (const each of new Set([firstMissing(path), path])) {
        keep(each, use === 'made');
        send({ type: 'wrote', by, path: each, frame: projectFrames(stack)[0] });
      }
    } catch {
      // The test's own call says what is wrong with its path, or works on a file system that it has faked.
    } finally {
      isBusy = false;
    }
  }

  /** `usesOf` tells what a call does with each of its first arguments. */
  function observe(name: string, usesOf: (args: unknown[]) => Use[]): void {
    for (const [owner, key] of [
      [fs, name],
      [fs, `${name}Sync`],
      [fs.promises, name],
    ] as const) {
      wrapMethod(owner, key, (original, args) => {
        const uses = usesOf(args);
        uses.forEach((use, i) => note(args[i], use));
        return original(...args.map((arg, i) => (uses[i] ? standIn(arg) : arg)));
      });
    }
  }

  for (const name of READS) observe(name, () => ['read']);
  for (const name of WRITES) observe(name, () => ['write']);
  for (const name of COPIES) observe(name, () => ['read', 'write']);
  observe('rename', () => ['write', 'write']);
  observe('open', ([, flags]) => [isForWriting(flags) ? 'write' : 'read']);

  function noteMade(path: unknown): unknown {
    note(path, 'made');
    return path;
  }
  wrapMethod(fs, 'mkdtempSync', (make, args) => noteMade(make(...args)));
  wrapMethod(fs.promises, 'mkdtemp', async (make, args) => noteMade(await make(...args)));
  syncBuiltinESMExports();

  function reachOut(): void {
    const by = ownerNow();
    if (by && isNew(by) && !COMPILER.test(callers())) send({ type: 'reachedOut', by });
  }
  observeCalls(Socket.prototype, 'connect', reachOut);
  observeCalls(ChildProcess.prototype, 'spawn', reachOut);
}
