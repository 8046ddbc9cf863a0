/** Runs the page's script in jsdom, which has no layout and no canvas. */
import { readFileSync } from 'node:fs';
import { JSDOM } from 'jsdom';
import { onTestFinished, vi } from 'vitest';
import { pageData } from '../../../src/trace/page-data.js';

const HTML = readFileSync('src/trace/page/index.html', 'utf8');

/** The strip's time axis is 1,000 pixels long and starts at 150; the list has room for 10 rows. */
const LAYOUT = { clientWidth: 1174, clientHeight: 260 };

function recordingPen(drawn: string[]) {
  const pen: any = { globalAlpha: 1 };
  pen.scale = () => drawn.splice(0);
  for (const method of ['fillRect', 'fillText', 'strokeRect'])
    pen[method] = (...args) => {
      const rounded = args.map((arg) => (typeof arg === 'number' ? Math.round(arg) : arg));
      const color = method === 'strokeRect' ? pen.strokeStyle : pen.fillStyle;
      drawn.push(`${color} ${pen.globalAlpha} ${method} ${rounded.join(' ')}`);
    };
  return pen;
}

export async function openPage(entries, { changes = [], failure = '', dropped = 0 } = {}) {
  const { window } = new JSDOM(HTML);
  const { document } = window;
  const data = pageData({ entries, dropped }, changes, 'A test', failure);
  document.getElementById('data').textContent = JSON.stringify(data);

  const drawn: string[] = [];
  const resizeListeners = [];
  const scheme = Object.assign(new EventTarget(), { matches: false });
  Object.assign(window.HTMLCanvasElement.prototype, {
    getContext: () => recordingPen(drawn),
    setPointerCapture() {},
  });
  for (const [key, value] of Object.entries(LAYOUT))
    Object.defineProperty(window.HTMLElement.prototype, key, { value });
  const globals = {
    document,
    Option: window.Option,
    HTMLSelectElement: window.HTMLSelectElement,
    devicePixelRatio: 2,
    matchMedia: () => scheme,
    getComputedStyle: ({ className }) => ({ color: className.replace('kind ', '') }),
    ResizeObserver: class {
      constructor(private listener) {}
      observe = () => resizeListeners.push(this.listener);
    },
  };
  for (const [name, value] of Object.entries(globals)) vi.stubGlobal(name, value);
  onTestFinished(() => vi.unstubAllGlobals());
  vi.resetModules();
  await import('../../../src/trace/page/main.js');

  const $ = (selector): any => document.querySelector(selector);
  const all = (selector): any[] => [...document.querySelectorAll(selector)];
  const fire = (selector, type, fields = {}) => {
    const event = new window.Event(type, { bubbles: true, cancelable: true });
    return $(selector).dispatchEvent(Object.assign(event, fields));
  };
  const cells = (node) => [...node.childNodes].map((child) => child.textContent).join('|');
  return {
    $,
    all,
    fire,
    document,
    drawn,
    scheme,
    /** The text of each match, with a bar between its children. */
    texts: (selector) => all(selector).map(cells),
    chosen: () => Number($('#list').getAttribute('aria-activedescendant').slice(6) || NaN),
    resize: () => resizeListeners.forEach((listener) => listener()),
    /** Gives whether the page took the key for itself. */
    press: (key, selector = 'body', fields = {}) => !fire(selector, 'keydown', { key, ...fields }),
    enter(selector, value) {
      Object.assign($(selector), typeof value === 'boolean' ? { checked: value } : { value });
      fire(selector, 'input');
    },
  };
}
