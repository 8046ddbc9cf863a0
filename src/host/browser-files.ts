/** Files, as a page in Vitest's browser mode can reach them: through the test's own server. */
import { originalPositionFor, sourceContentFor, TraceMap } from '@jridgewell/trace-mapping';
import type { Files, Paths, Position } from './interface.js';

interface Request {
  status: number;
  responseText: string;
  open(method: string, url: string, async: false): void;
  send(): void;
}

interface Page {
  XMLHttpRequest: new () => Request;
  location: { origin: string };
  __vitest_browser_runner__: {
    config: { root: string; env?: Record<string, string> };
    commands: { triggerCommand(name: string, args: unknown[]): Promise<unknown> };
  };
}

/** The build defines it. */
declare const TRACE_PAGE: string;

const page = globalThis as unknown as Page;
const { XMLHttpRequest, location, __vitest_browser_runner__: runner } = page;
export const { config } = runner;
const { root } = config;

function fetchNow(url: string): string | undefined {
  const request = new XMLHttpRequest();
  request.open('GET', url, false);
  request.send();
  return request.status === 200 ? request.responseText : undefined;
}

function fromLocation(given: string): string {
  if (!given.startsWith(`${location.origin}/`)) return given;
  const path = decodeURI(new URL(given).pathname);
  if (path.startsWith('/@fs/')) return path.slice('/@fs'.length);
  return path.startsWith(`${root}/`) ? path : root + path;
}

export const paths: Paths = {
  ownFolder: fromLocation(import.meta.url).replace(/[^/]+\/[^/]+$/, ''),
  fromLocation,
  isAbsolute: (path) => /^(\/|[a-z]:\/)/i.test(path),
  shorten: (path) => (path.startsWith(`${root}/`) ? path.slice(root.length + 1) : path),
  inProject: (...parts) => decodeURI(new URL(parts.join('/'), `file://${root}/`).pathname),
};

const maps = new Map<string, TraceMap | undefined>();
const sources = new Map<string, string>();

function mapOf(script: string): TraceMap | undefined {
  if (!maps.has(script)) {
    const text = script.startsWith(`${location.origin}/`) ? fetchNow(script) : undefined;
    const [, data] = /sourceMappingURL=data:[^,]*base64,(\S+)\s*$/.exec(text ?? '') ?? [];
    const json =
      data && new TextDecoder().decode(Uint8Array.from(atob(data), (char) => char.charCodeAt(0)));
    maps.set(script, json ? new TraceMap(json, fromLocation(script)) : undefined);
  }
  return maps.get(script);
}

export function originalPosition(position: Position, script: string): Position {
  const map = position.file.includes('/node_modules/') ? undefined : mapOf(script);
  if (!map) return position;
  const found = originalPositionFor(map, { line: position.line, column: position.column - 1 });
  if (!found.source) return position;
  sources.set(found.source, sourceContentFor(map, found.source) ?? '');
  return { file: found.source, line: found.line, column: found.column + 1 };
}

const saved = new Set<string>();
const saving: Promise<unknown>[] = [];

/** The runner writes the files, later. */
export function filesSaved(): Promise<unknown> {
  return Promise.all(saving.splice(0));
}

export const files: Files = {
  read: (path) => (path.endsWith('trace/page.html') ? TRACE_PAGE : sources.get(path)),
  scripts: () => [],
  write(path, content) {
    saved.add(path);
    saving.push(runner.commands.triggerCommand('writeFile', [path, content]));
  },
  create(path, content) {
    if (
      saved.has(path) ||
      fetchNow(`${location.origin}/@fs${encodeURI(path)}?import&raw`)?.startsWith('export default')
    )
      return false;
    files.write(path, content);
    return true;
  },
};
