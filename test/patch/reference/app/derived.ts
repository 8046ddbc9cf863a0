import { exec } from 'node:child_process';
import * as ns from 'node:os';
import util, { promisify } from 'node:util';
import pg, { Pool } from 'pg';

export const run = promisify(exec);

export const client = {
  name: 'real',
  get(done: (error: unknown, value: string) => void) {
    done(null, this.name);
  },
};
export const api = { get: util.promisify(client.get).bind(client) };

export const add = (a: number, b: number) => a + b;
export const addOne = add.bind(null, 1);

const os = ns;
const table = { os: ns };
export const system = () => [
  os.hostname(),
  os.tmpdir(),
  table.os.hostname(),
  table.os.tmpdir(),
  os.EOL,
];

export const makePools = () => [new pg.Pool(), new Pool()];

export const built: string[] = [];
export class Ferry {
  constructor() {
    built.push('ferry');
  }
  horn() {
    return 'real';
  }
}
export class CarFerry extends Ferry {
  horn() {
    return `car ${super.horn()}`;
  }
}
export const flagship = new CarFerry();
