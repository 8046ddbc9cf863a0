import { chaiInspect } from '../runtime/builtins.js';
import type { Library } from './library.js';

export const chai: Library = {
  reserved: [chaiInspect],
  inspects: ['inspect'],
};
