/** Tells which test reads and writes which file, and which talks to other programs: such state outlasts a run. */
import childProcess from 'node:child_process';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { sep } from 'node:path';
import { keptCopy } from '../protocol/events.js';
import type { Place } from '../protocol/places.js';
import { folder, plan, PROCESS, send } from './channel.js';
import { projectFrames } from './failure.js';
import { Keeper } from './keeping.js';
import { absolutePath, foldersAbove, inFolder, realPath, stats } from './real-paths.js';
import { observeCalls, wrapMethod, type Method } from './wrapping.js';

/** `replace` acts on a link itself, and on all that a folder holds. `made` is told afterwards. */
type Use = 'read' | 'write' | 'replace' | 'made';

const READS = ['access', 'exists', 'stat', 'lstat', 'readdir', 'opendir', 'readFile', 'readlink'];
const WRITES = ['writeFile', 'appendFile', 'truncate', 'mkdir'];
const REMOVALS = ['rm', 'rmdir', 'unlink'];
/** What these write while a module loads is a cache. */
const COMPILER =
  /[/\\](@jest[/\\]transform|tsx|ts-node|@babel|@swc|megaspy[/\\]dist[/\\]jest)[/\\]/;

const { readdirSync, unlinkSync } = fs;
const { O_RDWR, O_WRONLY } = fs.constants;
const RealError = Error;
const areaOf = (path: string): string => inFolder(realPath(path, true), '');
const ROOT = areaOf(plan.root);
const AREAS = [ROOT, areaOf(tmpdir())];
const OWN_AREAS = [folder, plan.kept].map(areaOf);
const PACKAGES = `${sep}node_modules${sep}`;

const keeper = new Keeper(plan.kept, PROCESS);
const told = new Set<string>();
let isBusy = false;

/** Our own work with files is not to be watched, nor to fail the test's call. */
function aside<T>(work: () => T): T | undefined {
  if (isBusy) return undefined;
  isBusy = true;
  try {
    return work();
  } catch {
    // The test's own call says what is wrong with its path, or works on a file system that it has faked.
    return undefined;
  } finally {
    isBusy = false;
  }
}

/** Nothing for a file that is not watched. */
function pathOf(given: unknown, use: Use): string | undefined {
  const named = absolutePath(given);
  if (!named || (use === 'read' && named.includes(PACKAGES))) return undefined;
  const path = realPath(named, use !== 'replace');
  const isIn = (area: string): boolean => (path + sep).startsWith(area);
  const isWatched = AREAS.some(isIn) && !OWN_AREAS.some(isIn) && !(path + sep).includes(PACKAGES);
  return isWatched ? path : undefined;
}

/** A compiler that is further out than the project's code is only loading the file that makes the call. */
function isCalledByCompiler(): boolean {
  const { stackTraceLimit } = RealError;
  RealError.stackTraceLimit = 30;
  const { stack } = new RealError();
  RealError.stackTraceLimit = stackTraceLimit;
  for (const line of String(stack).split('\n')) {
    if (projectFrames(line).length > 0) return false;
    if (COMPILER.test(line)) return true;
  }
  return false;
}

function isNew(key: string): boolean {
  return told.size < told.add(key).size;
}

/** Tells whether what is there now can be put back. */
function note(given: unknown, use: Use, by: Place | undefined): boolean {
  const path = pathOf(given, use);
  if (!path) return false;
  if (use === 'read') {
    if (by && isNew(`${by}\0read\0${path}`)) send({ type: 'read', by, path });
    return true;
  }
  if (use === 'write' && told.has(`${by}\0wrote\0${path}`)) return true;
  if (isCalledByCompiler()) return true;
  // `mkdir` may make the folders above it too.
  const missing = foldersAbove(path).filter((above) => !stats(above));
  const made = missing.reverse().find((above) => keeper.keep(above) === 'absent');
  keeper.keep(path, use === 'made');
  const { paths, isWhole } =
    use === 'replace' ? keeper.keepTree(path) : { paths: [path], isWhole: true };
  for (const each of made ? [made, ...paths] : paths)
    if (by && isNew(`${by}\0wrote\0${each}`)) send({ type: 'wrote', by, path: each });
  return isWhole;
}

function isForWriting(flags: unknown): boolean {
  if (typeof flags === 'number') return (flags & (O_WRONLY | O_RDWR)) !== 0;
  return typeof flags === 'string' && /[wa+]/.test(flags);
}

/** The file that stands in for one that the run is not to see. */
function standIn(given: unknown, use: Use): string | undefined {
  const path = plan.hidden.length > 0 && aside(() => pathOf(given, use));
  return path && plan.hidden.includes(path) ? keptCopy(folder, path).content : undefined;
}

function withoutHidden(entries: unknown, listed: unknown): unknown {
  return (entries as (string | Buffer | fs.Dirent)[]).filter((entry) => {
    const isNamed = typeof entry === 'object' && 'name' in entry;
    const above = (isNamed && entry.parentPath) || listed;
    const name = String(isNamed ? entry.name : entry);
    const other = standIn(inFolder(absolutePath(above) ?? '', name), 'replace');
    return !other || stats(other);
  });
}

/** A folder that looks empty has to be removable. Its files have been kept. */
function removeHidden(given: unknown): void {
  const path = plan.hidden.length > 0 && pathOf(given, 'replace');
  const held = path ? readdirSync(path).map((name) => inFolder(path, name)) : [];
  if (held.every((each) => plan.hidden.includes(each))) for (const each of held) unlinkSync(each);
}

function formsOf(name: string): [owner: object, key: string][] {
  return [
    [fs, name],
    [fs, `${name}Sync`],
    [fs.promises, name],
  ];
}

/** Passes what a function of `fs` gives through `change`, in each of its three forms. */
function wrapResult(name: string, change: (result: unknown, first: unknown) => unknown): void {
  wrapMethod(fs, `${name}Sync`, (call, args) => change(call(...args), args[0]));
  wrapMethod(fs.promises, name, async (call, args) => change(await call(...args), args[0]));
  wrapMethod(fs, name, (call, args) => {
    const done = args.at(-1);
    if (typeof done !== 'function') return call(...args);
    return call(...args.slice(0, -1), (error: unknown, result: unknown) =>
      error ? (done as Method)(error) : (done as Method)(error, change(result, args[0])),
    );
  });
}

export function watchFiles(ownerNow: () => Place | undefined): void {
  /** `usesOf` tells what a call does with each of its first arguments. */
  function observe(name: string, usesOf: (args: unknown[]) => (Use | undefined)[]): void {
    for (const [owner, key] of formsOf(name)) {
      wrapMethod(owner, key, (original, args) => {
        const uses = usesOf(args);
        for (let i = 0; i < uses.length && i < args.length; i++) {
          const use = uses[i];
          if (!use) continue;
          const isKept = aside(() => note(args[i], use, ownerNow()));
          if (name === 'rename' && i === 0 && !isKept) aside(() => spare(args[0], args[1]));
          if (name === 'rmdir' && isKept) aside(() => removeHidden(args[0]));
          args[i] = standIn(args[i], use) ?? args[i];
        }
        return original(...args);
      });
    }
  }

  /** What is moved with no copy kept must not be deleted at its new place. */
  function spare(from: unknown, to: unknown): void {
    const path = pathOf(to, 'replace');
    if (path && stats(absolutePath(from) ?? '')) keeper.spare(path);
  }

  for (const name of READS) observe(name, () => ['read']);
  for (const name of WRITES) observe(name, () => ['write']);
  for (const name of REMOVALS) observe(name, () => ['replace']);
  for (const name of ['link', 'symlink']) observe(name, () => [undefined, 'replace']);
  observe('copyFile', () => ['read', 'write']);
  observe('cp', () => ['read', 'replace']);
  observe('rename', () => ['replace', 'replace']);
  observe('open', (args) => [isForWriting(args[1]) ? 'write' : 'read']);
  wrapResult('mkdtemp', (path) => {
    aside(() => note(path, 'made', ownerNow()));
    return path;
  });
  if (plan.hidden.length > 0) wrapResult('readdir', withoutHidden);

  function reachOut(isProgram: boolean): void {
    const by = ownerNow();
    aside(() => {
      if (!by || (told.has(by) && !isProgram) || isCalledByCompiler()) return;
      if (isProgram) keeper.expectOthers(ROOT);
      if (isNew(by)) send({ type: 'reachedOut', by });
    });
  }
  observeCalls(Socket.prototype, 'connect', () => reachOut(false));
  observeCalls(childProcess.ChildProcess.prototype, 'spawn', () => reachOut(true));
  for (const name of ['spawnSync', 'execSync', 'execFileSync'])
    observeCalls(childProcess, name, () => reachOut(true));
  syncBuiltinESMExports();
}
