/** Runs the user's files through the transform as Node loads them. */
import { readFileSync } from 'node:fs';
import remapping from '@jridgewell/remapping';
import type MagicString from 'magic-string';
import { readSwitches } from '../../config/switches.js';
import { transform } from '../../transform/index.js';
import { fileFilter } from '../contract/file-filter.js';
import { unpackPatterns } from '../../config/plugin-options.js';
import { inThreadHook } from './load-hooks.js';
import { scriptOf, type Loaded } from './script.js';

export { scriptOf };

const WRAPPED = /^(__filename=".*?";\(\(\)=>\{)([^]*)(\}\)\(\))(\s*(?:\/\/#.*\s*)?)$/;
const MAP_COMMENT = /\/\/[#@] sourceMappingURL=(\S+)\s*$/;

const { spiedNames } = readSwitches();

export const loadSync = inThreadHook(rewrite);

export function rewrite(url: string, loaded: Loaded, id = url): Loaded {
  const script = scriptOf(url, loaded);
  if (!script) return loaded;
  const edits = script.isModule
    ? transformAs('module', script.code, id)
    : transformCommonJs(script.code, id);
  if (!edits) return loaded;
  // Where Node has yet to tell the format, it still does, with its own warnings and errors.
  return { ...loaded, format: script.format, source: withMap(edits, url) };
}

function transformAs(
  format: 'module' | 'commonjs',
  code: string,
  id: string,
): MagicString | undefined {
  return transform(code, { id, format, anonymousName: 'default', ownLine: false, spiedNames });
}

function transformCommonJs(code: string, id: string): MagicString | undefined {
  // tsx wraps each file in a function, whose body is then the top level.
  const [, opening = '', body = code, closing = '', comment = ''] = WRAPPED.exec(code) ?? [];
  const edits = transformAs('commonjs', ' '.repeat(opening.length) + body + comment, id);
  if (opening) edits?.update(0, opening.length, opening).append(`${closing}\n`);
  return edits;
}

function withMap(edits: MagicString, url: string): string {
  const map = Buffer.from(sourceMap(edits, url)).toString('base64');
  return `${edits.toString()}//# sourceMappingURL=data:application/json;base64,${map}\n`;
}

/** Back to the file on disk, and on through that file's own map where it has a sound one. */
function sourceMap(edits: MagicString, url: string): string {
  const own = edits.generateMap({ hires: 'boundary', source: url, includeContent: true });
  own.sources = [url];
  const reference = MAP_COMMENT.exec(edits.original)?.[1];
  if (!reference) return own.toString();
  try {
    const isInline = reference.startsWith('data:');
    const location = isInline ? url : new URL(reference, url).href;
    const text = isInline
      ? Buffer.from(reference.slice(reference.indexOf(',') + 1), 'base64').toString()
      : readFileSync(new URL(location), 'utf8');
    const combined = remapping([own.toString(), text], () => null);
    combined.sources = combined.sources.map((source) => new URL(source ?? '', location).href);
    return combined.toString();
  } catch {
    return own.toString();
  }
}

export function filterOf(patterns: string): ReturnType<typeof fileFilter> {
  return fileFilter(unpackPatterns(patterns));
}
