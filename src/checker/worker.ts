import { host } from '../host/index.js';
import { connect } from './client.js';
import { FOLDER_VARIABLE } from './protocol.js';
import { typeScriptVersion } from './requirements.js';
import { startChecker } from './start.js';

/** What an adapter calls in each test file, once it knows that types are on. */
export function followTypes(testFile: string | undefined): void {
  const given = host.env[FOLDER_VARIABLE];
  if (given) return connect(testFile, () => given);
  // No main process has started a checker, so this one does, when it first needs one.
  const root = host.paths.inProject();
  typeScriptVersion(root);
  let folder: string | undefined;
  connect(testFile, () => (folder ??= startChecker(root)));
}
