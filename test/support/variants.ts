import { inject } from 'vitest';

/** Whether this run also takes the slow cases, and each pool, flag and order of loaders. */
export const VARIANTS = inject('variants') === true;

/** The rows that every run takes, and the rest where variants are wanted. */
export const withVariants = (always, variants) => (VARIANTS ? [...always, ...variants] : always);
