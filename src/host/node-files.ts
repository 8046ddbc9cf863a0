import fs from 'node:fs';
import { createRequire } from 'node:module';
import { setProperty } from '../runtime/builtins.js';
import { quietly } from '../runtime/state.js';

const require = createRequire(import.meta.url);
const { existsSync, readFileSync, realpathSync } = fs;
const realFs = { existsSync, readFileSync, realpathSync };

/** Node's loader and `source-map-support` read through the public `fs`, which a test may have mocked. */
export function withRealFs<R>(body: () => R): R {
  return quietly(() => {
    const mocked = Object.entries(realFs).flatMap(([key, real]) => {
      const current: unknown = fs[key as keyof typeof realFs];
      return current !== real && setProperty(fs, key, real) ? [{ key, current }] : [];
    });
    try {
      return body();
    } finally {
      for (const { key, current } of mocked) setProperty(fs, key, current);
    }
  });
}

/** A dependency loaded on first use, since every test file pays for what is imported up front. */
export function lazy<T>(name: string): () => T {
  let loaded: T | undefined;
  return () => (loaded ??= withRealFs(() => require(name) as T));
}
