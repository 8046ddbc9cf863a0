/** The built transformer, which is compiled only once a file is missing from the cache. */
import { host } from '../../host/index.js';
import type * as Transformer from './transformer.js';

const { existsSync, readFileSync } = process.getBuiltinModule('node:fs');
const { join } = process.getBuiltinModule('node:path');
const { compileFunction, constants, createContext } = process.getBuiltinModule('node:vm');
const GLOBALS = { Buffer, process, TextDecoder, URL };

const filename = join(host.paths.ownFolder, 'runners', 'transformer.cjs');
let compiled: typeof Transformer | undefined;

/** Read now, since a test may mock the file system. Decoding it takes longer, and is seldom needed. */
export const transformerBytes = existsSync(filename) ? readFileSync(filename) : Buffer.alloc(0);

export function transformer(): typeof Transformer {
  return (compiled ??= compile());
}

/**
 * It has built-ins of its own, so that a test's fakes cannot spoil what is cached. It goes round
 * `require`, whose hooks would see it in some runs and not in others.
 */
function compile(): typeof Transformer {
  const text = transformerBytes.toString();
  if (!text) throw new Error(`megaspy cannot read ${filename}. Install megaspy again.`);
  const parsingContext = Object.assign(createContext(constants.DONT_CONTEXTIFY), GLOBALS);
  const parameters = ['exports', 'require', '__filename'];
  const body = compileFunction(text, parameters, { filename, parsingContext });
  const exports = {};
  (body as (...args: unknown[]) => void)(exports, process.getBuiltinModule, filename);
  return exports as typeof Transformer;
}
