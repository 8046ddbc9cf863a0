import { host } from '../host/index.js';
import { observers } from '../lifetime/observers.js';
import { quietly } from '../runtime/quiet.js';
import { shared } from '../runtime/state.js';
import { LeakFinder } from './leaks.js';
import { leakMode, namesOf } from '../config/switches.js';
import { spyOnNames } from './spied-names.js';

const { switches } = shared;

/** Throws for a switch that cannot be followed. */
export function startSwitches(): void {
  const { env } = host;
  const mode = leakMode(env.MEGASPY_LEAKS);
  const ignored = namesOf('MEGASPY_LEAKS_IGNORE', env.MEGASPY_LEAKS_IGNORE);
  const spied = namesOf('MEGASPY_SPY', env.MEGASPY_SPY);
  if (switches.started) return;
  switches.started = true;
  if (spied.length > 0) quietly(() => spyOnNames(spied));
  if (mode) observers.list.push(new LeakFinder(mode, ignored));
}
