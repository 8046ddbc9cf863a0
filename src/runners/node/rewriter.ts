/** Runs the user's files through the transform as Node loads them, or takes them from the cache. */
import { readSwitches } from '../../config/switches.js';
import { host } from '../../host/index.js';
import { transformer, transformerBytes } from './built-transformer.js';
import { projectCache } from './cache.js';
import { inThreadHook } from './load-hooks.js';
import { scriptReader, type Loaded } from './script-reader.js';
import type { Job } from './transformer.js';

const MAP_COMMENT = /\/\/[#@] sourceMappingURL=(\S+)\s*$/;

const { readFileSync } = process.getBuiltinModule('node:fs');
const { spiedNames } = readSwitches();
const cached = projectCache(host.paths.ownFolder, transformerBytes);

export const scriptOf = scriptReader((code, url) =>
  cached({ topic: 'kind', url, given: code, answer: () => transformer().hasModuleSyntax(code) }),
);

export const loadSync = inThreadHook(rewrite);

export function rewrite(url: string, loaded: Loaded, id = url): Loaded {
  const script = scriptOf(url, loaded);
  if (!script) return loaded;
  const { code, isModule, format } = script;
  const job: Job = { url, id, code, isModule, spiedNames, map: mapOf(code, url) };
  const result = cached({
    topic: 'code',
    url,
    given: job,
    answer: () => transformer().transformed(job),
    isLasting: (answer) => answer?.isSkipped === false,
  });
  // Where Node has yet to tell the format, it still does, with its own warnings and errors.
  return result ? { ...loaded, format, source: result.source } : loaded;
}

function mapOf(code: string, url: string): Job['map'] {
  const reference = MAP_COMMENT.exec(code)?.[1];
  if (!reference) return undefined;
  if (reference.startsWith('data:')) {
    const text = Buffer.from(reference.slice(reference.indexOf(',') + 1), 'base64').toString();
    return { location: url, text };
  }
  try {
    const location = new URL(reference, url);
    return { location: location.href, text: readFileSync(location, 'utf8') };
  } catch {
    return undefined;
  }
}
