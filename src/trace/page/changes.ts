/** The list of changes. Each leads to its event, or else to what is known of it. */
import type { PageChange } from './data.js';
import { byId, countText, element } from './dom.js';
import { link, section, source, stack } from './frames.js';
import { data, events, siteLabel, stacks, type PageEvent } from './model.js';

export function showChanges(choose: (event: PageEvent | undefined) => void): void {
  const earlier = data.changes.filter(({ test }) => test).length;
  byId('changes').hidden = byId('changes-filter').hidden = data.changeCount === 0;
  byId('changes-count').textContent = [
    countText(data.changeCount, 'change'),
    earlier > 0 && `${earlier} left by earlier tests`,
    data.changeCount > data.changes.length && `the first ${data.changes.length} are shown`,
  ]
    .filter(Boolean)
    .join(' · ');
  byId('changes-rows').replaceChildren(
    ...data.changes.map((change) =>
      link(
        false,
        () => {
          choose(events[change.event]);
          if (change.event < 0) showChange(change);
        },
        element(
          'span',
          'what',
          change.path,
          element('span', 'result', `  ${change.before} → `),
          change.after,
        ),
        ...(change.test ? [element('span', 'test', change.test)] : []),
        element('span', 'site', siteLabel(stacks[change.stack]!) || 'no line'),
      ),
    ),
  );
}

function showChange(change: PageChange, frame = stacks[change.stack]!.site): void {
  const pane = byId('detail');
  pane.className = 'set';
  pane.replaceChildren(
    element('h2', '', element('span', 'kind', 'change'), change.action || change.path),
    element(
      'div',
      'quiet',
      [change.test && `Left by an earlier test: ${change.test}.`, change.advice]
        .filter(Boolean)
        .join(' '),
    ),
    ...section('Before', change.path, 'before', element('pre', '', change.beforeAtLength)),
    ...section('After', '', 'after', element('pre', '', change.afterAtLength)),
    ...(frame ? source(frame) : []),
    ...stack(stacks[change.stack]!.stack, frame, (other) => showChange(change, other)),
  );
}
