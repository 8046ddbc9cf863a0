/** Puts the transform in Node's way of loading modules, after every other loader has had its turn. */
import nodeModule from 'node:module';
import { host } from '../../host/index.js';
import { hookRequiredModules, type Rewriter } from './required-modules.js';
import { hasSoundInThreadHooks, TEXTLESS } from './versions.js';

const { join } = process.getBuiltinModule('node:path');
const { pathToFileURL } = process.getBuiltinModule('node:url');

interface InThreadHooks {
  deregister(): void;
}

const modules = nodeModule as unknown as {
  register: (...args: unknown[]) => unknown;
  registerHooks?: (hooks: object) => InThreadHooks;
};

type Register = (...args: unknown[]) => unknown;

/** The newest hook sees a module last, so ours is added again after each that follows it. */
function stayLast(method: 'register' | 'registerHooks', addOurs: () => void): void {
  const original = modules[method] as Register | undefined;
  if (!original) return;
  modules[method] = (...args: unknown[]) => {
    const result = original(...args);
    addOurs();
    return result as never;
  };
  nodeModule.syncBuiltinESMExports();
}

/** Node does not tell whether the project has added any. */
async function findsInThreadHooks(): Promise<boolean> {
  if (!modules.registerHooks) return false;
  const error = (await import(TEXTLESS).catch((thrown: unknown) => thrown)) as { code?: string };
  return error.code === 'ERR_INVALID_RETURN_PROPERTY_VALUE';
}

/**
 * Unsound in-thread hooks are used only beside the project's own, which have done their harm already.
 * The `rewriter` is in place at once. `threadFile` has its hooks for the loader thread.
 */
export async function hookModules(
  rewriter: Rewriter,
  threadFile = 'runners/loader-thread.js',
): Promise<void> {
  const { register, registerHooks } = modules;
  const threadHooks = pathToFileURL(join(host.paths.ownFolder, threadFile));
  let inThread: InThreadHooks | undefined;
  let turn = 0;

  function addToThread(onlyText = Boolean(inThread)): void {
    register(`${threadHooks.href}?turn=${++turn}${onlyText ? '&onlyText' : ''}`);
  }
  function addInThread(): void {
    if (turn > 0 && !inThread) addToThread(true);
    inThread?.deregister();
    inThread = registerHooks?.({ load: rewriter.loadSync });
  }

  const idOf = (file: string): string => pathToFileURL(file).href;
  void hookRequiredModules({ rewriter, imports: () => !inThread, idOf });
  if (hasSoundInThreadHooks()) {
    addInThread();
  } else {
    addToThread();
    stayLast('register', addToThread);
    if (await findsInThreadHooks()) addInThread();
  }
  stayLast('registerHooks', addInThread);
}
