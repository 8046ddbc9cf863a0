// Run on the checkout's Jest by `npm test`, and on each supported version from the packed package.
import { expect, test } from 'vitest';
import { jestProject } from '../support/runners.js';
import { describeTogether } from '../support/together.js';
import { withVariants } from '../support/variants.js';

export function jestCases(where = () => ({})) {
  const run = (config, files, args = []) => jestProject(config, files, where()).jest(args);
  const HEAD = `import { arg, Mega, mock, patch, spy } from 'megaspy';\n`;

  describeTogether(
    'with a config from a function',
    (files) => run('async () => ({})', files, ['--runInBand']),
    (add) => {
      add(
        "doubles work in Jest's matchers, beside its mocks and through retries",
        {
          'mail.js': `export const send = () => 'real';`,
          'shop.js': `import { send } from './mail.js';\nexport const tax = () => 1;\nexport const buy = () => [send(), tax()];`,
          'a.test.js': `${HEAD}
        import { send } from './mail.js';
        import { buy, tax } from './shop.js';
        jest.mock('./mail.js', () => ({ send: jest.fn(() => 'mocked') }));
        jest.mock('fs');
        jest.retryTimes(1);
        let tries = 0;
        test('retries start clean', () => {
          expect(tax()).toBe(1);
          patch(tax, 0);
          expect([buy(), tries++]).toEqual([['mocked', 0], 1]);
          expect([Mega(send).called(), Mega(tax).calledTimes(1)]).toEqual([true, true]);
        });
        test('matchers', () => {
          const [ours, theirs, cart] = [mock.fn(), jest.fn(() => 1), spy({ add() {} })];
          theirs();
          ours({ map: new Map([[1, 1]]) }, cart);
          cart.add(1);
          expect(ours).toHaveBeenCalledWith(expect.anything(), Mega(cart).target);
          expect(cart.add).toHaveBeenCalledWith(arg.int());
          expect(() => expect(ours).toHaveBeenCalledTimes(2)).toThrow('Received number of calls: 1');
          expect(Mega(ours).calledWith(expect.objectContaining({ map: new Map([[1, 2]]) }), cart)).toBe(false);
          expect([Mega(theirs).calledBefore(ours), Mega(theirs).lastCall.outcome.value]).toEqual([true, 1]);
          expect(mock({})).not.toEqual(mock({}));
          expect([Mega(cart).onlyTouched('add'), Mega(cart).read('add')]).toEqual([true, false]);
        });
        test('after a reset of the modules', () => {
          jest.resetModules();
          expect(require('megaspy').Mega(mock.fn()).notCalled()).toBe(true);
        });
        test.concurrent('concurrent', async () => expect((patch(atob, 'x'), atob(''))).toBe('x'));`,
        },
        ({ failed, passed, output }) => {
          expect([failed, passed], output).toEqual([[], 4]);
        },
      );

      add(
        'globals, late requires and whole modules can be patched, and our errors stay as they are',
        {
          'host.js': `import { hostname } from 'os';
        export const hosts = async () => [hostname(), require('os').hostname(), (await import('os')).hostname()];`,
          'a.test.js': `${HEAD}import * as os from 'os';
        import { hosts } from './host.js';
        test('globals', () => {
          patch(fetch);
          patch(Date);
          patch.spy(setTimeout);
          Object.assign(globalThis, { send: mock.fn(), db: mock(), cart: spy({}) });
        });
        test('late', async () => {
          patch(os.hostname, 'home');
          expect(await hosts()).toEqual(['home', 'home', 'home']);
        });
        test('whole', async () => {
          patch.spy(os);
          await hosts();
          expect(Mega(os.hostname).callCount).toBe(3);
          expect(() => patch(os, {})).toThrow('patch(os.key, value)');
        });
        test('FAILS', () => Mega(mock.fn()).verify().once());`,
        },
        ({ failed, passed, output }) => {
          expect([failed, passed], output).toEqual([['FAILS'], 3]);
          expect(output).not.toMatch(/Expected value|suite failed to run|Warning/);
        },
      );
    },
  );

  test.each(withVariants(['--runInBand'], ['--maxWorkers=2']))(
    'a file that throws as it loads leaves no patch to the next, with %s',
    (flag) => {
      const file = `${HEAD}import os from 'node:os';
      const seen = os.hostname();
      patch.object(os, 'hostname', 'leaked');
      throw new Error('saw ' + (seen === 'leaked' ? 'a leak' : 'the real one'));`;
      const { output } = run('{}', { 'a.test.js': file, 'b.test.js': file, 'c.test.js': file }, [
        flag,
      ]);
      expect(output).toContain('saw the real one');
      expect(output).not.toContain('saw a leak');
    },
  );

  test('a preset is kept, and applying it twice does no harm', () => {
    const { passed, output } = run(
      `require('megaspy/jest').withMegaspy({ preset: './preset/jest-preset.js' })`,
      {
        'preset/jest-preset.js': `module.exports = { transform: { '[.]txt$': require.resolve('./text.js'), '[.]js$': 'babel-jest' } };`,
        'preset/text.js': `module.exports = { process: (text) => ({ code: 'module.exports = ' + JSON.stringify(text) }) };`,
        'menu.txt': 'tea',
        'a.test.js': `${HEAD}const N = 1;\ntest('works', () => expect([require('./menu.txt'), (patch(N, 2), N)]).toEqual(['tea', 2]));`,
      },
    );
    expect(passed, output).toBe(1);
  });

  test.each([
    [`{ testRunner: 'jest-jasmine2' }`, /needs Jest's own jest-circus.*remove testRunner/],
    [`{ transform: { '[.]ts$': 'missing-jest' } }`, /cannot find the transformer 'missing-jest'/],
  ])('the config %s is refused', (config, message) =>
    expect(run(config, {}).output).toMatch(message),
  );
}
