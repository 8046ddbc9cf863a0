import type { Switches } from '../config/switches.js';
import { observers } from '../lifetime/observers.js';
import { quietly } from '../runtime/quiet.js';
import { shared } from '../runtime/state.js';
import { LeakFinder } from './leaks.js';
import { NAME_WHY } from './screen.js';
import { spyOnNames } from './spied-names.js';

export function startSwitches({ leaks, ignored, spied }: Switches): void {
  if (shared.switchesStarted) return;
  shared.switchesStarted = true;
  if (spied.length > 0) quietly(() => spyOnNames(spied));
  if (leaks) observers.list.push(new LeakFinder(leaks, ignored, [NAME_WHY]));
}
