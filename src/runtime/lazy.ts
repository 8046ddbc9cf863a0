import { host } from '../host/index.js';
import type { Dependencies } from '../host/interface.js';
import { quietly } from './quiet.js';

/** A dependency loaded on first use, since every test file pays for what is imported up front. */
export function lazy<Name extends keyof Dependencies>(name: Name): () => Dependencies[Name] {
  let loaded: Dependencies[Name] | undefined;
  return () => (loaded ??= quietly(() => host.load(name)));
}
