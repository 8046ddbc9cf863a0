import { readFileSync } from 'node:fs';
import { tax } from './tax.js';

const TABLE = { tax, read: readFileSync };

export const viaTable = () => [TABLE.tax(100), TABLE.read.name === 'readFileSync' && TABLE.read];
