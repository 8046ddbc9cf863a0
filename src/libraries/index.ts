import { angular } from './angular.js';
import { axios } from './axios.js';
import { chai } from './chai.js';
import { dayjs } from './dayjs.js';
import { immutable } from './immutable.js';
import { jest } from './jest.js';
import { knex } from './knex.js';
import { language } from './language.js';
import type { Library } from './library.js';
import { lodash } from './lodash.js';
import { luxon } from './luxon.js';
import { mobx } from './mobx.js';
import { nest } from './nest.js';
import { pg } from './pg.js';
import { pinia } from './pinia.js';
import { react } from './react.js';
import { rxjs } from './rxjs.js';
import { vue } from './vue.js';
import { zod } from './zod.js';

export const LIBRARIES: readonly Library[] = [
  angular,
  axios,
  chai,
  dayjs,
  immutable,
  jest,
  knex,
  language,
  lodash,
  luxon,
  mobx,
  nest,
  pg,
  pinia,
  react,
  rxjs,
  vue,
  zod,
];

export function isComponent(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return LIBRARIES.some((library) => library.isComponent?.(value));
}
