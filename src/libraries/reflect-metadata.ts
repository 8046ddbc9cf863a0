import { ownKeys, type Key } from '../runtime/builtins.js';
import { quietly } from '../runtime/quiet.js';

interface MetadataApi {
  getOwnMetadataKeys(target: object, member?: Key): unknown[];
  getOwnMetadata(key: unknown, target: object, member?: Key): unknown;
  defineMetadata(key: unknown, value: unknown, target: object, member?: Key): void;
}

/** `reflect-metadata` keeps what decorators said by the function's identity, which a double lacks. */
export function copyMetadata(from: object, to: object): void {
  if (!('getOwnMetadataKeys' in Reflect)) return;
  const api = Reflect as unknown as MetadataApi;
  quietly(() => {
    for (const member of [undefined, ...ownKeys(from)]) {
      for (const key of api.getOwnMetadataKeys(from, member))
        api.defineMetadata(key, api.getOwnMetadata(key, from, member), to, member);
    }
  });
}
