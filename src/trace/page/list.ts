import { byId, element, timeText } from './dom.js';
import { siteLabel, type PageEvent } from './model.js';

/** As in the style sheet. */
const ROW_HEIGHT = 26;
const SPARE_ROWS = 10;

/** The list of events. Only the rows in view exist, so its length does not matter. */
export class EventList {
  readonly view = byId('list');
  private readonly rows = byId('rows');
  private events: PageEvent[] = [];
  private chosen: PageEvent | undefined;

  constructor(private readonly choose: (event: PageEvent) => void) {
    this.view.addEventListener('scroll', () => this.render());
    new ResizeObserver(() => this.render()).observe(this.view);
  }

  get pageSize(): number {
    return Math.max(1, Math.floor(this.view.clientHeight / ROW_HEIGHT) - 1);
  }

  show(events: PageEvent[], chosen: PageEvent | undefined): void {
    this.events = events;
    this.chosen = chosen;
    this.rows.style.height = `${events.length * ROW_HEIGHT}px`;
    const top = chosen ? events.indexOf(chosen) * ROW_HEIGHT : 0;
    const { scrollTop, clientHeight } = this.view;
    this.view.scrollTop = Math.min(top, Math.max(scrollTop, top + ROW_HEIGHT - clientHeight));
    this.view.setAttribute('aria-activedescendant', chosen ? `event-${chosen.index}` : '');
    this.render();
  }

  private render(): void {
    if (this.events.length === 0)
      return this.rows.replaceChildren(element('p', 'empty', 'No events.'));
    const first = Math.max(0, Math.floor(this.view.scrollTop / ROW_HEIGHT) - SPARE_ROWS);
    const visible = this.events.slice(first, first + this.pageSize + 2 * SPARE_ROWS + 2);
    this.rows.replaceChildren(...visible.map((event, i) => this.row(event, first + i)));
  }

  private row(event: PageEvent, position: number): HTMLElement {
    const indent = '  '.repeat(Math.min(event.depth, 12));
    const look = event.failed ? 'result failed' : 'result';
    const result = element('span', look, event.result && ` → ${event.result}`);
    const row = element(
      'div',
      event.isChange ? 'row change' : 'row',
      element('span', 'time', `+${timeText(event.start)}`),
      element('span', `kind ${event.kind}`, event.kind),
      element('span', 'what', indent + event.action, result),
      element('span', 'site', siteLabel(event)),
    );
    row.id = `event-${event.index}`;
    row.role = 'option';
    row.ariaSelected = String(event === this.chosen);
    row.style.top = `${position * ROW_HEIGHT}px`;
    row.addEventListener('click', () => this.choose(event));
    return row;
  }
}
