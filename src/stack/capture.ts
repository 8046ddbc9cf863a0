import { host } from '../host/index.js';
import type { CallSite } from '../host/interface.js';
import { defineProperty, deleteProperty, describeOwn } from '../runtime/builtins.js';
import { quietly } from '../runtime/quiet.js';
import { runner } from '../runtime/runner.js';
import { shared } from '../runtime/state.js';
import { parseFrame, sitesInText } from './frame-parser.js';
import type { Frame } from './frame.js';
import { isBundledByVite, packageOfFile } from './package-names.js';

export const RealError = Error;
const { captureStackTrace } = Error;

const { ownFolders } = shared;
ownFolders.push(host.paths.ownFolder);

/**
 * A stack that V8 has walked but nobody has formatted. It starts as a bare `{}`: on Node 20 one more
 * field makes each capture 100 bytes larger.
 */
export interface Capture {
  stack?: unknown;
  /** How many frames to keep, where more were captured. */
  depth?: number;
  sites?: CallSite[] | undefined;
  frames?: readonly Frame[];
}

/**
 * Captures the frames below the newest call of `fence`, whatever `Error.stackTraceLimit` is.
 * `spare` allows for frames of ours further down, which are dropped on reading.
 */
export function capture(depth: number, fence: object, spare = 0): Capture {
  const holder: Capture = {};
  const limit = RealError.stackTraceLimit;
  RealError.stackTraceLimit = depth + spare;
  captureStackTrace(holder, fence as () => void);
  RealError.stackTraceLimit = limit;
  if (spare > 0) holder.depth = depth;
  return holder;
}

/** The stack of the user's code that called into megaspy, for a message. */
export function captureCaller(): Capture {
  return capture(10, captureCaller, 8);
}

const NO_FRAMES: readonly Frame[] = Object.freeze([]);

export function framesOf(captured: Capture | undefined): readonly Frame[] {
  if (!captured) return NO_FRAMES;
  if (captured.frames) return captured.frames;
  return quietly(() => {
    const frames = callSitesOf(captured).flatMap((site) => toFrame(site) ?? []);
    captured.sites &&= undefined;
    return (captured.frames = frames.slice(0, captured.depth));
  });
}

/**
 * The file whose top-level code led to the capture, or awaits it; an empty name for the factory of a
 * mocked module. Maps nothing.
 */
export function loadingScript(captured: Capture): string | undefined {
  return quietly(() => {
    let isBelowRunner = false;
    for (const site of (captured.sites = callSitesOf(captured))) {
      const script = site.getScriptNameOrSourceURL();
      if (!script) continue;
      const name = site.getFunctionName();
      // Jest 29 wraps a module in a function of this name.
      const isTopLevel =
        name === 'Object.<anonymous>' ||
        (!name &&
          (site.getEnclosingLineNumber?.() ?? 0) <= 1 &&
          (site.getEnclosingColumnNumber?.() ?? 0) <= 1);
      // A top level that awaits a test has not made what the test does.
      if (isTopLevel && !(site.isAsync() && isBelowRunner)) return host.paths.fromLocation(script);
      if (!runner.ownsFile(script)) continue;
      if (name && runner.callsModuleFactory(name)) return '';
      isBelowRunner = true;
    }
    return undefined;
  });
}

/** The script of the code that has called into megaspy. Maps nothing. */
export function callingScript(): string {
  for (const site of callSitesOf(capture(20, callingScript))) {
    const script = site.getScriptNameOrSourceURL();
    const file = script && !script.startsWith('node:') && host.paths.fromLocation(script);
    if (file && !isOwnFile(file)) return file;
  }
  return '';
}

/** Takes V8's raw frames by standing in for `Error.prepareStackTrace`, the user's own included. */
function callSitesOf(captured: Capture): CallSite[] {
  if (captured.sites) return captured.sites;
  let sites: CallSite[] = [];
  const saved = describeOwn(Error, 'prepareStackTrace');
  defineProperty(Error, 'prepareStackTrace', {
    configurable: true,
    value(_: unknown, found: CallSite[]) {
      sites = found;
      return '';
    },
  });
  let text: unknown;
  try {
    text = captured.stack;
  } finally {
    if (saved) defineProperty(Error, 'prepareStackTrace', saved);
    else deleteProperty(Error, 'prepareStackTrace');
  }
  // Bun has made the text already.
  return text && typeof text === 'string' ? sitesInText(text) : sites;
}

/** By script, then position. A long trace visits few distinct places, and mapping one is slow. */
const known = new Map<string, Map<number | string, Frame | undefined>>();

function toFrame(site: CallSite): Frame | undefined {
  const script = site.getScriptNameOrSourceURL();
  if (!script) return undefined;
  let frames = known.get(script);
  if (!frames) known.set(script, (frames = new Map<number | string, Frame | undefined>()));
  const position = site.getPosition?.() ?? `${site.getLineNumber()}:${site.getColumnNumber()}`;
  if (!frames.has(position)) frames.set(position, resolve(site, script));
  return frames.get(position);
}

function resolve(site: CallSite, script: string): Frame | undefined {
  const asRun = site.toString();
  const mapped = mappedByRunner(site) ?? asRun;
  let frame = parseFrame(mapped);
  if (frame && mapped === asRun) frame = { ...frame, ...host.originalPosition(frame, script) };
  if (!frame || isOwnFile(frame.file)) return undefined;
  if (leavesPackage(host.paths.fromLocation(script), frame.file)) frame = parseFrame(asRun);
  return frame && !isOwnFile(frame.file) ? Object.freeze(frame) : undefined;
}

/** A package's source map may name files of its author's, which would pass for the user's. */
function leavesPackage(script: string, source: string): boolean {
  const name = packageOfFile(script);
  if (name === undefined || packageOfFile(source) === name) return false;
  // Vite bundles several packages into one script, whose map tells them apart.
  return !(isBundledByVite(script) && packageOfFile(source));
}

function mappedByRunner(site: CallSite): string | undefined {
  try {
    const text = runner.mapStack?.({ name: 'Error', message: '' }, [site]);
    return typeof text === 'string' ? /\n\s+at (.*)$/s.exec(text)?.[1] : undefined;
  } catch {
    return undefined;
  }
}

function isOwnFile(file: string): boolean {
  return ownFolders.some((folder) => file.startsWith(folder));
}

/** Makes the error's stack start at the user's line, so that runners show that code. */
export function located<E extends Error>(error: E, captured: Capture | undefined): E {
  const lines = framesOf(captured).map(({ functionName, file, line, column }) => {
    const position = `${file}:${line}:${column}`;
    return `\n    at ${functionName ? `${functionName} (${position})` : position}`;
  });
  if (lines.length > 0) error.stack = `${error.name}: ${error.message}${lines.join('')}`;
  return error;
}
