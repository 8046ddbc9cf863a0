import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { withMegaspy } from '../../../src/runners/jest.js';
import { requireTransformers, wrapConfig } from '../../../src/runners/jest/config.js';
import { startChecker } from '../../../src/typed-mocks/checker/start.js';

vi.mock('../../../src/typed-mocks/checker/start.js', () => ({ startChecker: vi.fn() }));

const RUNTIME = join(import.meta.dirname, '../../../src/jest/runtime.cjs');

afterEach(() => {
  vi.resetAllMocks();
  vi.unstubAllEnvs();
});

test.each([[[]], [null], ['jest.config.js']])('%j is refused as a config', (config) =>
  expect(() => withMegaspy(config as never)).toThrow(
    /^withMegaspy\(\) needs Jest's config, or a function that gives it, but got/,
  ),
);

test('no config is an empty one', () => expect(withMegaspy()).toEqual(withMegaspy({})));

test('a second application changes nothing, and refuses options that would be lost', () => {
  const once = withMegaspy({ forceCoverageMatch: ['theirs'] });
  expect(once).toEqual({ runtime: RUNTIME, forceCoverageMatch: ['theirs', expect.any(String)] });
  expect(withMegaspy(once)).toEqual(once);
  expect(() => withMegaspy(once, { leaks: 'fail' })).toThrow('Apply it once, with all of them.');
});

test('a project that is written out is wrapped, and a path is left', () =>
  expect(withMegaspy({ projects: ['packages/*', { displayName: 'unit' }] }).projects).toEqual([
    'packages/*',
    withMegaspy({ displayName: 'unit' }),
  ]));

describe('with typed mocks', () => {
  const checkerOf = (config) => {
    vi.stubEnv('MEGASPY_CHECKER', undefined);
    wrapConfig(config, { types: true }, '/shop');
    return process.env.MEGASPY_CHECKER;
  };

  test('the checker starts in the root of each project', () => {
    vi.mocked(startChecker).mockReturnValue('its folder');
    expect(checkerOf({ projects: [{ rootDir: '<rootDir>/app' }] })).toBe('its folder');
    expect(startChecker).toHaveBeenCalledExactlyOnceWith('/shop/app');
  });

  test('or else where Jest was started', () => {
    vi.mocked(startChecker).mockImplementation((root) => {
      if (root === '/shop') throw new Error('no tsconfig.json');
      return root;
    });
    expect(checkerOf({})).toBe(process.cwd());
  });
});

describe('a transformer', () => {
  const check =
    (name, config = {}, file = 'jest.config.js') =>
    () =>
      requireTransformers(
        { transform: { '.ts': [name, {}] }, ...config },
        join(process.cwd(), file),
      );

  test('that is not installed is refused', () =>
    expect(check('missing-jest')).toThrow(
      `cannot find the transformer 'missing-jest' from ${process.cwd()}.`,
    ));

  test.each(['babel-jest', 'acorn', './missing.js'])('named %s is left to Jest', (name) =>
    expect(check(name)).not.toThrow(),
  );

  test('is left to Jest where the root may be another', () => {
    expect(check('missing-jest', { rootDir: 'app' })).not.toThrow();
    expect(check('missing-jest', {}, 'shared.js')).not.toThrow();
  });
});
