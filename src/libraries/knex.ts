import type { Library } from './library.js';

export const knex: Library = {
  packages: /^knex$/,
  probes: ['toSQL', 'isRawInstance', 'toPostgres'],
};
