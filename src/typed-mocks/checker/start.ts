/** Starts a checker for this process and its workers. */
import { spawn } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { host } from '../../host/index.js';
import { shared } from '../../runtime/state.js';
import { nearestConfig, noConfig, noPnpLoader, typeScriptVersion } from './requirements.js';

const folders = shared.checkers;

/** The checker takes none of the run's flags, but under Yarn's Plug'n'Play no package is found without these. */
function resolverFlags(): string[] {
  if (!process.versions.pnp) return [];
  const runtime = createRequire(import.meta.url).resolve('pnpapi');
  const loader = join(runtime, '..', '.pnp.loader.mjs');
  if (!existsSync(loader)) throw noPnpLoader();
  return ['--require', runtime, '--experimental-loader', pathToFileURL(loader).href];
}

/** Gives the folder to ask it through. Throws where the project lacks what it needs. */
export function startChecker(root: string): string {
  const version = typeScriptVersion(root);
  if (
    !nearestConfig(root) &&
    !host.files.scripts(root).some((file) => nearestConfig(join(file, '..')))
  )
    throw noConfig(root);
  const running = folders.get(version);
  if (running) return running;

  const flags = resolverFlags();
  const folder = mkdtempSync(join(tmpdir(), 'megaspy-types-'));
  const child = spawn(
    process.execPath,
    [...flags, join(host.paths.ownFolder, 'checker', 'server.js'), folder, root],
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
  process.on('exit', () => {
    try {
      rmSync(folder, { recursive: true, force: true });
    } catch {
      // The checker has just written there. It removes the folder itself once we are gone.
    }
  });
  folders.set(version, folder);
  return folder;
}
