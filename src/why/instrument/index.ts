/** The instrumenter as a run uses it: for a runner that hands over its code, and in Node's own loading. */
import { fileURLToPath } from 'node:url';
import { host } from '../../host/index.js';
import { hookModules } from '../../runners/node/hooks.js';
import {
  inThreadHook,
  threadHooks,
  type Rewrite,
  type ThreadHooks,
} from '../../runners/node/load-hooks.js';
import { isUsers } from '../../runners/node/required-modules.js';
import { scriptOf } from '../../runners/node/script.js';
import { appender, plan, PROCESS } from '../probe/channel.js';
import { SITES_PREFIX } from '../protocol/steps.js';
import { withSteps } from './instrument.js';

const appendSites = appender(SITES_PREFIX + PROCESS);

export function instrument(code: string, file: string, map?: unknown): string {
  const isWanted = host.paths.isAbsolute(file) && isUsers(host.paths.fromLocation(file));
  const made = isWanted ? withSteps(code, file, map, plan) : undefined;
  if (made && plan.trace) appendSites(made.sites);
  return made?.code ?? code;
}

const rewrite: Rewrite = (url, loaded) => {
  const script = scriptOf(url, loaded);
  if (!script) return loaded;
  return { ...loaded, format: script.format, source: instrument(script.code, fileURLToPath(url)) };
};

export function hookNode(): void {
  void hookModules({ scriptOf, rewrite, loadSync: inThreadHook(rewrite) }, 'why/loader-thread.js');
}

const thread = { newest: '', inPlace: new Set<string>() };

export function hooksOfThread(url: string): ThreadHooks {
  return threadHooks(url, thread, rewrite);
}
