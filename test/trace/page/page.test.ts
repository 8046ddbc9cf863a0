import { spy } from 'megaspy';
import { describe, expect, test } from 'vitest';
import { knownChanges } from '../../../src/changes/following.js';
import { doubleOf } from '../../../src/record/doubles.js';
import { entry, subject } from '../../support/entries.js';
import { stackOf } from '../../support/stacks.js';
import { openPage } from './open-page.js';

const [cart, shop] = [subject('cart'), subject('a shop with a long name')];
const SOURCE = 'test/trace/page/shop.txt';
const inPackage = (name, line) => `node_modules/${name}/a.js:${line}:1`;

/** Ten milliseconds in all, so that one is 100 pixels of the strip. */
function story() {
  const fill = entry(shop, 'call', 'fill', { value: [{ n: 1 }, 2], duration: 4, result: ['tea'] });
  return [
    fill,
    entry(cart, 'set', 'total', {
      time: 1,
      value: 5,
      parent: fill.seq,
      at: [`Cart.add ${SOURCE}:7:3`],
    }),
    entry(cart, 'get', 'total', {
      time: 5,
      value: 5,
      at: [
        'node:fs:1:1',
        inPackage('inner', 1),
        inPackage('outer', 1),
        `each ${inPackage('outer', 2)}`,
        'b.js:3:4',
        'b.js:5:6',
      ],
    }),
    entry(cart, 'call', 'pay', { time: 8, duration: 2, status: 'threw', result: 'no' }),
  ];
}

const reads = (count) =>
  Array.from({ length: count }, (_, i) => entry(cart, 'get', `k${i}`, { time: i }));

/** A real change, said to be made by this event. */
function changeBy(event, fields = {}) {
  const it = spy({ total: 0 }, { name: 'cart' });
  it.total = 5;
  return { ...knownChanges(doubleOf(it).subject)[0], entry: event, ...fields };
}

describe('on opening', () => {
  test('the page lists the events, and chooses the first', async () => {
    const page = await openPage(story());
    expect(page.texts('.row')).toMatchInlineSnapshot(`
      [
        "+0.00ms|call|a shop with a long name.fill({ n: 1 }, 2) → ['tea']|",
        "+1.00ms|set|  cart.total = 5|shop.txt:7",
        "+5.00ms|get|cart.total → 5|b.js:3 via outer",
        "+8.00ms|call|cart.pay() → threw 'no'|",
      ]
    `);
    expect([page.document.title, ...page.texts('#title, #count')]).toEqual([
      'A test · megaspy',
      'A test',
      '4 events',
    ]);
    expect(page.texts('#summary')[0]).toMatch(/^2 doubles · 10.00ms · \d[^·]+$/);
    expect(page.all('.row').map((row) => row.ariaSelected)).toEqual([
      'true',
      'false',
      'false',
      'false',
    ]);
    expect(page.texts('.failed')).toEqual([` → threw 'no'`]);
    expect(page.all('[hidden]').map(({ id }) => id)).toEqual([
      'failure',
      'changes',
      'changes-filter',
    ]);
    expect(page.document.activeElement.id).toBe('list');
  });

  test('each row is an option of the list, in its place', async () => {
    const rows = (await openPage(story())).all('.row');
    expect(rows.map(({ id, role, style }) => `${id} ${role} ${style.top}`)).toEqual([
      'event-0 option 0px',
      'event-1 option 26px',
      'event-2 option 52px',
      'event-3 option 78px',
    ]);
  });

  test("a failing test's page shows the failure, and chooses the last", async () => {
    const page = await openPage(story(), { failure: 'no\nway' });
    expect([page.$('#failure').hidden, page.chosen()]).toEqual([false, 3]);
    expect(page.texts('#failure-line, #failure-text')).toEqual(['no', 'no\nway']);
  });

  test('an empty page says so, and what was not kept', async () => {
    const page = await openPage([], { dropped: 1200 });
    expect(page.texts('#summary, #rows, #detail')).toEqual([
      '0 doubles · 0.00ms · 1,200 more events not kept (maxEvents)',
      'No events.',
      '',
    ]);
    expect(page.press('j')).toBe(false);
  });

  test('long times are in seconds', async () => {
    const page = await openPage([0, 9999, 10_000].map((time) => entry(cart, 'get', 'a', { time })));
    expect(page.texts('.row .time')).toEqual(['+0.00ms', '+9999.00ms', '+10.00s']);
  });
});

describe('the list', () => {
  test('has rows only around the view', async () => {
    const page = await openPage(reads(200));
    const range = () =>
      [page.all('.row')[0], page.all('.row').at(-1)].map(({ id, style }) => `${id} ${style.top}`);
    expect([page.$('#rows').style.height, ...range()]).toEqual([
      '5200px',
      'event-0 0px',
      'event-30 780px',
    ]);
    page.$('#list').scrollTop = 2600;
    page.fire('#list', 'scroll');
    expect(range()).toEqual(['event-90 2340px', 'event-120 3120px']);
    page.$('#list').scrollTop = 0;
    page.resize();
    expect(range()[0]).toBe('event-0 0px');
  });

  test('moves by keys, and scrolls no more than it must', async () => {
    const page = await openPage(reads(50));
    const keys = ['k', 'j', 'ArrowDown', 'PageDown', 'ArrowUp', 'PageUp', 'End', 'j', 'k', 'Home'];
    const places = keys.map(
      (key) => page.press(key) && `${page.chosen()}@${page.$('#list').scrollTop}`,
    );
    expect(places.join(' ')).toBe('0@0 1@0 2@0 11@52 10@52 1@26 49@1040 49@1040 48@1040 0@0');
  });

  test('leaves keys to the browser, a menu and the search field', async () => {
    const page = await openPage(story());
    const taken = [
      ...['ctrlKey', 'metaKey', 'altKey'].map((held) => page.press('j', 'body', { [held]: true })),
      page.press('x'),
      page.press('ArrowDown', '#kind'),
      page.press('j', '#search'),
      page.press('/', '#search'),
    ];
    expect([taken.includes(true), page.chosen()]).toEqual([false, 0]);
    expect([page.press('/'), page.document.activeElement.id]).toEqual([true, 'search']);
    expect([page.press('ArrowDown', '#search'), page.chosen()]).toEqual([true, 1]);
  });
});

describe('the filters', () => {
  const ids = (page) => page.all('.row').map(({ id }) => Number(id.slice(6)));

  test('offer what the trace has', async () => {
    const page = await openPage([...story(), entry(cart, 'keys', undefined)]);
    expect(page.texts('select')).toEqual([
      'All doubles|a shop with a long name|cart',
      'All kinds|call|get|keys|set',
      'All keys|fill|pay|total',
    ]);
  });

  test('offer five hundred keys at most', async () => {
    expect((await openPage(reads(600))).all('#key option')).toHaveLength(501);
  });

  test.each([
    ['#double', 'a shop with a long name', [0]],
    ['#kind', 'call', [0, 3]],
    ['#key', 'total', [1, 2]],
    ['#only-changes', true, [1]],
    ['#search', ' CART  call', [3]],
    ['#search', 'b.js:3:4', [2]],
    ['#search', 'threw', [3]],
  ])('%s of %j keeps %j, until Escape', async (control, value, kept) => {
    const events = story();
    const page = await openPage(events, { changes: [changeBy(events[1])] });
    page.enter(control, value);
    expect([ids(page), page.chosen(), page.texts('#count')[0]]).toEqual([
      kept,
      kept[0],
      `${kept.length} of 4 events`,
    ]);
    page.$(control).focus();
    expect(page.press('Escape', control)).toBe(true);
    expect([ids(page), page.chosen(), page.document.activeElement.id]).toEqual([
      [0, 1, 2, 3],
      kept[0],
      'list',
    ]);
  });

  test('give way to a link that leads to a hidden event', async () => {
    const page = await openPage(story());
    page.enter('#kind', 'get');
    page.$('#history button').click();
    expect([ids(page).length, page.chosen(), page.$('#kind').value]).toEqual([4, 1, '']);
  });
});

describe('the detail', () => {
  async function detailOf(events, index) {
    const page = await openPage(events);
    page.$(`#event-${index}`).click();
    return page;
  }

  test('of a call has its arguments and its outcome', async () => {
    const page = await detailOf(story(), 0);
    expect(page.texts('#detail > *')).toMatchInlineSnapshot(`
      [
        "call|a shop with a long name.fill({ n: 1 }, 2)",
        "a shop with a long name · at +0.00ms · took 4.00ms",
        "Arguments|",
        "{ n: 1 },
      2",
        "returned|",
        "['tea']",
        "No stack was kept for this event.",
      ]
    `);
    page.$('#event-3').click();
    expect(page.texts('#detail h3, #output')).toEqual(['threw|', `'no'`]);
    expect(page.$('#detail').className).toBe('call');
  });

  test('of a write has the source around its line', async () => {
    const page = await detailOf(story(), 1);
    expect(page.texts('#detail > *')).toMatchInlineSnapshot(`
      [
        "set|cart.total = 5",
        "cart · at +1.00ms",
        "Source|test/trace/page/shop.txt:7:3",
        "3three|4four|5five|6six|7seven|8eight|9nine|10ten|11eleven",
        "History of values|",
        "+1.00ms5by add shop.txt:7",
        "Stack|",
        "Cart.addtest/trace/page/shop.txt:7:3",
      ]
    `);
    expect(page.texts('.here')).toEqual(['7|seven']);
  });

  test("of a read has its value, and folds a package's frames until one is chosen", async () => {
    const page = await detailOf(story(), 2);
    expect(page.texts('#detail > *')).toMatchInlineSnapshot(`
      [
        "get|cart.total",
        "cart · at +5.00ms · via outer",
        "Value|",
        "5",
        "Source|b.js:3:4",
        "No source.",
        "History of values|",
        "+1.00ms5by add shop.txt:7",
        "Stack|",
        "(anonymous)node:fs:1:1|(anonymous)inner/a.js:1:1|2 frames in outer(anonymous)outer/a.js:1:1eachouter/a.js:2:1|(anonymous)b.js:3:4|(anonymous)b.js:5:6",
      ]
    `);
    expect([page.$('.fold').open, page.all('.library').length]).toEqual([false, 4]);
    expect(page.texts('#stack [aria-current=true]')).toEqual(['(anonymous)|b.js:3:4']);
    page.all('.fold button')[1].click();
    expect([page.$('.fold').open, page.document.activeElement.textContent]).toEqual([
      true,
      'eachouter/a.js:2:1',
    ]);
  });

  test.each([
    ['has', { result: true }, ['returned|', 'true']],
    ['get', { status: 'threw', result: 1 }, ['threw|', '1']],
    ['new', { value: [[]] }, ['Arguments|', '[]']],
    ['set', { value: 'x'.repeat(51) }, ['Value|', `'${'x'.repeat(51)}'`]],
    ['keys', {}, []],
  ])('of a %s with %j has its values', async (kind, fields, expected) => {
    const page = await openPage([entry(cart, kind, undefined, fields)]);
    expect(page.texts('#detail h3, #detail pre')).toEqual(expected);
  });

  test('has the history of the property: writes, and reads that no write explains', async () => {
    const on = (kind, value, fields = {}) => entry(cart, kind, 'n', { value, ...fields });
    const events = [on('get', 1), on('set', 2), on('get', 2), on('set', 9, { status: 'threw' })];
    events.push(entry(shop, 'set', 'n'), on('has', 0), on('get', 3), on('set', 3), on('delete', 0));
    const page = await detailOf(events, 2);
    expect(page.texts('#history button').map((row) => row.slice(8))).toEqual([
      '1|seen at ?',
      '2|by ?',
      '3|seen at ?',
      '3|by ?',
      '(deleted)|by ?',
    ]);
    expect(page.texts('#history [aria-current=true] .what')).toEqual(['2']);
  });

  test('has only the nearest part of a long history', async () => {
    const page = await detailOf(
      Array.from({ length: 40 }, (_, value) => entry(cart, 'set', 'n', { value })),
      20,
    );
    expect(page.texts('#detail h3')).toEqual(['History of values|9–33 of 40']);
    expect(page.texts('#history [aria-current=true] .what')).toEqual(['20']);
  });
});

describe('the changes', () => {
  async function withChanges() {
    const events = story();
    const earlier = entry(cart, 'set', 'total', { value: 5 });
    earlier.stack = stackOf('c.js:1:2', 'd.js:3:4');
    const changes = [
      changeBy(earlier, { test: 'an earlier one' }),
      changeBy(events[1]),
      changeBy(undefined, { advice: 'Look harder.' }),
    ];
    return openPage(events, { changes });
  }

  test('are listed, and their events marked', async () => {
    const page = await withChanges();
    expect(page.texts('#changes-count, #changes-rows button')).toMatchInlineSnapshot(`
      [
        "3 changes · 1 left by earlier tests",
        "cart.total  0 → 5|an earlier one|c.js:1",
        "cart.total  0 → 5|shop.txt:7",
        "cart.total  0 → 5|no line",
      ]
    `);
    expect(page.all('.row.change, [hidden]').map(({ id }) => id)).toEqual(['failure', 'event-1']);
  });

  test('lead to their event, or to what is known of them', async () => {
    const page = await withChanges();
    const [earlier, own, lineless] = page.all('#changes-rows button');
    own.click();
    expect([page.chosen(), page.texts('h2')[0]]).toEqual([1, 'set|cart.total = 5']);
    lineless.click();
    expect(page.texts('#detail > *')).toMatchInlineSnapshot(`
      [
        "change|cart.total",
        "Look harder.",
        "Before|cart.total",
        "0",
        "After|",
        "5",
      ]
    `);
    earlier.click();
    page.all('#stack button')[1].click();
    expect(page.texts('#detail > *')).toMatchInlineSnapshot(`
      [
        "change|cart.total = 5",
        "Left by an earlier test: an earlier one.",
        "Before|cart.total",
        "0",
        "After|",
        "5",
        "Source|d.js:3:4",
        "No source.",
        "Stack|",
        "(anonymous)c.js:1:2|(anonymous)d.js:3:4",
      ]
    `);
    expect([page.chosen(), page.$('#detail').className]).toEqual([NaN, 'set']);
  });

  test('are five hundred at most', async () => {
    const page = await openPage([], { changes: Array(501).fill(changeBy(undefined)) });
    expect(page.texts('#changes-count')).toEqual(['501 changes · the first 500 are shown']);
  });
});

describe('the strip', () => {
  function drag(page, from, to, offsetY = 45) {
    page.fire('#canvas', 'pointerdown', { offsetX: from });
    page.fire('#canvas', 'pointermove', { offsetX: to });
    const during = page.drawn.at(-1);
    page.fire('#canvas', 'pointerup', { offsetX: to, offsetY });
    return during;
  }
  const marks = (page) => page.drawn.filter((line) => !/^(line|quiet|text)/.test(line));
  const ticks = (page) =>
    page.drawn.flatMap((line) => /^quiet 1 fillText (\S+)/.exec(line)?.[1] ?? []);

  test('draws an axis, the events in their lanes, and the chosen one', async () => {
    const page = await openPage(story());
    expect(page.drawn).toMatchInlineSnapshot(`
      [
        "line 1 fillRect 150 4 1 260",
        "quiet 1 fillText 0.00ms 155 14",
        "line 1 fillRect 350 4 1 260",
        "quiet 1 fillText 2.00ms 355 14",
        "line 1 fillRect 550 4 1 260",
        "quiet 1 fillText 4.00ms 555 14",
        "line 1 fillRect 750 4 1 260",
        "quiet 1 fillText 6.00ms 755 14",
        "line 1 fillRect 950 4 1 260",
        "quiet 1 fillText 8.00ms 955 14",
        "line 1 fillRect 1150 4 1 260",
        "quiet 1 fillText 10.00ms 1155 14",
        "call 0.5 fillRect 150 24 400 12",
        "set 1 fillRect 250 44 3 12",
        "get 1 fillRect 650 44 3 12",
        "failed 0.5 fillRect 950 44 200 12",
        "text 1 fillText a shop with a lon… 16 34",
        "text 1 fillText cart 16 54",
        "accent 1 strokeRect 148 22 404 16",
      ]
    `);
    const { width, height, style } = page.$('#canvas');
    expect([width, height, style.height]).toEqual([2348, 520, '66px']);
  });

  test('draws one mark for events that share a pixel, and a running call to the end', async () => {
    const running = entry(shop, 'call', 'f', { time: 5, duration: undefined, status: 'running' });
    const page = await openPage([
      ...[0, 0.001, 10].map((time) => entry(cart, 'get', 'a', { time })),
      running,
    ]);
    expect(marks(page).slice(0, -1)).toEqual([
      'get 1 fillRect 150 24 3 12',
      'get 1 fillRect 1150 24 3 12',
      'call 0.5 fillRect 650 44 524 12',
    ]);
  });

  test('chooses by a click the nearest event of that lane', async () => {
    const page = await openPage(story());
    const chosenAt = (x, y) => [drag(page, x, x + 6, y), page.chosen()][1];
    expect([
      chosenAt(400, 45),
      chosenAt(500, 45),
      chosenAt(1140, 59),
      chosenAt(0, 60),
      chosenAt(1140, 39),
    ]).toEqual([1, 2, 3, 3, 0]);
  });

  test('zooms to a drag, until Escape', async () => {
    const page = await openPage(story());
    const whole = [...page.drawn];
    expect(drag(page, 700, 450)).toBe('accent 0.15 fillRect 700 0 -250 260');
    page.fire('#canvas', 'pointermove', { offsetX: 0 });
    expect(marks(page)).toEqual(['call 0.5 fillRect 150 24 400 12', 'get 1 fillRect 950 44 3 12']);
    expect(ticks(page).join(' ')).toBe('3.00ms 3.50ms 4.00ms 4.50ms 5.00ms 5.50ms');
    page.press('Escape');
    expect(page.drawn).toEqual(whole);
  });

  test('zooms no nearer than five microseconds', async () => {
    const page = await openPage(reads(1));
    drag(page, 150, 160);
    expect(ticks(page).slice(0, 5).join(' ')).toBe('0.000ms 0.001ms 0.002ms 0.003ms 0.004ms');
  });

  test('is drawn anew for another theme or size', async () => {
    const page = await openPage(story());
    const redraws = (act) => [page.drawn.splice(0), act(), page.drawn.length > 0][2];
    const toggle = () => [page.$('#theme').click(), page.document.documentElement.dataset.theme][1];
    page.scheme.matches = true;
    expect([toggle(), toggle(), toggle()]).toEqual(['light', 'dark', 'light']);
    const changeScheme = () => page.scheme.dispatchEvent(new Event('change'));
    expect([toggle, changeScheme, page.resize].map(redraws)).toEqual([true, true, true]);
  });
});

test('doubles of one name get a lane each', async () => {
  const page = await openPage(['a', 'a', ''].map((name) => entry(subject(name), 'get', 'k')));
  expect(page.texts('#double')).toEqual(['All doubles|a|a #2|MEGASPY_SPY']);
});
