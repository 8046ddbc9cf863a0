/** Puts the transform in Node's way of loading modules, after every other loader has had its turn. */
import nodeModule from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { host } from '../../host/index.js';
import { hookRequiredModules } from './required-modules.js';

interface InThreadHooks {
  deregister(): void;
}

const modules = nodeModule as unknown as {
  register: (...args: unknown[]) => unknown;
  registerHooks?: (hooks: object) => InThreadHooks;
};

/** Before these versions, in-thread hooks break on CommonJS that a loader of the other kind handles. */
function hasSoundInThreadHooks(): boolean {
  const [major = 0, minor = 0, patch = 0] = process.versions.node.split('.').map(Number);
  return major >= 24 || (major === 22 && (minor > 22 || (minor === 22 && patch >= 3)));
}

/** The newest hook sees a module last, so ours is added again after each that follows it. */
function stayLast(method: 'register' | 'registerHooks', addOurs: (register: never) => void): void {
  const original = modules[method] as (...args: unknown[]) => never;
  addOurs(original as never);
  modules[method] = (...args: unknown[]) => {
    const result = original(...args);
    addOurs(original as never);
    return result;
  };
  nodeModule.syncBuiltinESMExports();
}

export async function hookModules(): Promise<void> {
  hookRequiredModules({
    modules: !hasSoundInThreadHooks(),
    idOf: (file) => pathToFileURL(file).href,
  });
  if (hasSoundInThreadHooks()) {
    const { loadSync } = await import('./loader.js');
    let ours: InThreadHooks | undefined;
    return stayLast('registerHooks', (register: (hooks: object) => InThreadHooks) => {
      ours?.deregister();
      ours = register({ load: loadSync });
    });
  }
  let turn = 0;
  stayLast('register', (register: typeof modules.register) => {
    register(
      `${pathToFileURL(join(host.paths.ownFolder, 'runners', 'loader-thread.js')).href}?turn=${++turn}`,
    );
  });
}
