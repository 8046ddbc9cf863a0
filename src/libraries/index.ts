import type { Key } from '../runtime/builtins.js';
import { angular } from './angular.js';
import { axios } from './axios.js';
import { chai } from './chai.js';
import { dayjs } from './dayjs.js';
import { decimal } from './decimal.js';
import { immer } from './immer.js';
import { immutable } from './immutable.js';
import { jest } from './jest.js';
import { knex } from './knex.js';
import { language } from './language.js';
import type { Attribute, Library } from './library.js';
import { lodash } from './lodash.js';
import { lruCache } from './lru-cache.js';
import { luxon } from './luxon.js';
import { mobx } from './mobx.js';
import { moment } from './moment.js';
import { mongoose } from './mongoose.js';
import { nest } from './nest.js';
import { pg } from './pg.js';
import { pinia } from './pinia.js';
import { preact } from './preact.js';
import { react } from './react.js';
import { rxjs } from './rxjs.js';
import { sequelize } from './sequelize.js';
import { sinon } from './sinon.js';
import { valtio } from './valtio.js';
import { vue } from './vue.js';
import { zod } from './zod.js';

export const LIBRARIES: readonly Library[] = [
  angular,
  axios,
  chai,
  dayjs,
  decimal,
  immer,
  immutable,
  jest,
  knex,
  language,
  lodash,
  lruCache,
  luxon,
  mobx,
  moment,
  mongoose,
  nest,
  pg,
  pinia,
  preact,
  react,
  rxjs,
  sequelize,
  sinon,
  valtio,
  vue,
  zod,
];

export function isComponent(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return LIBRARIES.some((library) => library.isComponent?.(value));
}

export function attributeOf(owner: object, key: Key): Attribute | undefined {
  for (const library of LIBRARIES) {
    const attribute = library.attributeOf?.(owner, key);
    if (attribute) return attribute;
  }
  return undefined;
}
