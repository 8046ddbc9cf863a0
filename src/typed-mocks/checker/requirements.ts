/** What following types needs of a project. Checked before anything starts. */
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const OR_OFF = `or turn off megaspy's types option and MEGASPY_TYPES`;

/** Throws unless it is one that can be used. */
export function typeScriptVersion(root: string): string {
  let version: string;
  try {
    const manifest = createRequire(join(root, 'package.json')).resolve('typescript/package.json');
    ({ version } = JSON.parse(readFileSync(manifest, 'utf8')) as { version: string });
  } catch {
    throw new Error(
      `Mocks cannot follow their types: TypeScript is not installed in ${root}. Run npm install --save-dev typescript, ${OR_OFF}.`,
    );
  }
  if (/^(5\.9|6\.\d+|7\.[1-9]\d*)\./.test(version)) return version;
  throw new Error(
    `Mocks cannot follow their types with TypeScript ${version}. Install 5.9, 6, or 7.1 or a later 7, ${OR_OFF}.`,
  );
}

export function nearestConfig(folder: string): string | undefined {
  const path = join(folder, 'tsconfig.json');
  if (existsSync(path)) return path;
  return dirname(folder) === folder ? undefined : nearestConfig(dirname(folder));
}

export function noConfig(folder: string): Error {
  return new Error(
    `Mocks cannot follow their types: there is no tsconfig.json in ${folder} or above it. Run npx tsc --init, ${OR_OFF}.`,
  );
}

export function noPnpLoader(): Error {
  return new Error(
    `Mocks cannot follow their types: Yarn's Plug'n'Play has no loader for ES modules. Run yarn config set pnpEnableEsmLoader true and yarn install, ${OR_OFF}.`,
  );
}
