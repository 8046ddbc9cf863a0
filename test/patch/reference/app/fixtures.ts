import { patch } from 'megaspy';
import { test as base } from 'vitest';
import { MAX_USERS } from './tax.js';

export { patch as swap };

export const test = base.extend('noUsers', () => patch(MAX_USERS, 0));
