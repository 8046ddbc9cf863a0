import { host } from '../../host/index.js';

const keys = new Map<string, string>();

/** For a runner's cache. It changes with each build of the transform, since an entry point names its chunks by hash. */
export function buildKey(entryPoint: string): string {
  if (!keys.has(entryPoint)) {
    const hash = process.getBuiltinModule('node:crypto').createHash('sha1');
    keys.set(
      entryPoint,
      hash.update(host.files.read(host.paths.ownFolder + entryPoint)!).digest('hex'),
    );
  }
  return keys.get(entryPoint)!;
}
