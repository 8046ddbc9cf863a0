/** All that `megaspy why` has to say, and its form as JSON. */
import { isFile, lineageOf, shortPath } from '../protocol/places.js';
import type { ActivityKind } from '../protocol/steps.js';
import { nameOf, type Cause, type Finding, type Line } from '../search/findings.js';

export interface Answer {
  root: string;
  runs: number;
  seconds: number;
  seed: number | undefined;
  findings: Finding[];
  /** What holds for the whole search. */
  notes: string[];
  commandOf(finding: Finding): string;
}

const OF_A_SUITE = new Set<ActivityKind | undefined>(['beforeAll', 'afterAll']);

/** A suite's hook runs for any of its tests, so the suite is named instead. */
export function nameOfCause({ unit, within }: Cause): string {
  if (!within || isFile(unit.place) || !OF_A_SUITE.has(within.kind)) return nameOf(unit);
  return nameOf({ ...unit, titles: unit.titles.slice(0, lineageOf(within.owner).length - 1) });
}

export function jsonOf(answer: Answer): object {
  const { root, runs, seed, notes } = answer;
  const short = ({ file, line }: Line): Line => ({ file: shortPath(root, file), line });
  const findings = answer.findings.map((finding) => ({
    test: { file: finding.test.file, name: nameOf(finding.test) },
    verdict: finding.verdict,
    causes: finding.causes.map((cause) => ({
      file: cause.unit.file,
      name: nameOfCause(cause),
      site: cause.site && short(cause.site),
      callers: cause.callers?.map(short) ?? [],
      proved: cause.proved,
      changes: cause.changes,
    })),
    site: finding.parting && short(finding.parting.site),
    suspects: finding.suspects.map((test) => ({ file: test.file, name: nameOf(test) })),
    notes: finding.notes,
    reproduce: answer.commandOf(finding),
  }));
  return { runs, seed, notes, findings };
}
