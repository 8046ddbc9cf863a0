import { afterEach, expect, test, vi } from 'vitest';
import { isInFile, qualifiedText, readSwitches, traceFolder } from '../../src/config/switches.js';

afterEach(() => vi.unstubAllEnvs());

test('with no variable, every switch is off', () => {
  expect(readSwitches({})).toEqual({
    leaks: undefined,
    ignored: [],
    spied: [],
    spiedNames: [],
    types: false,
  });
});

test("the process's own variables are the default", () => {
  vi.stubEnv('MEGASPY_LEAKS', 'fail');
  vi.stubEnv('MEGASPY_TRACE_DIR', 'traces');
  expect([readSwitches().leaks, traceFolder()]).toEqual(['fail', 'traces']);
});

test.each([
  ['report', 'report'],
  ['fail', 'fail'],
  ['off', undefined],
  ['', undefined],
])('MEGASPY_LEAKS=%s', (given, mode) => {
  expect(readSwitches({ MEGASPY_LEAKS: given }).leaks).toBe(mode);
});

test.each([
  ['1', true],
  ['true', true],
  ['0', false],
  ['false', false],
  ['', false],
])('MEGASPY_TYPES=%s', (given, types) => {
  expect(readSwitches({ MEGASPY_TYPES: given }).types).toBe(types);
});

test('names are parted by commas, and may have a file', () => {
  const { spied, spiedNames, ignored } = readSwitches({
    MEGASPY_SPY: ' größe$, ,.\\src\\db.ts:pool,process.env',
    MEGASPY_LEAKS_IGNORE: 'C:/a.ts:cache',
  });
  expect(spied.map(qualifiedText)).toEqual(['größe$', 'src/db.ts:pool', 'process.env']);
  expect(spiedNames).toEqual(['größe$', 'pool', 'process.env']);
  expect(ignored).toEqual([{ file: 'C:/a.ts', name: 'cache' }]);
});

const NAMES =
  'takes module-level names, parted by commas, such as rules, src/config.ts:rules or process.env; but it has';

test.each([
  ['MEGASPY_LEAKS', 'on', `must be report, fail or off, but is 'on'.`],
  ['MEGASPY_TYPES', '10', `must be 1 or 0, but is '10'.`],
  ['MEGASPY_SPY', 'a,b.c', `${NAMES} 'b.c'.`],
  ['MEGASPY_LEAKS_IGNORE', 'a.ts:', `${NAMES} 'a.ts:'.`],
])('%s=%s is refused', (variable, given, why) => {
  expect(() => readSwitches({ [variable]: given })).toThrow(new TypeError(`${variable} ${why}`));
});

test.each([
  [undefined, '/app/db.ts', true],
  ['db.ts', '/app/db.ts', true],
  ['db.ts', 'db.ts', true],
  ['db.ts', '/app/mydb.ts', false],
  ['app/db.ts', 'C:\\app\\db.ts', true],
  ['/app/db.ts', '/app/db.ts', true],
  ['app', '/app/db.ts', false],
])('whether the file %s is %s', (file, path, answer) => {
  expect(isInFile({ file, name: 'pool' }, path)).toBe(answer);
});
