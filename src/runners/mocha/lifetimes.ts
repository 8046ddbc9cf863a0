/** Lifetimes and failure reports from Mocha's root hooks. */
import { followTypes } from '../../checker/worker.js';
import { host } from '../../host/index.js';
import type { Lifetime } from '../../lifetime/lifetime.js';
import { activePatches } from '../../patch/registry/registry.js';
import { PatchError } from '../../runtime/errors.js';
import { isObject } from '../../runtime/kinds.js';
import { combine, throwAny } from '../../runtime/undo.js';
import { capture, framesOf } from '../../stack/capture.js';
import { shortPath } from '../../stack/frame-text.js';
import { followsTypes } from '../../switches/settings.js';
import { appendToError } from '../contract/append.js';
import { contract } from '../contract/contract.js';
import { faultText, installedVersion } from '../contract/defaults.js';

type Done = (error?: unknown) => void;

interface Test {
  file?: string;
  parent: Suite;
  titlePath(): string[];
  run(done: Done): void;
}

interface Suite {
  file?: string;
  root: boolean;
  parent?: Suite;
  suites: Suite[];
  tests: Test[];
  _beforeAll?: unknown[];
  beforeAll(title: string, hook: () => void): void;
  afterAll(title: string, hook: () => void): void;
  afterEach(title: string, hook: (this: HookContext) => void): void;
}

interface HookContext {
  currentTest: Test;
  /** The hook itself. Its `error` fails the test, where throwing would end the run. */
  test: { parent: Suite; error(error: Error): void };
  timeout(ms: number): void;
}

const lifetimes = new WeakMap<Suite, Lifetime>();
let current: { test: Test; lifetime: Lifetime; error?: unknown } | undefined;
/** While files load: the scripts on the stacks of patches. */
let patchers: Set<string> | undefined = new Set();

export function notePatch(): void {
  for (const { file } of patchers ? framesOf(capture(30, notePatch)) : []) patchers!.add(file);
}

function filesOf({ suites, tests }: Suite): string[] {
  return [...new Set([...suites, ...tests].flatMap(({ file }) => file ?? []))];
}

function watchSuite(suite: Suite): void {
  suite.beforeAll(
    'megaspy',
    () => void lifetimes.set(suite, contract.open(lifetimes.get(suite.parent!)!, false)),
  );
  suite._beforeAll!.unshift(suite._beforeAll!.pop());
  suite.afterAll('megaspy', () => {
    endCurrent();
    const lifetime = lifetimes.get(suite);
    if (lifetime) throwAny(contract.endSuite(lifetime, []));
  });
  suite.suites.forEach(watchSuite);
}

/** Mocha has judged the test before its `afterEach` hooks, but reporters print the error later. */
function endCurrent(): Error[] {
  if (!current) return [];
  const { test, lifetime, error } = current;
  current = undefined;
  const own = isObject(error) ? [error as Error] : [];
  const { errors, report } = contract.endTest(lifetime, {
    title: test.titlePath().join(' > '),
    errors: own,
  });
  const last = errors.at(-1) ?? own[0];
  if (report && last) appendToError(last, report);
  return errors;
}

export function beforeAll(this: HookContext): void {
  const root = this.test.parent;
  const files = filesOf(root);
  this.timeout(0);
  if (!root._beforeAll)
    throw new Error(
      faultText(
        `Mocha ${installedVersion('mocha')}`,
        'its lists of hooks are not where megaspy looks for them',
      ),
    );
  const guilty = files.length > 1 ? files.find((file) => patchers?.has(file)) : undefined;
  patchers = undefined;
  if (guilty && activePatches().length > 0) {
    throw new PatchError(
      `${shortPath(guilty)} patches as it loads. Mocha loads all files before it runs any, so the patch would reach the others. Move it into a before() inside a describe().`,
    );
  }
  if (followsTypes(host.env)) files.forEach(followTypes);
  lifetimes.set(root, contract.file());
  root.suites.forEach(watchSuite);
  root.afterEach('megaspy', function () {
    const errors = endCurrent();
    if (errors.length > 0) this.test.error(combine(errors));
  });
  root.afterAll('megaspy', () => {
    endCurrent();
    throwAny(contract.endFile([]));
  });
}

export function beforeEach(this: HookContext): void {
  endCurrent();
  const test = this.currentTest;
  const own = (current = {
    test,
    lifetime: contract.open(lifetimes.get(test.parent)!, false),
    error: undefined as unknown,
  });
  const { run } = test;
  test.run = (done) =>
    run.call(test, (error) => {
      const failures = error || own.lifetime.ended ? [] : contract.takeFailures(own.lifetime);
      done((own.error = error || failures[0]));
    });
}
