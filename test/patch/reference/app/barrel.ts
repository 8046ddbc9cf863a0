export { MAX_RETRIES as RETRIES, tax as vat } from './tax.js';
export * from 'node:path';
export { EOL as NEWLINE, hostname } from 'node:os';
