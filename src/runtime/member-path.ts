import type { Key } from './builtins.js';

/** `owner.key` as it would be written. */
export function memberPath(owner: string, key: Key): string {
  if (typeof key === 'symbol') {
    const { description = '' } = key;
    return `${owner}[${description.startsWith('Symbol.') ? description : key.toString()}]`;
  }
  if (/^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(key)) return owner ? `${owner}.${key}` : key;
  return `${owner}[${/^\d+$/.test(key) ? key : JSON.stringify(key)}]`;
}
