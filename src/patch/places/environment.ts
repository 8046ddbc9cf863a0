import { host } from '../../host/index.js';
import { unwrapSpy } from '../../record/doubles.js';
import { hasOwn } from '../../runtime/builtins.js';

/** `process.env` itself, also while a spy stands in its place. */
export function isProcessEnv(owner: object): boolean {
  return owner === unwrapSpy(host.env);
}

/** That, or the view of it that is `import.meta.env`. Any key may be set on either. */
export function isEnv(owner: object): boolean {
  return isProcessEnv(owner) || (hasOwn(owner, 'BASE_URL') && hasOwn(owner, 'MODE'));
}
