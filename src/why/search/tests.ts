/** Finds the fewest earlier tests that have the effect. */
import { fileOf, isFile } from '../protocol/places.js';
import type { Unit } from '../runs/run.js';
import type { Question } from './question.js';

/**
 * Gives nothing where even all of them have none. `known` are the causes of other failures, which are tried first.
 * `onSuspects` hears each time that some are cleared.
 */
export async function findTests(
  question: Question,
  known: readonly (readonly string[])[],
  onSuspects: (suspects: Unit[]) => void,
): Promise<Unit[] | undefined> {
  const { test, seenIn } = question;
  const earlier = question.order.filter(({ place }) => place !== fileOf(test));
  onSuspects(earlier);
  const circles = [
    ...known.map((places) => earlier.filter(({ place }) => places.includes(place))),
    earlier.filter(({ place }) => fileOf(place) === fileOf(test)),
    earlier.filter(({ process }) => process === seenIn.units.get(test)?.process),
    earlier,
  ];
  for (const circle of circles) {
    if (circle.length === 0 || !(await question.hasEffect(circle))) continue;
    onSuspects(circle);
    const found = await byHalves(question, circle, onSuspects);
    return orTheirLoads(question, found ?? (await byEndings(question, circle, onSuspects)));
  }
  return undefined;
}

/** Takes it that one test is guilty, so where the nearer half is not, the other is. */
async function byHalves(
  question: Question,
  suspects: Unit[],
  onSuspects: (suspects: Unit[]) => void,
): Promise<Unit[] | undefined> {
  let left = suspects;
  while (left.length > 1) {
    const near = left.slice(left.length >> 1);
    const isNear = await question.hasEffect(near);
    if (isNear) onSuspects(near);
    left = isNear ? near : left.slice(0, -near.length);
  }
  return (await question.hasEffect(left)) ? left : undefined;
}

/** For several tests together. The first of the shortest ending that has the effect is one of them. */
async function byEndings(
  question: Question,
  suspects: Unit[],
  onSuspects: (suspects: Unit[]) => void,
): Promise<Unit[]> {
  let found: Unit[] = [];
  let rest = suspects;
  do {
    let [enough, tooFew] = [0, rest.length];
    while (tooFew - enough > 1) {
      const middle = (enough + tooFew) >> 1;
      if (await question.hasEffect([...found, ...rest.slice(middle)])) enough = middle;
      else tooFew = middle;
    }
    found = [...found, ...rest.slice(enough, enough + 1)];
    rest = rest.slice(enough + 1);
    onSuspects([...found, ...rest]);
  } while (rest.length > 0 && !(await question.hasEffect(found)));

  // One may have been needed only against a test that cleans up.
  for (const unit of found) {
    const others = found.filter((each) => each !== unit);
    if (others.length > 0 && (await question.hasEffect(others))) found = others;
  }
  return found;
}

/** A test in another file brings that file with it, whose loading may be all that counts. */
async function orTheirLoads(question: Question, units: Unit[]): Promise<Unit[]> {
  let found = units;
  for (const unit of units) {
    const file = fileOf(unit.place);
    const load = question.order.find(({ place }) => place === file);
    if (!load || isFile(unit.place) || file === fileOf(question.test)) continue;
    const instead = [...new Set(found.map((each) => (each === unit ? load : each)))];
    if (await question.hasEffect(instead)) found = instead;
  }
  return found;
}
