import { inspectCustom } from '../runtime/builtins.js';
import type { Library } from './library.js';

const wellKnownSymbols = Object.getOwnPropertyNames(Symbol)
  .map((name): unknown => Symbol[name as keyof SymbolConstructor])
  .filter((value) => typeof value === 'symbol');

/** JavaScript itself, its compilers and Node. A `then` that was made up would hang an `await`. */
export const language: Library = {
  reserved: [
    'then',
    'toJSON',
    '__esModule',
    inspectCustom,
    Symbol.for('nodejs.util.promisify.custom'),
    Symbol.for('Symbol.dispose'),
    Symbol.for('Symbol.asyncDispose'),
    ...wellKnownSymbols,
  ],
};
