/** Starts a checker for this process and its workers. */
import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import type { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { host } from '../host/index.js';
import { shared } from '../runtime/state.js';
import { nearestConfig, noConfig, typeScriptVersion } from './requirements.js';

const folders = shared('checkers', () => new Map<string, string>());

/** Gives the folder to ask it through. Throws where the project lacks what it needs. */
export function startChecker(root: string): string {
  const version = typeScriptVersion(root);
  if (
    !nearestConfig(root) &&
    !host.files.scripts(root).some((file) => nearestConfig(join(file, '..')))
  )
    throw noConfig(root);
  if (folders.has(version)) return folders.get(version)!;

  const folder = mkdtempSync(join(tmpdir(), 'megaspy-types-'));
  const child = spawn(
    process.execPath,
    [join(host.paths.ownFolder, 'checker', 'server.js'), folder, root],
    {
      // It learns from its input's end that we are gone, however that came about.
      stdio: ['pipe', 'ignore', 'ignore'],
      env: { ...process.env, NODE_OPTIONS: '', NODE_V8_COVERAGE: '' },
      detached: true,
      windowsHide: true,
    },
  );
  child.unref();
  (child.stdin as Socket).unref();
  process.on('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  folders.set(version, folder);
  return folder;
}
