import { createRequire } from 'node:module';
import type * as Preload from './preload.js';

const { setUpVitest } = createRequire(import.meta.url)('./preload.cjs') as typeof Preload;

export default class Reporter {
  readonly onInit = setUpVitest;
}
