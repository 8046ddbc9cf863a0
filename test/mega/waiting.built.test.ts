import { describe, expect, test } from 'vitest';
import { suiteCases, WAITING } from '../runners/shared-cases.js';
import { project } from '../support/project.js';
import {
  JEST_RUNNERS,
  jestProject,
  MOCHA_RUNNERS,
  NODE_RUNNERS,
  VITEST_RUNNERS,
} from '../support/runners.js';
import { VARIANTS } from '../support/variants.js';

/** The process must stay alive for the first wait, and must not for the second. */
const BODY = `
  const save = mock.fn(undefined, { name: 'save' });
  const { message } = await Mega(save).untilCalled({ timeout: 20 }).catch((error) => error);
  const wait = Mega(save).untilCalled({ timeout: 3_600_000 });
  Mega(save).yieldsAsync('called back');
  console.log(message, await new Promise((resolve) => save(resolve)), (await wait).kind);`;
const OUTPUT = /save was never called.*gave up after 20 ms.* called back call/s;

describe.runIf(VARIANTS)('with fake timers from before megaspy loads', () => {
  test.each([
    ['sinon', `(await import('sinon')).default.useFakeTimers();`],
    ['node:test', `(await import('node:test')).mock.timers.enable();`],
  ])('of %s', (_, fake) => {
    const script = `${fake}\nconst { Mega, mock } = await import('megaspy');${BODY}`;
    const { status, output } = project({ 'wait.mjs': script }).node(['wait.mjs']);
    expect([status, output]).toEqual([0, expect.stringMatching(OUTPUT)]);
  });

  test('of Jest', () => {
    const files = {
      'wait.test.js': `const { Mega, mock } = require('megaspy');
        test('waits', async () => {${BODY}});`,
    };
    const app = jestProject(`{ fakeTimers: { enableGlobally: true } }`, files);
    const { status, output } = app.jest(['--runInBand']);
    expect([status, output]).toEqual([0, expect.stringMatching(OUTPUT)]);
  });
});

/** Mocha lists a test once for its own timeout, and again for the reason of the wait. */
function mocha(file: string) {
  const result = MOCHA_RUNNERS.Mocha(file);
  return { ...result, failed: [...new Set(result.failed)] };
}

describe.runIf(VARIANTS).each([
  ['Vitest', VITEST_RUNNERS.Vitest],
  ['Jest', JEST_RUNNERS.Jest],
  ['Mocha', mocha],
  ['node:test', NODE_RUNNERS['node:test']],
])('%s', (_, runner) => suiteCases(runner, [WAITING]));
