/**
 * A spy's method stays the spy's where it is passed or stored, so that a listener's calls are recorded
 * and its stubs hold. But the real object may have added the real function as a listener by itself, and
 * then only that will remove it.
 */
import type { Double } from '../../record/doubles.js';
import type { Subject } from '../../record/log.js';
import { SafeWeakMap, type Key } from '../../runtime/builtins.js';
import { isClass } from '../../runtime/objects.js';

/** The methods that look for a function which they were given earlier. */
const LOOKS_UP =
  /^(off|un|has|is|get|includes|indexOf|lastIndexOf|listenerCount)([A-Z_]|$)|^(remove|delete|detach|deregister|disconnect|un(bind|hook|listen|observe|register|sub|watch))/;

/** The names of the events that each method was passed with. Empty text stands for none. */
const passedWith = new SafeWeakMap<Subject, Set<string>>();

/** A class is compared more often than it is called, and so is passed as the real one. */
export function isSpiedMethod({ subject, target }: Double): boolean {
  return subject.parent !== undefined && typeof target === 'function' && !isClass(target);
}

export function notePassed({ subject }: Double, event = ''): void {
  passedWith.set(subject, (passedWith.get(subject) ?? new Set<string>()).add(event));
}

export function wasPassed(subject: Subject): boolean {
  return passedWith.has(subject);
}

/** What the real method `callee` gets for one of the spy's methods among its arguments. */
export function passedForm(method: Double, callee: Key | undefined, [first]: unknown[]): object {
  const event = typeof first === 'string' ? first : '';
  if (typeof callee !== 'string' || !LOOKS_UP.test(callee)) {
    notePassed(method, event);
    return method.proxy;
  }
  // A name may be a list or have a namespace, as in `'open close'` and `'click.menu'`.
  const isAlike = (name: string): boolean => name.includes(event) || event.includes(name);
  return [...(passedWith.get(method.subject) ?? [])].some(isAlike) ? method.proxy : method.target;
}
