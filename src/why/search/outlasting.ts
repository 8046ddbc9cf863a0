/** State that outlasts a run makes a test fail alone, though another test is to blame. */
import { isWithin, shortPath } from '../protocol/places.js';
import type { Lab } from '../runs/lab.js';
import { nameOf, type Victim } from './findings.js';

/** The files that were there before the first run, which the test reads and an earlier one writes. */
export function oldFilesOf(lab: Lab, { finding }: Victim): string[] {
  return lab.disk
    .sharedWith(finding.test.place)
    .filter(({ isOld }) => isOld)
    .map(({ path }) => path);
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
