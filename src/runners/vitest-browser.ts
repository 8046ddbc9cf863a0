/** The setup file in browser mode. */
import { afterAll } from 'vitest';
import { filesSaved } from '../host/browser-files.js';
import { setUpFile } from './vitest/set-up.js';

await setUpFile();
afterAll(filesSaved);
