/** The list of changes. Each leads to its event, or else to what is known of it. */
import { byId, countText, element, joined } from './dom.js';
import { link, section, source, stack } from './frames.js';
import { changes, data, events, siteLabel, type PageEvent } from './model.js';

export function showChanges(choose: (event: PageEvent | undefined) => void): void {
  const earlier = changes.filter(({ test }) => test).length;
  byId('changes').hidden = byId('changes-filter').hidden = data.changeCount === 0;
  byId('changes-count').textContent = joined(
    ' · ',
    countText(data.changeCount, 'change'),
    earlier > 0 && `${earlier} left by earlier tests`,
    data.changeCount > changes.length && `the first ${changes.length} are shown`,
  );
  for (const change of changes) {
    const { path, before, after, test, event } = change;
    const open = (): void => {
      choose(events[event]);
      if (event < 0) showChange(change);
    };
    const what = element('span', 'what', path, element('span', 'result', `  ${before} → `), after);
    const who = test ? [element('span', 'test', test)] : [];
    const site = element('span', 'site', siteLabel(change) || 'no line');
    byId('changes-rows').append(link(false, open, what, ...who, site));
  }
}

function showChange(change: (typeof changes)[number], frame = change.site): void {
  const { action, path, test, advice } = change;
  const pane = byId('detail');
  pane.className = 'set';
  pane.replaceChildren(
    element('h2', '', element('span', 'kind', 'change'), action || path),
    element('div', 'quiet', joined(' ', test && `Left by an earlier test: ${test}.`, advice)),
    ...section('Before', path, 'before', element('pre', '', change.beforeAtLength)),
    ...section('After', '', 'after', element('pre', '', change.afterAtLength)),
    ...(frame ? source(frame) : []),
    ...stack(change.stack, frame, (other) => showChange(change, other)),
  );
}
