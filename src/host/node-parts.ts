/**
 * Compiles the parts of the package that `scripts/build/parts.js` has set aside, each when it is first used.
 * Compiling is most of what a test file pays for an import.
 */
import { paths } from './node-paths.js';

const { existsSync, readFileSync } = process.getBuiltinModule('node:fs');
const { createRequire } = process.getBuiltinModule('node:module');
const { join } = process.getBuiltinModule('node:path');
const { pathToFileURL } = process.getBuiltinModule('node:url');
const { compileFunction, runInThisContext } = process.getBuiltinModule('node:vm');
const { defineProperty } = Reflect;
const RealFunction = Function;

/** By the name of each part, what the others use of it. */
export const parts: Record<string, object> = {};

type Part = (all: typeof parts) => object;

/** `vm` compiles for the main realm, and a runner may have loaded us into another. */
function compile(body: string, filename: string): Part {
  return (
    runInThisContext('Function') === RealFunction
      ? compileFunction(body, ['$parts'], { filename })
      : new RealFunction('$parts', `${body}\n//# sourceURL=${pathToFileURL(filename).href}`)
  ) as Part;
}

/** A bundler, such as Vitest's optimizer, moves this code and leaves the parts where they were installed. */
function partsFolder(): string {
  const beside = join(paths.ownFolder, 'parts');
  if (existsSync(join(beside, 'printing.js'))) return beside;
  return join(createRequire(import.meta.url).resolve('megaspy'), '..', 'parts');
}

export function linkParts(
  core: object,
  names: string[],
  quietly: (body: () => void) => void,
): void {
  const folder = partsFolder();
  parts.core = core;
  for (const name of names) {
    // Read now: by the time that it is needed, a test may have replaced the whole file system.
    const body = readFileSync(join(folder, `${name}.js`), 'utf8');
    // Stacks tell our frames by their folder.
    const file = join(paths.ownFolder, 'parts', `${name}.js`);
    defineProperty(parts, name, {
      configurable: true,
      get() {
        quietly(() => defineProperty(parts, name, { value: compile(body, file)(parts) }));
        return parts[name];
      },
    });
  }
}
