import { valueText } from '../values/print.js';
import { quietly } from '../runtime/quiet.js';
import { keyText, suggestKey } from '../runtime/text.js';

export interface Rule {
  wanted: string;
  type: 'string' | 'number' | 'boolean' | 'function' | 'any';
  allows?(value: never): boolean;
}

export const FLAG: Rule = { wanted: 'true or false', type: 'boolean' };
export const FUNCTION: Rule = { wanted: 'a function', type: 'function' };
export const TEXT: Rule = {
  wanted: 'a string that is not empty',
  type: 'string',
  allows: (text: string) => text !== '',
};

export function wholeNumber(least: number, endless = false): Rule {
  return {
    wanted: `a whole number of ${least} or more${endless ? ', or Infinity' : ''}`,
    type: 'number',
    allows: (n: number) => n >= least && (Number.isInteger(n) || (endless && n === Infinity)),
  };
}

export const RECORD_RULES = {
  stackDepth: wholeNumber(0, true),
  snapshot: FLAG,
  maxEvents: wholeNumber(1, true),
  maxValues: wholeNumber(1, true),
};

export function checkValue(label: string, value: unknown, rule: Rule): void {
  const rightType = rule.type === 'any' || typeof value === rule.type;
  if (rightType && (rule.allows?.(value as never) ?? true)) return;
  const Kind = rightType && rule.type === 'number' ? RangeError : TypeError;
  throw new Kind(`${label} must be ${rule.wanted}, but got ${valueText(value)}.`);
}

const NONE = Object.freeze({});

/** A checked copy of a function's options, without those that are `undefined`. */
export function checkOptions<T extends object>(
  caller: string,
  options: T | undefined,
  rules: Record<keyof T, Rule>,
): Partial<T> {
  if (options === undefined) return NONE;
  return quietly(() => {
    const names = Object.keys(rules);
    if (typeof options !== 'object' || options === null || Array.isArray(options)) {
      throw new TypeError(
        `${caller} takes its options as an object, with any of ${names.join(', ')}; ` +
          `but got ${valueText(options)}.`,
      );
    }
    const given = Object.entries(options).filter(([, value]) => value !== undefined);
    for (const [name, value] of given) {
      if (!names.includes(name)) {
        throw new TypeError(
          `${caller} has no option ${keyText(name)}.${suggestKey(name, names)} ` +
            `Its options are ${names.join(', ')}.`,
        );
      }
      checkValue(`${caller}: ${name}`, value, rules[name as keyof T]);
    }
    return Object.fromEntries(given) as Partial<T>;
  });
}

export const UNSTUBBED: Rule = {
  wanted: `'mock', 'undefined' or 'this'`,
  type: 'string',
  allows: (given: string) => ['mock', 'undefined', 'this'].includes(given),
};
