import type { Library } from './library.js';

/** Doubles answer it, so that Chai, and with it Vitest, prints them without a walk. */
export const chaiInspect: symbol = Symbol.for('chai/inspect');

export const chai: Library = {
  reserved: [chaiInspect],
  inspects: ['inspect'],
};
