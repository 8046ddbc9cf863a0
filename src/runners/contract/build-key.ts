import { host } from '../../host/index.js';

/** For a runner's cache. It changes with each build of the transform, which the entry point has inside it. */
export function buildKey(entryPoint: string): string {
  const hash = process.getBuiltinModule('node:crypto').createHash('sha1');
  return hash
    .update(process.getBuiltinModule('node:fs').readFileSync(host.paths.ownFolder + entryPoint))
    .digest('hex');
}
