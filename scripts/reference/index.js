// Brings docs/reference.md up to date with the doc comments in src/.
import { readFileSync, writeFileSync } from 'node:fs';
import { filled, PAGE } from './page.js';

writeFileSync(PAGE, filled(readFileSync(PAGE, 'utf8')));
