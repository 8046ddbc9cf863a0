import { showChanges } from './changes.js';
import { showDetail } from './detail.js';
import { byId, countText, joined, timeText } from './dom.js';
import { clearFilters, filteredEvents, onFilter, search } from './filters.js';
import { EventList } from './list.js';
import { data, events, totalTime, type PageEvent } from './model.js';
import { Strip } from './strip.js';

let shown = events;
// What went wrong in a failing test is near its end.
let chosen = data.failure ? events.at(-1) : events[0];

const list = new EventList(choose);
const strip = new Strip(choose);

function choose(event: PageEvent | undefined): void {
  // A property's history may lead to an event that the filters hide.
  if (event && !shown.includes(event)) {
    clearFilters();
    shown = events;
  }
  chosen = event;
  const total = countText(events.length, 'event');
  byId('count').textContent =
    shown.length < events.length ? `${shown.length.toLocaleString('en-US')} of ${total}` : total;
  list.show(shown, chosen);
  strip.show(shown, chosen);
  showDetail(chosen, choose);
}

function applyFilters(): void {
  shown = filteredEvents();
  choose(chosen && shown.includes(chosen) ? chosen : shown[0]);
}

function stepFor({ key }: KeyboardEvent, typing: boolean): number | undefined {
  const always = { ArrowDown: 1, ArrowUp: -1, PageDown: list.pageSize, PageUp: -list.pageSize };
  const steps = typing ? always : { ...always, j: 1, k: -1, End: Infinity, Home: -Infinity };
  return (steps as Record<string, number | undefined>)[key];
}

function onKey(event: KeyboardEvent): void {
  const typing = event.target === search;
  const step = stepFor(event, typing);
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key === 'Escape') {
    clearFilters();
    strip.zoomOut();
    applyFilters();
    list.view.focus();
  } else if (event.target instanceof HTMLSelectElement) {
    return;
  } else if (step !== undefined && shown.length > 0) {
    const next = shown.findIndex((each) => each === chosen) + step;
    choose(shown[Math.max(0, Math.min(shown.length - 1, next))]);
  } else if (event.key === '/' && !typing) {
    search.focus();
  } else {
    return;
  }
  event.preventDefault();
}

function showHeader(): void {
  document.title = `${data.title} · megaspy`;
  byId('title').textContent = data.title;
  byId('summary').textContent = joined(
    ' · ',
    countText(data.lanes.length, 'double'),
    timeText(totalTime),
    events.length > 0 && new Date(data.startedAt).toLocaleString(),
    data.dropped > 0 && `${countText(data.dropped, 'more event')} not kept (maxEvents)`,
  );
  byId('failure').hidden = !data.failure;
  byId('failure-line').textContent = data.failure.replace(/\n.*/s, '');
  byId('failure-text').textContent = data.failure;
}

const prefersDark = matchMedia('(prefers-color-scheme: dark)');
prefersDark.addEventListener('change', () => strip.draw());
byId('theme').addEventListener('click', () => {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme ? dataset.theme === 'dark' : prefersDark.matches;
  dataset.theme = isDark ? 'light' : 'dark';
  strip.draw();
});
document.addEventListener('keydown', onKey);
onFilter(applyFilters);
showHeader();
showChanges(choose);
choose(chosen);
list.view.focus();
