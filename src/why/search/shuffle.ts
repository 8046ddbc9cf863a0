/** Orders of the tests that a runner could have had: a suite's tests stay together. */
import { createHash } from 'node:crypto';
import { fileOf, lineageOf, type Place } from '../protocol/places.js';

export function shuffled(tests: readonly Place[], seed: number, round: number): Place[] {
  const lot = (place: Place): string =>
    createHash('sha1').update(`${seed} ${round} ${place}`).digest('hex');
  const lots = new Map(tests.map((place) => [place, lineageOf(place).map(lot).join()]));
  return tests.toSorted((a, b) => ((lots.get(a) ?? '') < (lots.get(b) ?? '') ? -1 : 1));
}

/** As they are written in their file. */
export function inWrittenOrder(tests: readonly Place[]): Place[] {
  const numbers = (place: Place): string => place.slice(fileOf(place).length - 1);
  return tests.toSorted((a, b) => numbers(a).localeCompare(numbers(b), 'en', { numeric: true }));
}
