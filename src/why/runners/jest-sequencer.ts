import { createRequire } from 'node:module';
import type * as Preload from './preload.js';

export default (createRequire(import.meta.url)('./preload.cjs') as typeof Preload).Sequencer;
