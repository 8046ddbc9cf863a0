/** Runs the user's transformer, and then ours on what that gives. */
import { createHash } from 'node:crypto';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import remapping from '@jridgewell/remapping';
import { transform } from '../../transform/index.js';
import { buildKey } from '../contract/build-key.js';
import { fileFilter } from '../contract/file-filter.js';
import { unpackPatterns } from '../contract/options.js';

export interface TransformerConfig {
  /** The user's transformer, and its own config. */
  inner?: [path: string, config: unknown];
  patterns: string;
  spiedNames: string[];
}

interface Output {
  code: string;
  map?: unknown;
}

interface Options {
  config: { rootDir: string };
  configString: string;
  instrument: boolean;
  supportsStaticESM: boolean;
  transformerConfig: unknown;
}

type Step<R> = (code: string, file: string, options: Options) => R;

interface Transformer {
  canInstrument?: boolean;
  createTransformer?(config: unknown): Transformer | Promise<Transformer>;
  process?: Step<Output>;
  processAsync?: Step<Output | Promise<Output>>;
  getCacheKey?: Step<string>;
  getCacheKeyAsync?: Step<string | Promise<string>>;
}

const require = createRequire(import.meta.url);
const MAP_COMMENT = /\n\/\/# sourceMappingURL=data:[^,]*,(\S+)\s*$/;
const OWN_KEY = buildKey('jest/transformer.js');

async function loadInner([path, config]: [string, unknown]): Promise<Transformer> {
  type Exports = Transformer & { default?: Transformer };
  let exports: Exports;
  try {
    exports = require(path) as Exports;
  } catch (error) {
    if (!/^ERR_REQUIRE_(ESM|ASYNC)/.test(`${(error as { code?: string }).code}`)) throw error;
    exports = (await import(pathToFileURL(path).href)) as Exports;
  }
  const transformer = exports.default ?? exports;
  return transformer.createTransformer ? transformer.createTransformer(config) : transformer;
}

async function createTransformer({
  inner: given,
  patterns,
  spiedNames,
}: TransformerConfig): Promise<Transformer> {
  const inner: Transformer = given ? await loadInner(given) : { process: (code) => ({ code }) };
  const wanted = fileFilter(unpackPatterns(patterns));
  const theirs = (options: Options): Options => ({ ...options, transformerConfig: given?.[1] });

  const rewrite = (output: Output, source: string, file: string, options: Options): Output => {
    if (!wanted(file, source, [options.config.rootDir])) return output;
    const inline = MAP_COMMENT.exec(output.code);
    const code = inline ? output.code.slice(0, inline.index) : output.code;
    const format = options.supportsStaticESM ? undefined : 'commonjs';
    const edits = transform(code, {
      id: file,
      format,
      anonymousName: 'default',
      ownLine: true,
      spiedNames,
    });
    if (!edits) return output;
    const own = edits
      .generateMap({ hires: 'boundary', source: file, includeContent: true })
      .toString();
    const before = output.map ?? (inline && Buffer.from(inline[1]!, 'base64').toString());
    const map = before ? remapping([own, before as string], () => null).toString() : own;
    // Debuggers read the comment, and Jest the map.
    return {
      code: `${edits.toString()}//# sourceMappingURL=data:application/json;charset=utf-8;base64,${Buffer.from(map).toString('base64')}`,
      map: JSON.parse(map),
    };
  };
  const keyOf = (
    innerKey: string | undefined,
    source: string,
    file: string,
    options: Options,
  ): string =>
    createHash('sha1')
      .update(
        JSON.stringify([
          OWN_KEY,
          patterns,
          spiedNames,
          innerKey ?? [source, file, options.configString],
          options.instrument,
          options.supportsStaticESM,
        ]),
      )
      .digest('hex');

  return {
    canInstrument: inner.canInstrument,
    process:
      inner.process &&
      ((code, file, options) =>
        rewrite(inner.process!(code, file, theirs(options)), code, file, options)),
    processAsync: async (code, file, options) =>
      rewrite(
        await inner[inner.processAsync ? 'processAsync' : 'process']!(code, file, theirs(options)),
        code,
        file,
        options,
      ),
    getCacheKey: (code, file, options) =>
      keyOf(inner.getCacheKey?.(code, file, theirs(options)), code, file, options),
    getCacheKeyAsync: async (code, file, options) =>
      keyOf(
        await inner[inner.getCacheKeyAsync ? 'getCacheKeyAsync' : 'getCacheKey']?.(
          code,
          file,
          theirs(options),
        ),
        code,
        file,
        options,
      ),
  };
}

export default { createTransformer };
