/** Chooses the events that a failure report has room for. */
import { isMutation } from '../changes/mutators.js';
import { pathText } from '../events/text.js';
import { inOrder } from '../record/history.js';
import type { Entry } from '../record/log.js';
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

/** What a line is worth. */
const RANKS = { read: 0, probes: 1, call: 2, write: 3, error: 4, cause: 5 };

interface Candidate {
  line: Line;
  /** The first of its entries, which gives it its place. */
  entry: Entry;
  entries: Entry[];
  rank: number;
}

/** Changes, errors and writes come before calls, and calls before reads; among equals, the newest. */
export function pickLines(all: readonly Entry[], causes: ReadonlySet<Entry>): Line[] {
  const rankOf = (entry: Entry): number => {
    if (causes.has(entry)) return RANKS.cause;
    if (entry.failed) return RANKS.error;
    if (isMutation(entry)) return RANKS.write;
    return entry.isCall ? RANKS.call : RANKS.read;
  };
  const old = all.slice(0, -MOST_CONSIDERED);
  const important = [RANKS.cause, RANKS.error, RANKS.write, RANKS.call].flatMap((rank) =>
    old.filter((entry) => rankOf(entry) === rank).slice(-MOST_ROWS),
  );
  const considered = [...inOrder(important), ...all.slice(-MOST_CONSIDERED)];

  const probes = probesAmong(considered);
  const folded = new Set(probes.flatMap(({ entries }) => entries));
  const others = considered.filter((entry) => !folded.has(entry));
  const rows = rowsOf(others, false).map((line): Candidate => {
    const { entry, entries } = line;
    return { line, entry, entries, rank: Math.max(...entries.map(rankOf)) };
  });
  const candidates = [...rows, ...probes].sort((a, b) => b.entry.seq - a.entry.seq);
  const last = candidates.splice(0, LAST_ROWS);
  const byWorth = candidates.sort((a, b) => b.rank - a.rank);
  return withGaps(all, [...last, ...byWorth].slice(0, MOST_ROWS));
}

/** A package that asks one double for many keys, as React and Nest do, gets one line. */
function probesAmong(entries: Entry[]): Candidate[] {
  const groups: { asker: string; entry: Entry; looks: Entry[] }[] = [];
  for (const entry of entries) {
    const isLook = !entry.failed && ['get', 'has', 'keys'].includes(entry.kind);
    const asker = isLook && packageOf(innermostOf(entry.stack));
    if (!asker) continue;
    const { root } = entry.subject;
    const group = groups.find((each) => each.asker === asker && each.entry.subject.root === root);
    if (group) group.looks.push(entry);
    else groups.push({ asker, entry, looks: [entry] });
  }
  return groups.flatMap(({ asker, entry, looks }) => {
    if (looks.length < LEAST_PROBES) return [];
    const named = looks.flatMap(({ key }) => key ?? []);
    const keys = [...new Set(named.map((key) => printable(truncate(String(key), 30))))];
    const listed = keys.slice(0, MOST_KEYS).join(', ') + (keys.length > MOST_KEYS ? ', …' : '');
    const note = `${asker} looked at ${pathText(entry.subject.root) || 'it'} ${looks.length} times${listed && `: ${listed}`}`;
    return { line: { note, leftOut: 0 }, entry, entries: looks, rank: RANKS.probes };
  });
}

function withGaps(all: readonly Entry[], kept: Candidate[]): Line[] {
  const starts = new Map(kept.map(({ line, entry }) => [entry, line]));
  const shown = new Set(kept.flatMap(({ entries }) => entries));
  const lines: Line[] = [];
  const gap: Entry[] = [];
  const closeGap = (): void => {
    const leftOut = gap.length;
    const noun = gap.splice(0).every(({ kind }) => kind === 'get') ? 'read' : 'event';
    const note =
      lines.length > 0 ? `${plural(leftOut, noun)} left out` : plural(leftOut, 'earlier event');
    if (leftOut > 0) lines.push({ note, leftOut });
  };
  for (const entry of all) {
    if (!shown.has(entry)) gap.push(entry);
    const line = starts.get(entry);
    if (!line) continue;
    closeGap();
    lines.push(line);
  }
  closeGap();
  return lines;
}
