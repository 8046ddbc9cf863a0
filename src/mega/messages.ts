/** All the wording of false checks and failed verifications. */

import { argumentDifferences, type Difference } from '../values/difference.js';
import { actionText, callText, pathText, siteText } from '../events/text.js';
import { VALUE_LIMIT } from '../values/copy.js';
import { valueText } from '../values/print.js';
import type { Entry, Subject } from '../record/log.js';
import { distance, paragraphs, plural } from '../runtime/text.js';

const MOST_LISTED = 20;
const MOST_COMPARED = 500;

export function section(title: string, lines: string[]): string {
  return [title, ...lines.map((line) => `  ${line}`)].join('\n');
}

/** Numbered events with their sites. A long list keeps both ends, and the one `marked`. */
function listing(entries: Entry[], withKind: boolean, marked = -1): string[] {
  const half = MOST_LISTED / 2;
  const shown = entries.flatMap((entry, index) => {
    if (index >= half && index < entries.length - half && index !== marked) return [];
    const kind = withKind || entry.kind === 'new' ? `${entry.kind} ` : '';
    return { entry, index, text: `${index + 1}. ${kind}${actionText(entry)}` };
  });
  const width = Math.min(70, Math.max(...shown.map(({ text }) => text.length)));
  return shown.flatMap(({ entry, index, text }, i) => {
    const line = `${text.padEnd(width)}   ${siteText(entry)}`.trimEnd();
    const skipped = index - (shown[i - 1]?.index ?? -1) - 1;
    return skipped > 0 ? [`… ${skipped.toLocaleString('en-US')} more`, line] : [line];
  });
}

type Nearest = { index: number; differences: Difference[] } | undefined;

function gapOf(differences: Difference[]): number {
  return differences.reduce((sum, each) => sum + distance(each.wanted, each.actual), 0);
}

function diffLines(differences: Difference[]): string[] {
  return differences.flatMap(({ path, wanted, actual }) => [path, `- ${wanted}`, `+ ${actual}`]);
}

function nearest(entries: Entry[], differ: (entry: Entry) => Difference[]): Nearest {
  let best: Nearest;
  let least = Infinity;
  for (const [index, entry] of [...entries.entries()].slice(-MOST_COMPARED)) {
    const differences = differ(entry);
    const gap = gapOf(differences);
    if (differences.length > 0 && gap <= least) [best, least] = [{ index, differences }, gap];
  }
  return best;
}

function diffSection(noun: string, found: Nearest): string | undefined {
  if (!found) return undefined;
  return section(
    `Diff against ${noun} ${found.index + 1} (- wanted, + actual):`,
    diffLines(found.differences),
  );
}

function partialNote(noun: string, entries: Entry[]): string | undefined {
  const index = entries.findLastIndex((entry) => entry.extras?.isPartial);
  if (index < 0) return undefined;
  return (
    `What ${noun} ${index + 1} was given is too large to copy whole (over ${plural(VALUE_LIMIT, 'value')}), ` +
    `so part of it is compared and shown as it is now.`
  );
}

interface CallsWanted {
  subject: Subject;
  /** Each wanted call's arguments. */
  wanted?: readonly (readonly unknown[])[];
  /** The arguments to diff against the nearest call that has other ones. */
  missing?: readonly unknown[] | undefined;
  /** Diff against this call, not the nearest. */
  only?: Entry | undefined;
}

/** The verdict, the wanted calls as code, each actual call with its site, and a diff. */
export function callsMessage(verdict: string, calls: Entry[], about: CallsWanted): string {
  const { subject, wanted, missing, only } = about;
  const found =
    missing &&
    nearest(calls, (call) =>
      only && call !== only ? [] : argumentDifferences(missing, call.args),
    );
  const wantedLines = wanted?.slice(0, MOST_LISTED).map((args) => callText(subject, args, 400));
  return paragraphs(
    `${pathText(subject)} ${verdict}`,
    wantedLines && section('Wanted:', wantedLines),
    calls.length > 0
      ? section(`Actual, ${plural(calls.length, 'call')}:`, listing(calls, false, found?.index))
      : wanted && 'Actual: no calls.',
    diffSection('call', found),
    partialNote('call', calls),
  );
}

/** The call, and the nearest of the stubs that it did not match. */
export function missedMessage(
  call: Entry,
  stubs: { text: string; differences: Difference[] }[],
): string {
  const { text, differences } = stubs.reduce((a, b) =>
    gapOf(b.differences) < gapOf(a.differences) ? b : a,
  );
  return paragraphs(
    section('This call matched no when():', [`${actionText(call)}   ${siteText(call)}`.trimEnd()]),
    section('The nearest one that has answered no call:', [text]),
    section('Diff (- wanted, + actual):', diffLines(differences)),
  );
}

/** The verdict, and the events that show it. */
export function eventsMessage(verdict: string, title: string, entries: Entry[]): string {
  return paragraphs(verdict, entries.length > 0 && section(title, listing(entries, true)));
}

export function writesMessage(path: string, value: unknown, writes: Entry[]): string {
  const found = nearest(writes, (write) =>
    argumentDifferences([value], [write.value], () => 'value'),
  );
  return paragraphs(
    `${path} was never given this value.`,
    section('Wanted:', [`${path} = ${valueText(value)}`]),
    section(`Actual, ${plural(writes.length, 'write')}:`, listing(writes, true, found?.index)),
    diffSection('write', found),
    partialNote('write', writes),
  );
}
