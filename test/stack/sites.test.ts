import { Mega, patch, spy } from 'megaspy';
import { describe, expect, test } from 'vitest';
import { here } from '../support/here.js';

const nested = (depth, body) => (depth === 0 ? body() : [nested(depth - 1, body)]);

describe('under Vitest', () => {
  test('site is the line in the .ts file', () => {
    const config = spy({ debug: false });
    const [, line] = [config.debug, here()];
    const [read] = Mega(config).reads('debug');
    expect(read.site).toMatchObject({ file: import.meta.filename, line, column: 30 });
    expect(read.formatStack()[0]).toBe(`at test/stack/sites.test.ts:${line}:30`);
    const log = patch.object(console, 'log');
    read.printStack();
    expect(log.calledOnceWith(read.formatStack().join('\n'))).toBe(true);
  });

  test.each([0, 3, 25])(
    'stackDepth %i is the number of frames, none of them ours',
    (stackDepth) => {
      const inner = spy({ a: 1 }, { stackDepth });
      nested(
        30,
        spy(() => inner.a),
      );
      const { stack, site } = Mega(inner).events[0];
      expect(stack.map((frame) => frame.file)).toEqual(
        Array(stackDepth).fill(import.meta.filename),
      );
      expect(site).toBe(stack[0]);
    },
  );

  test('a read by a built-in is placed at the line that called it', () => {
    const config = spy({ debug: false });
    const [, line] = [JSON.stringify(config), here()];
    expect(Mega(config).reads('debug')[0].site.line).toBe(line);
  });

  test("Error.stackTraceLimit and the user's prepareStackTrace are neither needed nor changed", () => {
    const config = spy({ debug: false });
    const line = here() + 4;
    const prepare = (_, sites) => sites;
    patch.assign(Error, { stackTraceLimit: 0, prepareStackTrace: prepare });
    const read = () => Mega(config).events[0].site;
    config.debug;
    const seen = [read().line, Error.stackTraceLimit, Error.prepareStackTrace];
    patch.stopAll();
    expect(seen).toEqual([line, 0, prepare]);
  });
});
