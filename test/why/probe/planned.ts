/** Gives this process the folder of a run. The probe reads its plan as it loads, so import it afterwards. */
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import type { SentEvent } from '../../../src/why/protocol/events.js';
import type { Plan } from '../../../src/why/protocol/plan.js';

const { existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync } = fs;
const top = realpathSync(mkdtempSync(join(tmpdir(), 'megaspy-probe-')));
export const [root, run, kept] = [join(top, 'root'), join(top, 'run'), join(top, 'kept')];
afterAll(() => rmSync(top, { recursive: true }));

export function plan(fields: Partial<Plan>): void {
  for (const folder of [root, run, kept]) mkdirSync(folder);
  const added = { NODE_OPTIONS: '--require ours', PATH: '/ours' };
  fs.writeFileSync(
    join(run, 'plan.json'),
    JSON.stringify({ root, kept, hidden: [], added, ...fields }),
  );
  process.env.MEGASPY_WHY = run;
}

let taken = 0;

/** Those since the last call. */
export function events(): SentEvent[] {
  const file = join(run, 'events');
  const lines = existsSync(file) ? readFileSync(file, 'utf8').split('\n').slice(taken, -1) : [];
  taken += lines.length;
  return lines.map((line) => JSON.parse(line) as SentEvent);
}
