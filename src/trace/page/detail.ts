/** The pane that shows the chosen event: its values, source, history and stack. */
import { byId, element, timeText } from './dom.js';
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
  const took = event.duration === undefined ? '' : ` · took ${timeText(event.duration)}`;
  pane.className = event.kind;
  pane.replaceChildren(
    element('h2', '', element('span', 'kind', event.kind), event.action),
    element(
      'div',
      'quiet',
      `${data.lanes[event.lane]} · at +${timeText(event.start)}${took}${event.via && ` · via ${event.via}`}`,
    ),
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
    ...(given
      ? section(isCall ? 'Arguments' : 'Value', '', 'input', element('pre', '', given))
      : []),
    ...(outcome ? section(status, '', 'output', element('pre', '', outcome)) : []),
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
      element('span', 'site', [verb, who, event.site?.brief ?? '?'].filter(Boolean).join(' ')),
    );
  });
  const part =
    shown.length < changes.length
      ? `${first + 1}–${first + shown.length} of ${changes.length}`
      : '';
  return rows.length > 0
    ? section('History of values', part, 'history', element('div', '', ...rows))
    : [];
}
