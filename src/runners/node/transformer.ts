/**
 * All of the loader's work that needs the parser. What it gives is cached, so it must depend on its
 * arguments alone. It is built into one file with its packages.
 */
import remapping from '@jridgewell/remapping';
import type MagicString from 'magic-string';
import { hasSkippedFooter } from '../../transform/footer.js';
import { transform } from '../../transform/index.js';

export { hasModuleSyntax } from './script.js';

export interface Job {
  url: string;
  id: string;
  code: string;
  isModule: boolean;
  spiedNames: string[];
  /** The file's own source map. */
  map: { location: string; text: string } | undefined;
}

export interface Transformed {
  source: string;
  /** The parser may only have run out of stack, so the next try may do better. */
  isSkipped: boolean;
}

const WRAPPED = /^(__filename=".*?";\(\(\)=>\{)([^]*)(\}\)\(\))(\s*(?:\/\/#.*\s*)?)$/;

export function transformed(job: Job): Transformed | undefined {
  const edits = job.isModule ? transformAs('module', job.code, job) : transformCommonJs(job);
  if (!edits) return undefined;
  const code = edits.toString();
  const map = Buffer.from(sourceMap(edits, job)).toString('base64');
  return {
    source: `${code}//# sourceMappingURL=data:application/json;base64,${map}\n`,
    isSkipped: hasSkippedFooter(code),
  };
}

function transformAs(
  format: 'module' | 'commonjs',
  code: string,
  { id, spiedNames }: Job,
): MagicString | undefined {
  return transform(code, { id, format, anonymousName: 'default', ownLine: false, spiedNames });
}

function transformCommonJs(job: Job): MagicString | undefined {
  // tsx wraps each file in a function, whose body is then the top level.
  const [, opening = '', body = job.code, closing = '', comment = ''] =
    WRAPPED.exec(job.code) ?? [];
  const edits = transformAs('commonjs', ' '.repeat(opening.length) + body + comment, job);
  if (opening) edits?.update(0, opening.length, opening).append(`${closing}\n`);
  return edits;
}

/** Back to the file on disk, and on through that file's own map where it has a sound one. */
function sourceMap(edits: MagicString, { url, map }: Job): string {
  const own = edits.generateMap({ hires: 'boundary', source: url, includeContent: true });
  own.sources = [url];
  if (!map) return own.toString();
  try {
    const combined = remapping([own.toString(), map.text], () => null);
    combined.sources = combined.sources.map((source) => new URL(source ?? '', map.location).href);
    return combined.toString();
  } catch {
    return own.toString();
  }
}
