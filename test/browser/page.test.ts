import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { mock, spy, trace } from 'megaspy';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { Cart } from '../support/cart.js';
import { chromiumPath, project, WITH_PLUGIN } from '../support/project.js';

const folder = mkdtempSync(join(tmpdir(), 'megaspy-'));
let browser;

beforeAll(async () => {
  browser = await chromium.launch({ executablePath: chromiumPath() });
});

afterAll(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

/** Opens a page, and fails the test on any console error or request. */
async function open(file = join(folder, 'trace.html'), save = true) {
  if (save) trace().save(file);
  const url = pathToFileURL(file).href;
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
  const problems = [];
  page.on('console', (message) => problems.push(message.text()));
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('request', (request) => request.url() !== url && problems.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(problems).toEqual([]);
  });
  await page.goto(url);
  const text = (selector) => expect.poll(() => page.locator(selector).allTextContents());
  return { page, text };
}

function shop() {
  const cart = spy(new Cart());
  const mailer = mock<any>({}, { name: 'Mailer' });
  cart.discount;
  cart.add({ name: 'tea' }, 450);
  (function applyPromo() {
    cart.discount = 0.1; // the guilty line
  })();
  mailer.send('receipt');
  cart.discount = 0.2;
}

test('filters and search narrow the list, and Escape resets them', async () => {
  shop();
  const { page, text } = await open();
  await text('#count').toEqual(['5 events']);
  await page.selectOption('#double', 'Mailer');
  await text('.row .what').toEqual(["Mailer.send('receipt') → [mock Mailer.send()]"]);
  await page.keyboard.press('Escape');
  await page.selectOption('#key', 'discount');
  await text('#count').toEqual(['3 of 5 events']);
  await page.selectOption('#kind', 'set');
  await page.fill('#search', 'CART 0.2');
  await text('.row .what').toEqual(['Cart.discount = 0.2']);
  await page.fill('#search', 'nothing');
  await text('#list').toEqual(['No events.']);
});

test("an event shows its values, source line, stack and its property's history", async () => {
  shop();
  const { page, text } = await open();
  await page.getByRole('option', { name: /Cart.add/ }).click();
  await text('#input').toEqual(["{ name: 'tea' },\n450"]);
  await page.keyboard.press('ArrowDown');
  await text('#source .here').toEqual([expect.stringContaining('// the guilty line')]);
  await text('#history .what').toEqual(['0', '0.1', '0.2']);
  await text('#history [aria-current=true] .site').toEqual([
    expect.stringMatching(/^by applyPromo page.test.ts:\d+$/),
  ]);
  await page.locator('#stack button').nth(2).click();
  await text('#source .here').toEqual([expect.stringContaining('shop();')]);
  await page.locator('#history button').last().click();
  await text('[aria-selected=true] .what').toEqual(['Cart.discount = 0.2']);
});

test('the strip chooses by lane, and the theme switches', async () => {
  shop();
  const { page, text } = await open();
  await page.locator('canvas').click({ position: { x: 600, y: 50 } });
  await text('[aria-selected=true] .what').toEqual([expect.stringContaining('Mailer.send')]);
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const light = await background();
  await page.emulateMedia({ colorScheme: 'dark' });
  expect(await background()).not.toBe(light);
  await page.click('#theme');
  expect(await background()).toBe(light);
});

test("markup in a value, key, name, test title or source line stays text in a failing test's page", async () => {
  const markup = '</script><img src=x onerror=alert(1)>';
  const app = project({
    'vitest.config.js': WITH_PLUGIN({ globals: true }),
    'a.test.js': `import { spy } from 'megaspy';
      test('${markup}', () => {
        spy({}, { name: '${markup}' })['${markup}'] = '${markup}';
        throw new Error('${markup}');
      });`,
  });
  const file = /Full trace: (\S+)/.exec(app.vitest([], { MEGASPY_TRACE_DIR: 'traces' }).output)[1];
  const { page, text } = await open(join(app.folder, file), false);
  for (const selector of [
    'h1',
    '#failure-line',
    '.row',
    '#source .here',
    '#history',
    '#key',
    '#double',
  ]) {
    await text(selector).toEqual([expect.stringContaining(markup)]);
  }
  expect(await page.locator('img').count()).toBe(0);
});

test('of 100,000 events only those in view are rendered', async () => {
  const counter = spy({ n: 0 });
  for (let i = 1; i <= 100_000; i++) counter.n = i;
  const { page, text } = await open();
  await page.keyboard.press('End');
  await text('[aria-selected=true] .what').toEqual(['counter.n = 100000']);
  await page.locator('#list').evaluate((list) => (list.scrollTop = list.scrollHeight / 2));
  await text('.row .what').toContain('counter.n = 50001');
  expect(await page.locator('.row').count()).toBeLessThan(100);
});

test('a trace with no events says so', async () => {
  await (await open()).text('#list').toEqual(['No events.']);
});

test("changes lead to their events, an earlier test's is marked, and a package's frames are folded", async () => {
  const app = project(
    { 'vitest.config.js': WITH_PLUGIN() },
    { copy: { 'test/fixtures/who-changed': '.' } },
  );
  app.vitest(['-t', 'shared object'], { MEGASPY_TRACE_DIR: 'traces' });
  const { page, text } = await open(
    join(app.folder, 'traces/who-test-ts-a-shared-object-later.html'),
    false,
  );
  await text('#changes .what').toEqual(['config.retries  3 → 0', "config.mode  'a' → 'c'"]);
  await text('#changes .test').toEqual([expect.stringContaining('sets retries')]);
  await page.locator('#changes button').first().click();
  await text('#source .here').toEqual([expect.stringContaining('config.retries = 0')]);
  await page.locator('#changes button').last().click();
  await text('[aria-selected=true] .site').toEqual([
    expect.stringMatching(/who.test.ts:\d+ via lodash/),
  ]);
  await text('#stack summary').toContainEqual(expect.stringMatching(/^\d+ frames in lodash/));
  await page.check('#only-changes');
  await text('.row .what').toEqual(["config.mode = 'c'"]);
});
