import { byId, element, timeText } from './dom.js';
import { data, totalTime, type PageEvent } from './model.js';

const LABEL_WIDTH = 150;
const MARGIN = 24;
const AXIS_HEIGHT = 20;
const LANE_HEIGHT = 20;
/** A canvas has a greatest height. */
const MOST_LANES = 400;

/** The time strip: one lane a double, with calls drawn to their duration. */
export class Strip {
  private readonly canvas = byId<HTMLCanvasElement>('canvas');
  private events: PageEvent[] = [];
  private chosen: PageEvent | undefined;
  private from = 0;
  private to = 0;
  private drag: { from: number; to: number } | undefined;

  constructor(private readonly choose: (event: PageEvent) => void) {
    const { canvas } = this;
    this.zoomOut();
    canvas.style.height = `${AXIS_HEIGHT + Math.min(MOST_LANES, data.lanes.length) * LANE_HEIGHT + 6}px`;
    new ResizeObserver(() => this.draw()).observe(canvas);
    canvas.addEventListener('pointerdown', ({ offsetX, pointerId }) => {
      canvas.setPointerCapture(pointerId);
      this.drag = { from: offsetX, to: offsetX };
    });
    canvas.addEventListener('pointermove', ({ offsetX }) => {
      if (!this.drag) return;
      this.drag.to = offsetX;
      this.draw();
    });
    canvas.addEventListener('pointerup', ({ offsetX, offsetY }) => this.release(offsetX, offsetY));
  }

  zoomOut(): void {
    [this.from, this.to] = [0, Math.max(totalTime, 0.01)];
  }

  show(events: PageEvent[], chosen: PageEvent | undefined): void {
    this.events = events;
    this.chosen = chosen;
    this.draw();
  }

  private get scale(): number {
    return (this.canvas.clientWidth - LABEL_WIDTH - MARGIN) / (this.to - this.from);
  }

  /** A call that never settled runs to the end. */
  private lengthOf({ duration, status }: PageEvent): number {
    return duration ?? (status === 'running' ? totalTime : 0);
  }

  private release(x: number, y: number): void {
    const timeAt = (at: number): number => this.from + (at - LABEL_WIDTH) / this.scale;
    const start = this.drag?.from ?? x;
    this.drag = undefined;
    if (Math.abs(x - start) > 6) {
      const from = timeAt(Math.min(x, start));
      [this.from, this.to] = [from, Math.max(timeAt(Math.max(x, start)), from + 0.005)];
      return this.draw();
    }
    const [lane, time] = [Math.floor((y - AXIS_HEIGHT) / LANE_HEIGHT), timeAt(x)];
    let nearest: PageEvent | undefined;
    let least = Infinity;
    for (const event of this.events) {
      const away = Math.max(event.start - time, time - event.start - this.lengthOf(event), 0);
      if (event.lane === lane && away <= least) [nearest, least] = [event, away];
    }
    if (nearest) this.choose(nearest);
  }

  draw(): void {
    const { canvas, scale, from, drag, chosen } = this;
    const { clientWidth: width, clientHeight: height } = canvas;
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    const pen = canvas.getContext('2d');
    if (!pen) return;
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = getComputedStyle(canvas).font;
    colors.clear();
    const xOf = (time: number): number => LABEL_WIDTH + (time - from) * scale;
    const yOf = (lane: number): number => AXIS_HEIGHT + lane * LANE_HEIGHT;

    const rough = 140 / scale;
    const power = 10 ** Math.floor(Math.log10(rough));
    const step = power * ([1, 2, 5].find((n) => n * power >= rough) ?? 10);
    for (let time = Math.ceil(from / step) * step; step > 0 && time <= this.to; time += step) {
      pen.fillStyle = color('line');
      pen.fillRect(Math.round(xOf(time)), 4, 1, height);
      pen.fillStyle = color('quiet');
      pen.fillText(step < 0.01 ? `${time.toFixed(3)}ms` : timeText(time), xOf(time) + 5, 14);
    }

    // Many events share a pixel, and only the first of each kind there is drawn.
    const drawn = new Map<string, number[]>();
    for (const event of this.events) {
      const left = Math.max(LABEL_WIDTH, Math.round(xOf(event.start)));
      const right = Math.min(width, xOf(event.start + this.lengthOf(event)));
      if (right < LABEL_WIDTH - 1 || left > width) continue;
      const name = event.failed ? 'failed' : event.kind;
      const reach = drawn.get(name) ?? [];
      drawn.set(name, reach);
      const size = Math.max(3, right - left);
      if (left + size <= (reach[event.lane] ?? 0) && size === 3) continue;
      reach[event.lane] = left + 3;
      pen.fillStyle = color(name);
      pen.globalAlpha = size > 3 ? 0.5 : 1;
      pen.fillRect(left, yOf(event.lane) + 4, size, LANE_HEIGHT - 8);
    }
    pen.globalAlpha = 1;

    pen.fillStyle = color('text');
    data.lanes.slice(0, MOST_LANES).forEach((name, lane) => {
      pen.fillText(name.length > 18 ? `${name.slice(0, 17)}…` : name, 16, yOf(lane) + 14);
    });
    pen.fillStyle = pen.strokeStyle = color('accent');
    if (chosen && xOf(chosen.start) >= LABEL_WIDTH) {
      const size = Math.max(3, this.lengthOf(chosen) * scale);
      pen.lineWidth = 2;
      const left = Math.round(xOf(chosen.start));
      pen.strokeRect(left - 2, yOf(chosen.lane) + 2, size + 4, LANE_HEIGHT - 4);
    }
    pen.globalAlpha = 0.15;
    if (drag) pen.fillRect(drag.from, 0, drag.to - drag.from, height);
  }
}

/** For one drawing, since the theme may change. */
const colors = new Map<string, string>();

/** A canvas cannot use CSS variables, so each colour is read off an element that does. */
function color(name: string): string {
  const known = colors.get(name);
  if (known) return known;
  const sample = document.body.appendChild(element('span', `kind ${name}`));
  sample.style.color = `var(--kind, var(--${name}))`;
  const found = getComputedStyle(sample).color;
  sample.remove();
  colors.set(name, found);
  return found;
}
