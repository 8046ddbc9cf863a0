// @vitest-environment jsdom
import { Mega, patch, spy } from 'megaspy';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { innerTest } from '../support/lifetimes.js';

const find = (selector: string): any => document.querySelector(selector);
const changesOf = (it) => Mega(it).changes.map(({ path, before, after }) => [path, before, after]);

beforeEach(() => {
  document.head.innerHTML = '';
  document.body.innerHTML = '<form><p class="a">Name</p><input><select><option>x</select></form>';
  localStorage.clear();
});

describe.each([false, true])('a node that is spied on in place, with deep: %s', (deep) => {
  test('is not changed by reads', () => {
    const form = spy.inPlace(find('form'), { deep });
    const before = document.body.innerHTML;
    const p = form.querySelector('p');
    const read = [form.firstChild.dataset.x, form.style.color, form.childNodes.length];
    expect([...read, p.classList.contains('a')]).toEqual([undefined, '', 3, true]);
    expect(form.ownerDocument.body.innerHTML).toBe(before);
    expect(Mega(form).changes).toEqual([]);
  });

  test('tells an attribute and a text, each with its line', () => {
    const p = spy.inPlace(find('p'), { deep, name: 'p' });
    p.className = 'b';
    p.setAttribute('aria-label', 'name');
    p.textContent = 'Age';
    expect(changesOf(p)).toEqual([
      ['p.className', 'a', 'b'],
      ['p["aria-label"]', undefined, 'name'],
      ['p.textContent', 'Name', 'Age'],
    ]);
    expect(Mega(p).changes.map(({ event }) => event.key)).toEqual([
      'className',
      'setAttribute',
      'textContent',
    ]);
  });

  test("tells a control's value inside its tree", () => {
    const input = find('input');
    const form = spy.inPlace(find('form'), { deep, name: 'form' });
    input.value = 'Ada';
    expect(changesOf(form)).toEqual([['form.childNodes[1].value', '', 'Ada']]);
    expect(Mega(form).changes[0].event?.site.file).toBe(deep ? import.meta.filename : undefined);
  });

  test("tells a document's title once", () => {
    spy.inPlace(document, { deep });
    document.title = 'Shop';
    expect(changesOf(document)).toEqual([['document.title', '', 'Shop']]);
    expect([Mega(document).changed('title'), Mega(document).changed('body')]).toEqual([
      true,
      false,
    ]);
  });
});

test('the rest of a document is told by its usual names', () => {
  spy.inPlace(document);
  const [meta, hr] = [document.createElement('meta'), document.createElement('hr')];
  document.head.append(meta);
  document.body.append(hr);
  document.documentElement.lang = 'fr';
  expect(changesOf(document).sort()).toEqual([
    ['document.body.childNodes[1]', undefined, hr],
    ['document.documentElement.lang', undefined, 'fr'],
    ['document.head.childNodes[0]', undefined, meta],
  ]);
});

test.each<[string, () => any, (it) => unknown, string]>([
  ['a text', () => new Text('a'), (it) => (it.data = 'b'), '.nodeValue'],
  ['a fragment', () => new DocumentFragment(), (it) => it.append(find('p')), '.childNodes[0]'],
  ['a field of its own', () => find('p'), (it) => (it.count = 1), '.count'],
  ['a style', () => find('p'), (it) => (it.style.color = 'red'), '.style'],
  ['a shadow root', () => find('p'), (it) => it.attachShadow({ mode: 'open' }), '.shadowRoot'],
])('a change of %s is seen', (_, make, change, path) => {
  const node = spy.inPlace(make(), { name: 'it' });
  change(node);
  expect(Mega(node).changes.map((each) => each.path)).toEqual([`it${path}`]);
});

describe('a storage that is spied on in place', () => {
  test('is not changed by reads, and is left as it was', () => {
    localStorage.setItem('theme', 'dark');
    const { errors } = innerTest(() => {
      spy.inPlace(localStorage, { deep: true });
      expect([localStorage.getItem('theme'), localStorage.length]).toEqual(['dark', 1]);
      expect(Mega(localStorage).changes).toEqual([]);
    });
    expect(errors).toEqual([]);
    expect({ ...localStorage }).toEqual({ theme: 'dark' });
    expect(Object.getPrototypeOf(localStorage)).toBe(Storage.prototype);
  });

  test('tells its entries, and records its own calls alone', () => {
    spy.inPlace(localStorage);
    localStorage.setItem('theme', 'dark');
    localStorage.setItem('key', '1');
    sessionStorage.setItem('other', '1');
    expect(changesOf(localStorage)).toEqual([
      ['localStorage.theme', undefined, 'dark'],
      ['localStorage.key', undefined, '1'],
    ]);
    expect(Mega(localStorage.setItem).callCount).toBe(2);
    expect(Mega(localStorage).changes[0].event.site.file).toBe(import.meta.filename);
  });

  test('takes a patch, and is compared with no call of a faked method', () => {
    using getItem = vi.spyOn(Storage.prototype, 'getItem');
    localStorage.theme = 'dark';
    spy.inPlace(localStorage);
    const clear = patch.object(localStorage, 'clear');
    localStorage.clear();
    expect([clear.calledOnce(), Mega(localStorage).unchanged()]).toEqual([true, true]);
    expect(getItem).not.toHaveBeenCalled();
  });
});
