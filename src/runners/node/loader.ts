/** Node's module hook: runs the user's ES modules through the transform. */
import { readFileSync } from 'node:fs';
import * as nodeModule from 'node:module';
import remapping from '@jridgewell/remapping';
import type MagicString from 'magic-string';
import { host } from '../../host/index.js';
import { checkSwitches } from '../../switches/settings.js';
import { transform } from '../../transform/index.js';
import { fileFilter } from '../contract/file-filter.js';
import { unpackPatterns } from '../contract/options.js';

export interface Loaded {
  format?: string | null | undefined;
  source?: string | ArrayBuffer | NodeJS.TypedArray | null | undefined;
}

const WRAPPED = /^(__filename=".*?";\(\(\)=>\{)([^]*)(\}\)\(\))(\s*(?:\/\/#.*\s*)?)$/;
const MAP_COMMENT = /\/\/[#@] sourceMappingURL=(\S+)\s*$/;
const { stripTypeScriptTypes } = nodeModule as {
  stripTypeScriptTypes?: (code: string, options: object) => string;
};

const spiedNames = checkSwitches(process.env);

export function loadSync(
  url: string,
  context: object,
  next: (url: string, context: object) => Loaded,
): Loaded {
  return rewrite(url, next(url, context));
}

export function rewrite(url: string, loaded: Loaded): Loaded {
  const isUsers =
    url.startsWith('file:') &&
    !url.includes('/node_modules/') &&
    !host.paths.fromLocation(url).startsWith(host.paths.ownFolder);
  const code = isUsers ? javaScriptOf(url, loaded) : undefined;
  const edits =
    code === undefined
      ? undefined
      : transform(code, {
          id: url,
          format: 'module',
          anonymousName: 'default',
          ownLine: false,
          spiedNames,
        });
  if (!edits) return loaded;
  return { ...loaded, format: 'module', source: withMap(edits, url) };
}

/** `id` is what the runner calls the file, so that an imported and a required instance are known as one module. */
export function rewriteCommonJs(url: string, code: string, id: string): string {
  // tsx wraps each file in a function, whose body is then the top level.
  const [, opening = '', body = code, closing = '', comment = ''] = WRAPPED.exec(code) ?? [];
  const edits = transform(' '.repeat(opening.length) + body + comment, {
    id,
    format: 'commonjs',
    anonymousName: 'default',
    ownLine: false,
    spiedNames,
  });
  if (!edits) return code;
  if (opening) edits.update(0, opening.length, opening).append(`${closing}\n`);
  return withMap(edits, url);
}

function withMap(edits: MagicString, url: string): string {
  const map = Buffer.from(sourceMap(edits, url)).toString('base64');
  return `${edits.toString()}//# sourceMappingURL=data:application/json;base64,${map}\n`;
}

function javaScriptOf(url: string, { format, source }: Loaded): string | undefined {
  if (!source || (format !== 'module' && format !== 'module-typescript')) return undefined;
  const text = typeof source === 'string' ? source : new TextDecoder().decode(source);
  if (format === 'module') return text;
  // Node strips types itself without this warning, and it is not the user's doing.
  const { emitWarning } = process;
  process.emitWarning = (): void => {};
  try {
    const transforms = (process.features as { typescript?: unknown }).typescript === 'transform';
    return stripTypeScriptTypes?.(
      text,
      transforms ? { mode: 'transform', sourceMap: true, sourceUrl: url } : {},
    );
  } catch {
    return undefined; // Node reports it when it strips the types itself.
  } finally {
    process.emitWarning = emitWarning;
  }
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
