export * from './barrel.js';
export { vat as levy } from './barrel.js';
export * as taxes from './tax.js';
