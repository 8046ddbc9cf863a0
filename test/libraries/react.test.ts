// @vitest-environment jsdom
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Mega, mock, patch, spy } from 'megaspy';
import {
  cloneElement,
  Component,
  createElement,
  forwardRef,
  isValidElement,
  lazy,
  memo,
} from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { afterEach, beforeEach, expect, onTestFinished, test } from 'vitest';

/** Renders each element in turn, and gives the last HTML. */
function render(...elements) {
  const container = document.createElement('div');
  const root = createRoot(container);
  for (const element of elements) flushSync(() => root.render(element));
  const html = container.innerHTML;
  root.unmount();
  return html;
}

const touchedOf = (double, keys) => keys.filter((key) => Mega(double).touched(key));

beforeEach(() => {
  patch.object(console, 'error');
});

afterEach(() => {
  expect(Mega(console.error).calls.map(({ args }) => args)).toEqual([]);
});

test('a mocked component renders nothing, and records its props', () => {
  const Chart = mock.fn();
  expect(render(createElement('p', null, createElement(Chart, { size: 1 })))).toBe('<p></p>');
  expect(Mega(Chart).calls.map(({ args }) => args[0])).toEqual([{ size: 1 }]);
  expect(
    touchedOf(Chart, [
      'displayName',
      'defaultProps',
      'contextType',
      'contextTypes',
      'childContextTypes',
      'getDerivedStateFromProps',
    ]),
  ).toEqual([]);
});

test('a stubbed component renders its answer', () => {
  expect(render(createElement(mock.fn(() => 'stubbed')))).toBe('stubbed');
});

test('a mock of forwardRef renders nothing', () => {
  expect(render(createElement(mock.like(forwardRef(() => 'real'))))).toBe('');
});

test('a mocked class renders nothing, and is updated whatever its hooks say', () => {
  class Chart extends Component<any> {
    state = { open: true };
    shouldComponentUpdate() {
      return false;
    }
    getSnapshotBeforeUpdate() {
      return null;
    }
    render() {
      return 'real';
    }
  }
  const Mocked = mock.class(Chart);
  expect(render(createElement(Mocked, { size: 1 }), createElement(Mocked, { size: 2 }))).toBe('');
  const chart = Mega(Mocked).instance;
  expect([Mega(chart.render).callCount, chart.props]).toEqual([2, { size: 2 }]);
  expect(touchedOf(chart, ['shouldComponentUpdate', 'getSnapshotBeforeUpdate'])).toEqual([]);
});

test('a mock that a class gives as its instance has no misplaced statics', () => {
  const instance = mock<any>({ render: () => 'mocked' });
  class Chart extends Component {
    constructor(props) {
      super(props);
      return instance;
    }
  }
  expect(render(createElement(Chart))).toBe('mocked');
  expect(touchedOf(instance, ['getDefaultProps', 'getDerivedStateFromError'])).toEqual([]);
  // React warns of the misspelled hooks that a mock of an interface has.
  Mega(console.error).clear();
});

test('a mock is no component class, whatever its prototype', () => {
  const Chart = Object.assign(
    function Chart() {
      return 'a function';
    },
    { prototype: mock() },
  );
  expect(render(createElement(Chart))).toBe('a function');
});

test('asking whether a spy is an element is no touch', () => {
  const cart = spy({});
  expect([isValidElement(mock()), isValidElement(cart), Mega(cart).untouched()]).toEqual([
    false,
    false,
    true,
  ]);
});

test("a mock of an element has none of React's notes", () => {
  const { $$typeof } = createElement('p') as any;
  const element = mock<any>({ $$typeof, type: 'p', key: null, props: {}, _debugTask: null });
  expect(render(createElement('b', null, element, cloneElement(element)))).toBe(
    '<b><p></p><p></p></b>',
  );
  expect(touchedOf(element, ['_owner', '_store', '_debugInfo', '_debugStack'])).toEqual([]);
});

test('React 18 finds no types of props on a mock', () => {
  // A library is known by its folder, which the alias has renamed.
  const folder = mkdtempSync(join(tmpdir(), 'megaspy-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const require = createRequire(import.meta.filename);
  const copy = join(folder, 'node_modules/react');
  cpSync(dirname(require.resolve('react-18')), copy, { recursive: true });
  const Chart = mock.fn();
  require(copy).createElement(Chart, { size: 1 });
  expect(Mega(Chart).untouched()).toBe(true);
});

test.each([memo, forwardRef, lazy])('what %o gives is patched as a component', (wrap: any) => {
  const widgets = { Chart: wrap(() => 'real') };
  const chart = patch.object(widgets, 'Chart');
  expect([render(createElement(widgets.Chart)), chart.callCount]).toEqual(['', 1]);
});

test('an element is patched as the object that it is', () => {
  const page = { title: createElement('h1') };
  patch.object(page, 'title');
  expect(typeof page.title).toBe('object');
});
