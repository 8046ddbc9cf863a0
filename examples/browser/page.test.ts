// @vitest-environment jsdom
import { Mega, mock, patch } from 'megaspy';
import { expect, test } from 'vitest';
import { apiUrl, follow, refresh, theme } from './page';

test('a function that jsdom lacks', () => {
  const matchMedia = patch(window.matchMedia, () => mock<MediaQueryList>({ matches: true }));

  expect(theme()).toBe('dark');
  expect(matchMedia.calledOnceWith('(prefers-color-scheme: dark)')).toBe(true);
});

test('a class and a method that it lacks', () => {
  const observers = patch(ResizeObserver);
  const scroll = patch(Element.prototype.scrollIntoView);

  follow(document.body);
  observers.lastCall?.args[0]([], observers.instance);

  expect(Mega(observers.instance.observe).calledOnceWith(document.body)).toBe(true);
  expect(scroll.calledOnceWith({ block: 'end' })).toBe(true);
});

test('reloads once it is online', () => {
  patch.getter(navigator, 'onLine').once().returns(false).returns(true);
  patch(window.location.reload);

  refresh();
  refresh();

  expect(Mega(window.location.reload).calledOnce()).toBe(true);
  expect(window.location.reload).toHaveBeenCalledOnce();
});

test('leaves an old address', () => {
  patch(window.location.pathname, '/old');
  const assign = patch(window.location.assign);

  refresh();

  expect(assign.calledOnceWith('/new')).toBe(true);
});

test('a mock of location keeps its values', () => {
  expect(mock.like(window.location).pathname).toBe('/');
});

test("Vite's variables", () => {
  expect(apiUrl()).toBe('/api');
  patch(import.meta.env.DEV, false);
  patch(import.meta.env.VITE_API_URL, '/production');

  expect(apiUrl()).toBe('/production');
});
