// Nothing of a test file outlives it.
import { expect, test } from 'vitest';
import { jestProject } from '../support/runners.js';

const FILES = {
  'shop.js': `import { hostname } from 'node:os';
    import { price } from 'prices';
    export const LIMIT = 3;
    export const bill = () => [price(), hostname(), LIMIT];`,
  'node_modules/prices/index.js': `exports.price = () => 1;`,
  'plain.test.js': `import { bill } from './shop.js';
    test('uses nothing of megaspy', () => expect(bill()[0]).toBe(1));`,
  'doubles.test.js': `import fs from 'node:fs';
    import os, { hostname } from 'node:os';
    import { price } from 'prices';
    import { Mega, mock, patch, spy, trace } from 'megaspy';
    import { bill, LIMIT } from './shop.js';
    patch.object(os, 'arch', 'for the file');
    test('patches', () => {
      patch(price, 2);
      patch(hostname, 'shop');
      patch(LIMIT, 4);
      patch.spy(fs.existsSync);
      patch(Date.now, 0);
      patch.spy(setTimeout);
      patch.object(process.env, 'SHOP', 'open');
      patch.object(Buffer, 'poolSize', 1);
      expect(bill()).toEqual([2, 'shop', 4]);
    });
    test('spies and mocks', () => {
      const cart = spy({ items: [] }, { deep: true });
      cart.items.push(mock(Map));
      spy.inPlace(os).type();
      expect(Mega(cart).changes[0].event.site.file).toBe(__filename);
      expect(trace().format()).toContain('push');
    });
    test.concurrent('concurrent', async () => expect((patch(price, 5), bill()[0])).toBe(5));`,
};

export function jestMemoryCases(where = () => ({}), environments = ['node']) {
  test.each(environments)('--detectLeaks passes in the %s environment', (environment) => {
    const { status, passed, output } = jestProject('{}', FILES, where()).jest([
      '--detectLeaks',
      '--runInBand',
      `--env=${environment}`,
    ]);
    expect([status, passed], output).toEqual([0, 4]);
  });

  test("a file sees none of another's modules, even where Jest's own process has loaded megaspy", () => {
    const file = `import 'megaspy';
      test('alone', () => expect(__megaspy__.modules.map((each) => each.deref().id)).toEqual([__filename]));`;
    const files = { 'a.test.js': file, 'b.test.js': file };
    const { passed, output } = jestProject(`(require('megaspy'), {})`, files, where()).jest(['-i']);
    expect(passed, output).toBe(2);
  });

  test('a timer that runs after its file has ended is not disturbed', () => {
    const files = {
      'late.js': `import { format } from 'node:util';\nexport const late = () => format('ran %s', 'late');`,
      'a.test.js': `import { format } from 'node:util';
        import { existsSync, writeSync } from 'node:fs';
        import { patch } from 'megaspy';
        import { late } from './late.js';
        test('patches', () => {
          patch(format, 'patched');
          const timer = setInterval(() => {
            if (!existsSync('result.json')) return; // Jest writes it when all has ended.
            clearInterval(timer);
            writeSync(1, late());
          }, 10);
        });`,
    };
    const { output } = jestProject('{}', files, where()).jest(['-i']);
    expect(output).toContain('ran late');
    expect(output).not.toContain('Warning');
  });
}
