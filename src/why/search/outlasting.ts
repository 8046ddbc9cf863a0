/** State that outlasts a run makes a test fail alone, though another test is to blame. */
import { isWithin, shortPath, type Place } from '../protocol/places.js';
import type { Lab } from '../runs/lab.js';
import { nameOf, type Victim } from './findings.js';

/**
 * Whether a test that failed alone passes without the files that other tests write. Those that were there before the
 * first run are the user's, so they are only hidden from the runs. They stay hidden if it passes.
 */
export async function passesAfresh(lab: Lab, test: Place, alone: Place[]): Promise<boolean> {
  const passes = async (): Promise<boolean> =>
    (await lab.run({ only: alone })).outcomeOf(test) === 'passed';
  if (await lab.disk.passesWithoutLeftovers(test, passes)) return true;
  lab.hidden = lab.disk.sharedWith(test).flatMap(({ path, isOld }) => (isOld ? path : []));
  if (lab.hidden.length > 0 && (await passes())) return true;
  lab.hidden = [];
  return false;
}

export function noteOutlasting(lab: Lab, { finding, failedIn }: Victim): void {
  const { test, causes, verdict, notes } = finding;
  for (const { path, writer, isOld } of lab.disk.sharedWith(test.place)) {
    const [file, unit] = [shortPath(lab.root, path), failedIn.units.get(writer)];
    const isGuilty = causes.some((cause) => isWithin(cause.unit.place, writer));
    if (verdict === 'polluted' && lab.hidden.includes(path))
      notes.push(
        `The file ${file} outlasts the run: an earlier run left it, so the test fails alone too until you delete it.`,
      );
    else if (verdict === 'polluted' && isGuilty)
      notes.push(
        `The file ${file} outlasts the run, so after an ordinary run the test can fail alone too. It has been put back as it was.`,
      );
    else if (verdict === 'broken' && isOld && unit)
      notes.push(
        `It reads ${file}, which "${nameOf(unit)}" writes and which outlasts a run. If an earlier run has spoiled that file, restore it and ask again.`,
      );
    else if (verdict === 'unexplained' && unit)
      notes.push(`It reads ${file}, which "${nameOf(unit)}" writes.`);
  }
  const talkers = failedIn.all('reachedOut').map(({ by }) => by);
  const isOwn = (place: string): boolean => isWithin(test.place, place);
  if (verdict === 'broken' && talkers.some(isOwn) && !talkers.every(isOwn))
    notes.push(
      'It talks to another program, as other tests do. What they leave in a database outlasts a run: if it uses one, empty it and ask again.',
    );
}
