import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { contract } from '../../src/runners/contract/contract.js';
import { runner } from '../../src/runtime/runner.js';
import {
  callingScript,
  capture,
  framesOf,
  loadingScript,
  located,
} from '../../src/stack/capture.js';
import { parseFrame } from '../../src/stack/frame-parser.js';
import { frameText, positionText } from '../../src/stack/frame-text.js';
import { innermostOf, packageOfFile, siteOf, viaOf } from '../../src/stack/packages.js';
import { sourceLines } from '../../src/stack/source-lines.js';
import { saysNothing, shownVariable, withVariableNames } from '../../src/stack/variables.js';
import { stackOf } from '../support/stacks.js';

const folder = mkdtempSync(join(tmpdir(), 'megaspy-'));
afterAll(() => rmSync(folder, { recursive: true }));
let fileCount = 0;

function fileWith(text: string): string {
  const file = join(folder, `${fileCount++}.js`);
  writeFileSync(file, text);
  return file;
}

test.each([
  ['run (/app/a.js:3:14)', ['run', '/app/a.js', 3, 14]],
  ['/app/a.js:3:14', [undefined, '/app/a.js', 3, 14]],
  ['async /app/a.js:3:14', [undefined, '/app/a.js', 3, 14]],
  ['async Cart.pay [as buy] (/app/a.js:3:14)', ['Cart.pay [as buy]', '/app/a.js', 3, 14]],
  ['f (x) (/my (new) app/100%41;.js:3:14)', ['f (x)', '/my (new) app/100%41;.js', 3, 14]],
  ['file:///my%20app/a.js:3:14', [undefined, '/my app/a.js', 3, 14]],
  ['run (C:\\app (x86)\\a.js:3:14)', ['run', 'C:\\app (x86)\\a.js', 3, 14]],
  ['emit (node:events:3:14)', ['emit', 'node:events', 3, 14]],
  ['run (src/a.js:3)', ['run', 'src/a.js', 3, 1]],
  ['Array.map (<anonymous>)', undefined],
])('the frame %s is read', (text, parts) => {
  const frame = parseFrame(text);
  expect(frame && [frame.functionName, frame.file, frame.line, frame.column]).toEqual(parts);
});

describe('a capture', () => {
  test('starts below its fence, and keeps none of its spare frames', () => {
    const inner = () => capture(1, inner, 5);
    const outer = () => inner();
    const frames = framesOf(outer());
    expect(frames).toMatchObject([{ functionName: 'outer', file: import.meta.filename }]);
    expect(Object.isFrozen(frames[0])).toBe(true);
  });

  test('is read from its text, where the engine gives no raw frames', () => {
    const stack = 'Error\n    at run (/b/a.js:1:2)\n    at native\n    at async /b/a.js:2:1';
    expect(framesOf({ stack }).map(frameText)).toEqual(['run (/b/a.js:1:2)', '/b/a.js:2:1']);
    expect(loadingScript({ stack })).toBeUndefined();
    expect(loadingScript({ stack: 'Error\n    at async Object.<anonymous> (/b/a.js:1:2)' })).toBe(
      '/b/a.js',
    );
  });

  test("is read as it ran, where the runner's mapping throws", () => {
    const { mapStack } = runner;
    onTestFinished(() => contract.lend({ mapStack }));
    contract.lend({
      mapStack() {
        throw new Error('no map');
      },
    });
    expect(framesOf({ stack: 'Error\n    at /c/a.js:1:2' }).map(frameText)).toEqual([
      '/c/a.js:1:2',
    ]);
  });

  test('leaves no prepareStackTrace behind where there was none', () => {
    const saved = Object.getOwnPropertyDescriptor(Error, 'prepareStackTrace');
    delete Error.prepareStackTrace;
    loadingScript(capture(1, capture));
    const isLeft = 'prepareStackTrace' in Error;
    Object.defineProperty(Error, 'prepareStackTrace', saved);
    expect(isLeft).toBe(false);
  });

  test('gives an error its stack, unless it is empty', () => {
    const error = located(new TypeError('no'), stackOf('run /a.js:1:2', '/b.js:3:4'));
    const { stack } = error;
    expect(stack).toBe('TypeError: no\n    at run (/a.js:1:2)\n    at /b.js:3:4');
    expect(located(error, undefined).stack).toBe(stack);
  });

  test('names the calling script', () => {
    expect(callingScript()).toBe(import.meta.filename);
  });
});

describe('the script that is loading', () => {
  const RUNNER = '/node_modules/mocha/run.js';
  const site = (script, name = null, { line = 1, column = 1, isAsync = false } = {}) => ({
    getScriptNameOrSourceURL: () => script,
    getFunctionName: () => name,
    getEnclosingLineNumber: () => line,
    getEnclosingColumnNumber: () => column,
    isAsync: () => isAsync,
  });
  const awaiting = site('/a.js', null, { isAsync: true });

  test.each([
    ['a top level', [site(null), site('/b.js', 'setUp'), site('file:///a.js')], '/a.js'],
    ["Jest 29's wrapper", [site('/a.js', 'Object.<anonymous>', { line: 5 })], '/a.js'],
    ['a callback on a later line', [site('/a.js', null, { line: 2 })], undefined],
    ['a callback on the first line', [site('/a.js', null, { column: 2 })], undefined],
    ['a top level that awaits set-up', [site('/b.js', 'setUp'), awaiting], '/a.js'],
    ['a top level that awaits a test', [site(RUNNER, 'run'), awaiting], undefined],
    ['a top level that calls the runner', [site(RUNNER, 'run'), site('/a.js')], '/a.js'],
    ["a mocked module's factory", [site(RUNNER, 'requireMock'), site('/a.js')], ''],
    ["a user's function of the factory's name", [site('/b.js', 'requireMock')], undefined],
  ])('for %s', (_, sites: any, script) => {
    expect(loadingScript({ sites })).toBe(script);
  });
});

describe('packages', () => {
  test.each([
    ['/app/src/a.js', undefined],
    ['/app/node_modules/lodash/fp/a.js', 'lodash'],
    ['/app/node_modules/.pnpm/x@1/node_modules/@nest/core/a.js', '@nest/core'],
    ['C:\\app\\node_modules\\@nest\\core\\a.js', '@nest/core'],
    ['/app/node_modules/.vite/vitest/deps/react.js', 'react'],
  ])('%s is in %s', (file, name) => {
    expect(packageOfFile(file)).toBe(name);
  });

  const [inner, outer] = ['node_modules/inner/a.js:1:1', 'node_modules/outer/a.js:1:1'];

  test.each([
    [
      ['node:fs:1:1', inner, outer, 'a.js:2:3', 'b.js:1:1'],
      [inner, 'a.js:2:3', 'outer'],
    ],
    [
      ['a.js:2:3', inner],
      ['a.js:2:3', 'a.js:2:3', undefined],
    ],
    [
      [inner, outer],
      [inner, inner, undefined],
    ],
    [['node:fs:1:1'], ['', '', undefined]],
  ])('of %j, the innermost frame, the site and its way are %j', (frames, expected) => {
    const stack = stackOf(...frames);
    const found = [positionText(innermostOf(stack)), positionText(siteOf(stack)), viaOf(stack)];
    expect(found).toEqual(expected);
  });
});

test('source lines end at every kind of break, and a missing file has none', () => {
  expect(sourceLines(fileWith('\uFEFFa\r\nb\rc\u2028d\ne'))).toEqual(['a', 'b', 'c', 'd', 'e']);
  expect(sourceLines(join(folder, 'missing.js'))).toEqual([]);
});

describe("a double's variable", () => {
  /** `^` marks where V8 places the call. */
  function madeAt(code: string) {
    const before = code.slice(0, code.indexOf('^')).split('\n');
    return stackOf(
      `${fileWith(code.replace('^', ''))}:${before.length}:${before.at(-1).length + 1}`,
    );
  }

  test.each([
    ['const send = mock.^fn();', 'send'],
    ['let repo: Repo<() => void> = mock<Repo>^();', 'repo'],
    ['const é =\n  ^mock();', 'é'],
    ['this.repo ??= ^mock();', 'repo'],
    ['run({ a: 1, log: mock.^fn() });', 'log'],
    ['run(^spy(app.config, {}));', 'config'],
    ['run(spy.^inPlace(rules));', 'rules'],
    ['const a = 1;\nrun(^spy({}));', undefined],
  ])('in %j is %s', (code, name) => {
    expect(withVariableNames(() => shownVariable(madeAt(code)))).toBe(name);
  });

  test('is shown in reports only', () => {
    const stack = madeAt('const a = ^mock();');
    const inReport = withVariableNames(() => [
      withVariableNames(() => shownVariable(stack), false),
      shownVariable(stack),
      shownVariable(stackOf()),
      shownVariable(stackOf('/missing.js:1:1')),
    ]);
    expect([inReport, shownVariable(stack)]).toEqual([
      [undefined, 'a', undefined, undefined],
      undefined,
    ]);
  });

  test('is wanted for the names that say nothing', () => {
    const names = ['Object', 'Array', 'Map', 'Set', 'mock', 'fn'];
    expect([...names, 'Cart'].filter(saysNothing)).toEqual(names);
  });
});
