import { EventEmitter } from 'node:events';
import { Mega, spy } from 'megaspy';
import { describe, expect, test } from 'vitest';

class Widget extends EventEmitter {
  #seen = 0;
  handler = undefined;
  onA() {
    return ++this.#seen;
  }
  configure(options) {
    this.on('a', options.on.a);
  }
  close() {
    this.off('a', this.onA);
  }
}

describe.each<[string, (widget: Widget) => any]>([
  ['a spy', (widget) => spy(widget)],
  ['a deep spy', (widget) => spy({ widget }, { deep: true }).widget],
  ['an in-place spy', (widget) => spy.inPlace(widget)],
  ['a deep in-place spy', (widget) => spy.inPlace(widget, { deep: true })],
])('the method of %s', (_, watch) => {
  test.each<[string, (w: any) => unknown]>([
    ['as an argument', (w) => w.on('a', w.onA)],
    ['to once()', (w) => w.once('a', w.onA).once('a', w.onA).off('a', w.onA)],
    ['inside options', (w) => w.configure({ on: { a: w.onA } })],
  ])('that is passed %s is recorded', (_how, listen) => {
    const w = watch(new Widget());
    listen(w);
    w.emit('a', 1);
    expect(Mega(w.onA).calls.map(({ args }) => args)).toEqual([[1]]);
  });

  test.each<[string, (w: any) => unknown]>([
    ['through the spy', (w) => w.off('a', w.onA)],
    ['by the object itself', (w) => w.close()],
  ])('is removed %s', (_how, remove) => {
    const w = watch(new Widget());
    remove(w.on('a', w.onA));
    expect([w.emit('a'), Mega(w.onA).notCalled()]).toEqual([false, true]);
  });

  test('removes the real function that was added before', () => {
    const widget = new Widget();
    const w = watch(widget.on('a', widget.onA));
    w.on('b', w.onA).off('a', w.onA);
    expect([w.emit('a'), w.emit('b'), Mega(w.onA).calledOnce()]).toEqual([false, true, true]);
  });

  test('that is assigned keeps its stub', () => {
    const widget = new Widget();
    const w = watch(widget);
    Mega(w.onA).returns(7);
    w.handler = w.onA;
    expect([widget.handler(), Mega(w.onA).calledOnce()]).toEqual([7, true]);
  });

  test('that is put back in its place is recorded once', () => {
    const w = watch(new Widget());
    const saved = w.onA;
    w.onA = () => 0;
    w.onA = saved;
    expect([w.onA(), Mega(w.onA).calledOnce()]).toEqual([1, true]);
  });
});

test("a deep spy's array hands a method its stub", () => {
  const app = spy({ ids: [1, 2], send: (id: number) => -id }, { deep: true });
  Mega(app.send).returns(1);
  app.ids.forEach(app.send);
  expect([app.ids.map(app.send), Mega(app.send).calls.length]).toEqual([[1, 1], 4]);
});

test("a deep spy's collections find the method that they were given", () => {
  const app = spy({ list: [], set: new Set(), send() {} }, { deep: true });
  app.list.push(app.send);
  app.set.add(app.send);
  expect([app.list.indexOf(app.send), app.set.delete(app.send)]).toEqual([0, true]);
});

test('a copy that takes the place of an object holds its real functions', () => {
  const query = () => 1;
  const real = { db: { query } };
  const app = spy(real, { deep: true });
  app.db = { ...app.db };
  expect(real.db.query).toBe(query);
});
