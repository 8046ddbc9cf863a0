/** Registered anew, under another URL, behind each loader that the project adds. */
import { createRequire } from 'node:module';
import type * as Instrument from './index.js';

const instrumenter = createRequire(import.meta.url)('./instrument.cjs') as typeof Instrument;

export const { resolve, load } = instrumenter.hooksOfThread(import.meta.url);
