/**
 * Some of Node's functions bring their own promisified form, which calls the real function. A double
 * of one brings a form that calls the double, and gives what the real form would.
 */
import type { Double } from '../../record/doubles.js';
import { hasOwn, SafeWeakMap, type Callable } from '../../runtime/builtins.js';
import { nameOf } from '../../runtime/objects.js';

export const promisifyCustom: symbol = Symbol.for('nodejs.util.promisify.custom');

type Form = (fn: Callable, args: unknown[]) => Promise<unknown>;

const withOutput: Form = (fn, args) => {
  let settle: Callable | undefined;
  const promise = new Promise((resolve, reject) => {
    settle = (error, stdout, stderr) =>
      error ? reject(Object.assign(error, { stdout, stderr })) : resolve({ stdout, stderr });
  });
  // Outside the promise, so that what it throws is thrown.
  return Object.assign(promise, { child: fn(...args, settle) });
};

const FORMS: Record<string, Form | undefined> = {
  exec: withOutput,
  execFile: withOutput,
  exists: (fn, [path]) => new Promise((resolve) => fn(path, resolve)),
  setTimeout: (fn, [delay, value]) => new Promise((resolve) => fn(() => resolve(value), delay)),
  setImmediate: (fn, [value]) => new Promise((resolve) => fn(() => resolve(value))),
};

const made = new SafeWeakMap<Double, Callable>();

export function promisedForm(double: Double): Callable | undefined {
  const real = double.replaces?.original ?? double.realLogic;
  const form = real && hasOwn(real, promisifyCustom) ? FORMS[nameOf(real)] : undefined;
  // The timers' own forms take options that ours do not, so a spy keeps them.
  if (!form || (double.kind === 'spy' && double.target === real && nameOf(real).startsWith('set')))
    return undefined;
  if (!made.has(double)) made.set(double, (...args) => form(double.proxy as Callable, args));
  return made.get(double);
}
