import { expect } from 'vitest';
import { shared } from '../../runtime/state.js';
import { slashed } from '../../runtime/text.js';
import { contract } from '../contract/contract.js';
import { hookRequiredModules, loader } from '../node/required-modules.js';
import { setUpFile } from './set-up.js';

export async function setUpOnNode(): Promise<void> {
  const { types } = await setUpFile();
  const { MEGASPY_FILES } = process.env;
  if (MEGASPY_FILES && !shared.vitest.hooksRequire) await transformRequired(MEGASPY_FILES);
  shared.vitest.hooksRequire = true;
  if (types) {
    const { typesFor } = await import('../../typed-mocks/checker/client.js');
    contract.lend({ types: typesFor(expect.getState().testPath) });
  }
}

/** What a test requires never passes through Vite. */
function transformRequired(files: string): Promise<void> {
  const [root, patterns] = JSON.parse(files) as [string, string];
  let wanted: ((file: string, code: string, roots: string[]) => boolean) | undefined;
  return hookRequiredModules({
    imports: () => true,
    idOf: (file, code) =>
      (wanted ??= loader().filterOf(patterns))(file, code, [root]) ? slashed(file) : undefined,
  });
}
