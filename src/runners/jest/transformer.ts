/** Runs our transform on each script as Jest is about to run it, after any transformer and coverage. */
import { createHash, randomUUID } from 'node:crypto';
import { renameSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import remapping from '@jridgewell/remapping';
import { host } from '../../host/index.js';
import { transform } from '../../transform/index.js';
import { buildKey } from '../contract/build-key.js';
import { contract } from '../contract/contract.js';
import { fileFilter } from '../contract/file-filter.js';
import { unpackPatterns } from '../../config/plugin-options.js';

export interface TransformConfig {
  rootDir: string;
  cache: boolean;
  cacheDirectory: string;
}

/** Jest keeps one for each file of a project, for as long as its worker lives. */
interface Script {
  code: string;
  originalCode: string;
  /** The file may not exist. */
  sourceMapPath: string | null;
}

interface Options {
  isInternalModule?: boolean;
  supportsStaticESM?: boolean;
}

type Step<R> = (file: string, options: Options, source?: string) => R;

export interface ScriptTransformer {
  transform: Step<Script>;
  transformAsync: Step<Promise<Script>>;
}

type Rules = Parameters<typeof transform>[1];

const MAP_COMMENT = /\n\/\/# sourceMappingURL=(?:data:[^,]*,(\S+)|(\S+))\s*$/;
const OWN_KEY = buildKey('jest/runtime.cjs');
// Taken now, since a test that has replaced them may go on to load a module.
const [newHash, newName, rename] = [createHash, randomUUID, renameSync];

const finished = new WeakSet<Script>();

function mapOf({ code, sourceMapPath }: Script, file: string): string | undefined {
  const jests = sourceMapPath && host.files.read(sourceMapPath);
  if (jests) return jests;
  const [, inline, beside] = MAP_COMMENT.exec(code) ?? [];
  if (inline) return Buffer.from(inline, 'base64').toString();
  return beside && host.files.read(resolve(dirname(file), beside));
}

function rewritten(script: Script, rules: Rules): { code: string; map: string } | undefined {
  const edits = transform(script.code.replace(MAP_COMMENT, ''), rules);
  if (!edits) return undefined;
  const own = edits
    .generateMap({ hires: 'boundary', source: rules.id, includeContent: true })
    .toString();
  const before = mapOf(script, rules.id);
  const map = before ? remapping([own, before], () => null).toString() : own;
  // Debuggers read the comment, and Jest the map.
  const comment = `//# sourceMappingURL=data:application/json;charset=utf-8;base64,${Buffer.from(map).toString('base64')}`;
  return { code: edits.toString() + comment, map };
}

/** Other workers may be reading or writing the same entry. */
function store(path: string, text: string): void {
  const draft = `${path}.${newName()}`;
  host.files.write(draft, text);
  try {
    rename(draft, path);
  } catch (error) {
    // Windows refuses to replace a file that is open.
    if (host.files.read(path) !== text) throw error;
  }
}

function rewrite(script: Script, rules: Rules, { cache, cacheDirectory }: TransformConfig): void {
  const key = newHash('sha1')
    .update(JSON.stringify([OWN_KEY, rules, script.sourceMapPath]))
    .update(script.code)
    .digest('hex');
  const path = join(cacheDirectory, 'megaspy', key.slice(0, 2), key);
  let code = cache ? host.files.read(path) : undefined;
  if (!code) {
    const made = rewritten(script, rules);
    if (!made) return;
    store(`${path}.map`, made.map);
    store(path, made.code);
    code = made.code;
  }
  Object.assign(script, { code, sourceMapPath: `${path}.map` });
}

export function addTransform(
  transformer: ScriptTransformer,
  config: TransformConfig,
  patterns: string,
  spiedNames: string[],
): void {
  const wanted = fileFilter(unpackPatterns(patterns));
  const finish = (script: Script, id: string, options: Options): Script => {
    if (options.isInternalModule || finished.has(script)) return script;
    const format = options.supportsStaticESM ? undefined : 'commonjs';
    const fault = contract.guard(`Jest, on ${id}`, () => {
      if (wanted(id, script.originalCode, [config.rootDir]))
        rewrite(
          script,
          { id, format, anonymousName: 'default', ownLine: true, spiedNames },
          config,
        );
    });
    if (fault) throw fault;
    finished.add(script);
    return script;
  };
  const now = transformer.transform.bind(transformer);
  const later = transformer.transformAsync.bind(transformer);
  transformer.transform = (file, options, source) =>
    finish(now(file, options, source), file, options);
  transformer.transformAsync = async (file, options, source) =>
    finish(await later(file, options, source), file, options);
}
