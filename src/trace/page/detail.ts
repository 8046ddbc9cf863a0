/** The pane that shows the chosen event: its values, source, history and stack. */
import { byId, element, joined, timeText } from './dom.js';
import { link, section, source, stack } from './frames.js';
import { data, events, type PageEvent } from './model.js';

const HISTORY_AROUND = 12;

type Choose = (event: PageEvent) => void;

export function showDetail(
  event: PageEvent | undefined,
  choose: Choose,
  frame = event?.site,
): void {
  const pane = byId('detail');
  if (!event) return pane.replaceChildren();
  const { lane, start, duration, via } = event;
  const took = duration !== undefined && `took ${timeText(duration)}`;
  const facts = joined(
    ' · ',
    data.lanes[lane],
    `at +${timeText(start)}`,
    took,
    via && `via ${via}`,
  );
  pane.className = event.kind;
  pane.replaceChildren(
    element('h2', '', element('span', 'kind', event.kind), event.action),
    element('div', 'quiet', facts),
    ...values(event),
    ...source(frame),
    ...history(event, choose),
    ...stack(event.stack, frame, (other) => showDetail(event, choose, other)),
  );
}

function values({ kind, input, output, result, status, failed }: PageEvent): HTMLElement[] {
  const isCall = kind === 'call' || kind === 'new';
  const given = input || (kind === 'get' && !failed ? result : '');
  const outcome =
    output || (isCall || failed || kind === 'has' ? result.replace(`${status} `, '') : '');
  return [
    ...section(isCall ? 'Arguments' : 'Value', '', 'input', element('pre', '', given)),
    ...section(status, '', 'output', element('pre', '', outcome)),
  ];
}

function valueOf({ kind, action, result }: PageEvent): string {
  if (kind === 'delete') return '(deleted)';
  return kind === 'get' ? result : action.slice(action.indexOf(' = ') + 3);
}

/** Each write of the property, and each read that found a value which no recorded write explains. */
function history(chosen: PageEvent, choose: Choose): HTMLElement[] {
  if (chosen.property < 0) return [];
  const changes: PageEvent[] = [];
  for (const event of events) {
    if (event.property !== chosen.property || event.failed) continue;
    const last = changes.at(-1);
    if (event.kind !== 'get' || !last || valueOf(last) !== valueOf(event)) changes.push(event);
  }
  const current = changes.findLastIndex((event) => event.index <= chosen.index);
  const first = Math.max(0, current - HISTORY_AROUND);
  const shown = changes.slice(first, current + HISTORY_AROUND + 1);
  const rows = shown.map((event, i) => {
    const verb = event.kind === 'get' ? 'seen at' : 'by';
    const who = event.kind === 'get' ? '' : event.site?.name.replace(/^.*\./, '');
    return link(
      first + i === current,
      () => choose(event),
      element('span', 'time', `+${timeText(event.start)}`),
      element('span', 'what', valueOf(event)),
      element('span', 'site', joined(' ', verb, who, event.site?.brief ?? '?')),
    );
  });
  const range = `${first + 1}–${first + shown.length} of ${changes.length}`;
  const note = shown.length < changes.length ? range : '';
  return section('History of values', note, 'history', element('div', '', ...rows));
}
