import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { project, WITH_PLUGIN } from './support/project.js';
import { withVariants } from './support/variants.js';

/** Runs the steps in a script, and gives what V8 compiled of megaspy and its dependencies during each. */
function compiledBy(...steps) {
  const script = `
    import { Session } from 'node:inspector';
    const session = new Session();
    const urls = [];
    session.connect();
    session.on('Debugger.scriptParsed', ({ params }) => urls.push(params.url));
    session.post('Debugger.enable');
    const { Mega, mock, patch, spy, trace } = await import('megaspy');
    const taken = () => urls.splice(0).flatMap((url) => /.*node_modules.(?:megaspy.dist.)?(.*)/.exec(url)?.[1].replace(/-.{8}[.]js$/, '.js') ?? []).sort();
    const cart = spy({ add(n) { return n; } });
    console.log(JSON.stringify([${steps.map((step) => `(${step}, taken())`)}]));`;
  return JSON.parse(project({ 'script.js': script }).node(['script.js']).output);
}

test('a spy, a mock, a patch and their checks load no adapter and no dependency', () => {
  const [loaded] = compiledBy(
    `cart.add(1), Mega(cart.add).calledOnce(), mock.fn()(), patch.object({ n: 1 }, 'n', 2)`,
  );
  expect(loaded).toEqual(['chunks/runtime.js', 'chunks/values.js', 'index.js']);
});

test('a file that never imports megaspy loads the adapter alone, which saves the built-ins', () => {
  const source = `
    import { Session } from 'node:inspector';
    import { expect, test } from 'vitest';
    test('alone', () => {
      const state = globalThis[Symbol.for('megaspy.state.v4')];
      expect([state.observers.inForce, state.core]).toEqual([true, undefined]);
      const session = new Session();
      const files = [];
      session.connect();
      session.on('Debugger.scriptParsed', ({ params }) => files.push(/megaspy.dist.(.*?)(-.{8})?[.]js$/.exec(params.url)?.[1]));
      session.post('Debugger.enable');
      session.disconnect();
      expect(files.filter(Boolean).sort()).toEqual(['chunks/on-node', 'chunks/runtime', 'runners/vitest']);
    });
    test('imported among fakes', async () => {
      const called = [];
      const undo = [
        [Map.prototype, 'clear entries set'],
        [Set.prototype, 'add clear values'],
        [Date.prototype, 'getTime'],
        [Object, 'getOwnPropertyNames getOwnPropertySymbols keys'],
      ].flatMap(([owner, keys]) => keys.split(' ').map((key) => {
        const real = owner[key];
        owner[key] = function (...args) { called.push(key); return real.apply(this, args); };
        return () => (owner[key] = real);
      }));
      const { Mega, mock } = await import('megaspy');
      undo.forEach((step) => step());
      called.length = 0;
      const send = mock.fn();
      const values = () => [new Map([[1, 2]]), new Set([3]), new Date(4), { n: 5 }];
      send(...values());
      expect(Mega(send).lastCall.args).toEqual(values());
      expect(called).toEqual([]);
    });`;
  const app = project({ 'vitest.config.js': WITH_PLUGIN(), 'alone.test.js': source });
  expect(app.vitest()).toMatchObject({ failed: [], passed: 2 });
});

test('the shipped code keeps its names and its doc comments', () => {
  const code = readFileSync(new URL('../dist/index.js', import.meta.url), 'utf8');
  expect(code).toContain('\nfunction install() {\n');
  expect(code).toContain('*/\nfunction configure(options) {\n');
});

test.each(withVariants(['vmThreads'], ['forks']))(
  "under %s, errors are of the test's realm, and megaspy is off its stacks",
  (pool) => {
    const source = `
    import { Mega, mock } from 'megaspy';
    import { expect, test } from 'vitest';
    test('late', () => {
      expect(() => (mock(class { a() {} }).b = 1)).toThrow(TypeError);
      const inner = mock.fn();
      mock.fn(() => inner())();
      const files = Mega(inner).lastCall.stack.map((frame) => frame.file);
      expect(files.slice(0, 2)).toEqual([import.meta.filename, import.meta.filename]);
    });`;
    const app = project({ 'vitest.config.js': WITH_PLUGIN({ pool }), 'late.test.js': source });
    expect(app.vitest()).toMatchObject({ failed: [], passed: 1 });
  },
);

test("it works when Vitest's optimizer has bundled it", () => {
  const optimizer = { ssr: { enabled: true, include: ['megaspy'] } };
  const app = project({
    'vitest.config.js': `export default ${JSON.stringify({ test: { deps: { optimizer } } })};`,
    'bundled.test.js': `
      import { Mega, mock } from 'megaspy';
      import { expect, test } from 'vitest';
      test('bundled', () => {
        const send = mock.fn(3);
        expect(send()).toBe(3);
        expect(Mega(send).lastCall.site.line).toBe(6);
        expect(() => mock.fn(() => { throw new Error(new Error().stack); })()).toThrow('.vite');
      });`,
  });
  expect(app.vitest()).toMatchObject({ failed: [], passed: 1 });
});

test('built-ins that a test has broken do not disturb a first mock, spy or trace', () => {
  const script = `
    import { Mega, mock, patch, spy, trace } from 'megaspy';
    for (const [owner, key] of [[globalThis, 'WeakMap'], [globalThis, 'Set'], [Object, 'keys'], [Array.prototype, 'map']])
      patch.object(owner, key, function () { throw new Error('patched ' + key); });
    const send = mock.fn(3);
    const deep = spy({ a: { b: 1 } }, { deep: true });
    deep.a.b = send({ n: 1 });
    const answers = [Mega(send).calledWith({ n: 1 }), Mega(deep).changed(), trace().format().includes('a.b = 3')];
    patch.stopAll();
    console.log(answers.join());`;
  expect(project({ 'script.js': script }).node(['script.js']).output).toBe('true,true,true\n');
});
