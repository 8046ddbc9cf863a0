/** Chooses the events that a failure report has room for. */
import { isMutation } from '../changes/mutators.js';
import { pathText } from '../events/text.js';
import { inOrder } from '../record/history.js';
import type { Entry, Subject } from '../record/log.js';
import { plural, printable, truncate } from '../runtime/text.js';
import { innermostOf, packageOf } from '../stack/packages.js';
import { rowsOf, type Line } from './text.js';

export const MOST_ROWS = 20;
/** What led up to the failure is shown, whatever its kind. */
const LAST_ROWS = 3;
/** Mapping a stack is slow, so of a long record only the end and the important events are considered. */
const MOST_CONSIDERED = 2000;
const LEAST_PROBES = 3;
const MOST_KEYS = 6;

interface Candidate {
  line: Line;
  entries: Entry[];
  rank: number;
}

function rankOf(entry: Entry, causes: ReadonlySet<Entry>): number {
  if (causes.has(entry)) return 4;
  if (entry.failed) return 3;
  return isMutation(entry) ? 2 : entry.isCall ? 1 : 0;
}

/** Changes, errors and writes come before calls, and calls before reads; among equals, the newest. */
export function pickLines(all: readonly Entry[], causes: ReadonlySet<Entry>): Line[] {
  const old = all.slice(0, -MOST_CONSIDERED);
  const important = [4, 3, 2, 1].flatMap((rank) =>
    old.filter((entry) => rankOf(entry, causes) === rank).slice(-MOST_ROWS),
  );
  const considered = [...inOrder(important), ...all.slice(-MOST_CONSIDERED)];

  const probes = probesAmong(considered);
  const folded = new Set(probes.flatMap(({ entries }) => entries));
  const rows = rowsOf(
    considered.filter((entry) => !folded.has(entry)),
    false,
  ).map((row): Candidate => ({
    line: row,
    entries: row.entries,
    rank: Math.max(...row.entries.map((entry) => rankOf(entry, causes))),
  }));
  const candidates = [...rows, ...probes].sort((a, b) => a.entries[0]!.seq - b.entries[0]!.seq);
  const byWorth = candidates
    .slice(0, -LAST_ROWS)
    .reverse()
    .sort((a, b) => b.rank - a.rank);
  const kept = new Set([
    ...candidates.slice(-LAST_ROWS),
    ...byWorth.slice(0, MOST_ROWS - LAST_ROWS),
  ]);
  return withGaps(all, [...kept]);
}

/** A package that asks one double for many keys, as React and Nest do, gets one line. */
function probesAmong(entries: Entry[]): Candidate[] {
  const groups = new Map<Subject, Map<string, Entry[]>>();
  for (const entry of entries) {
    const isLook =
      !entry.failed && (entry.kind === 'get' || entry.kind === 'has' || entry.kind === 'keys');
    const asker = isLook && packageOf(innermostOf(entry.stack));
    if (!asker) continue;
    const byAsker = groups.get(entry.subject.root) ?? new Map<string, Entry[]>();
    if (!byAsker.has(asker)) groups.set(entry.subject.root, byAsker.set(asker, []));
    byAsker.get(asker)!.push(entry);
  }
  return [...groups].flatMap(([root, byAsker]) =>
    [...byAsker].flatMap(([asker, looks]) => {
      if (looks.length < LEAST_PROBES) return [];
      const keys = [
        ...new Set(
          looks.flatMap(({ key }) =>
            key === undefined ? [] : printable(truncate(String(key), 30)),
          ),
        ),
      ];
      const listed = keys.slice(0, MOST_KEYS).join(', ') + (keys.length > MOST_KEYS ? ', …' : '');
      const note = `${asker} looked at ${pathText(root) || 'it'} ${looks.length} times${listed && `: ${listed}`}`;
      return { line: { note, leftOut: 0 }, entries: looks, rank: 0.5 };
    }),
  );
}

function withGaps(all: readonly Entry[], kept: Candidate[]): Line[] {
  const starts = new Map(kept.map(({ line, entries }) => [entries[0]!, line]));
  const shown = new Set(kept.flatMap(({ entries }) => entries));
  const lines: Line[] = [];
  let gap = { count: 0, areReads: true };
  const closeGap = (): void => {
    const { count, areReads } = gap;
    const note =
      lines.length === 0
        ? plural(count, 'earlier event')
        : `${plural(count, areReads ? 'read' : 'event')} left out`;
    if (count > 0) lines.push({ note, leftOut: count });
    gap = { count: 0, areReads: true };
  };
  for (const entry of all) {
    if (!shown.has(entry))
      gap = { count: gap.count + 1, areReads: gap.areReads && entry.kind === 'get' };
    if (!starts.has(entry)) continue;
    closeGap();
    lines.push(starts.get(entry)!);
  }
  closeGap();
  return lines;
}
