import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { afterAll } from 'vitest';
import { scratchProject } from '../../scripts/scratch.js';

export { cleanEnv, ROOT, run, writeFiles } from '../../scripts/scratch.js';

const made = [];
afterAll(() => made.forEach((each) => each.remove()));

export const WITH_PLUGIN = (test = {}, options = '') => `
  import megaspy from 'megaspy/plugin';
  export default { plugins: [megaspy(${options})], test: ${JSON.stringify(test)} };`;
export const WITH_SETUP = (test = {}) =>
  `export default ${JSON.stringify({ test: { setupFiles: ['megaspy/vitest'], ...test } })};`;

/** A scratch project that is removed after the test file. */
export function project(files = {}, options = {}) {
  made.push(scratchProject(files, options));
  return made.at(-1);
}

export function chromiumPath() {
  const path = ['chromium', 'chromium-browser', 'google-chrome']
    .flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)))
    .find(existsSync);
  if (!path) throw new Error('These tests need Chromium on PATH.');
  return path;
}
