import { byId } from './dom.js';
import { data, events, type PageEvent } from './model.js';

/** An array used as a dictionary can have more keys than a menu can hold; search finds the rest. */
const MOST_OPTIONS = 500;

export const search = byId<HTMLInputElement>('search');

function menu(id: string, all: string, choices: string[]): HTMLSelectElement {
  const select = byId<HTMLSelectElement>(id);
  const options = choices.slice(0, MOST_OPTIONS).map((choice) => new Option(choice, choice));
  select.append(new Option(all, ''), ...options);
  return select;
}

function distinct(field: 'kind' | 'key'): string[] {
  return [...new Set(events.map((event) => event[field]))].filter(Boolean).sort();
}

const double = menu('double', 'All doubles', data.lanes);
const kind = menu('kind', 'All kinds', distinct('kind'));
const key = menu('key', 'All keys', distinct('key'));
const onlyChanges = byId<HTMLInputElement>('only-changes');
const controls = [search, double, kind, key];

const haystacks: string[] = [];

function haystack(event: PageEvent): string {
  const { action, result, input, output, site } = event;
  return (haystacks[event.index] ??= [event.kind, action, result, input, output, site?.position]
    .join('\n')
    .toLowerCase());
}

/** The events that pass every filter and contain every word searched for. */
export function filteredEvents(): PageEvent[] {
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  const [lane, wantedKind, wantedKey] = [double.selectedIndex - 1, kind.value, key.value];
  return events.filter(
    (event) =>
      (lane < 0 || event.lane === lane) &&
      (!wantedKind || event.kind === wantedKind) &&
      (!onlyChanges.checked || event.isChange) &&
      (!wantedKey || event.key === wantedKey) &&
      words.every((word) => haystack(event).includes(word)),
  );
}

export function onFilter(listener: () => void): void {
  for (const control of [...controls, onlyChanges]) control.addEventListener('input', listener);
}

export function clearFilters(): void {
  for (const control of controls) control.value = '';
  onlyChanges.checked = false;
}
