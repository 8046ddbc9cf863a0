/** Gives the tests of `node:test` their places as they are declared, and leaves out those that were not chosen. */
import { resolve } from 'node:path';
import { plan } from '../probe/channel.js';
import { probe, selection } from '../probe/probe.js';
import { wrapMethod } from '../probe/wrapping.js';
import type { TestInfo } from '../protocol/events.js';
import { childOf, isFile, isWithin, type Place } from '../protocol/places.js';
import type { ActivityKind } from '../protocol/steps.js';
import {
  prototypeOf,
  startInOrder,
  type NodeTest,
  type SubtestArguments,
} from './node-test-internals.js';
import type { Loading } from './node-test-loading.js';
import { isFileTest } from './node-test-runner.js';

const HOOKS: Record<string, ActivityKind> = { before: 'beforeAll', after: 'afterAll' };

/** The last test is the one in question, and is not itself without its subtests. */
function isChosen(place: Place): boolean {
  const last = plan.only?.at(-1);
  return selection.has(place) || (last !== undefined && !isFile(last) && isWithin(place, last));
}

/** Gives the way to a test's place and titles. What stands for a whole file has that file's. */
export function arrange(
  root: NodeTest,
  loading: Loading,
): (test: NodeTest) => TestInfo | undefined {
  /** Their titles lack the test's own, which a suite does not have yet as its body runs. */
  const infos = new WeakMap<NodeTest, TestInfo>();
  const counts = new Map<Place, number>();
  /** A suite's constructor runs its body, before we have seen the suite. */
  let building: TestInfo | undefined;

  const infoOf = (test: NodeTest): TestInfo =>
    infos.get(test) ??
    (test.parent && building ? building : probe().test(loading.place, loading.path, []));
  const placeOf = (test: NodeTest): Place => infoOf(test).place;

  function nextIn(parent: NodeTest): TestInfo {
    const outer = infoOf(parent);
    if (parent.parent) infos.set(parent, outer);
    const index = counts.get(outer.place) ?? 0;
    counts.set(outer.place, index + 1);
    const titles = isFile(outer.place) ? [] : [...outer.titles, parent.name];
    return { ...outer, place: childOf(outer.place, index), titles };
  }

  /** Where files share a process, the runner makes a test for each that has declared none. */
  function standsForFile([, name, , body]: SubtestArguments): boolean {
    return !body && typeof name === 'string' && resolve(name) === loading.path;
  }

  function arrangeSuite(suite: NodeTest): void {
    suite.buildSuite = suite.buildSuite?.then(() => {
      if (!isChosen(placeOf(suite))) Object.assign(suite.hooks, { before: [], after: [] });
      suite.subtests = selection.sorted(suite.subtests, placeOf);
    });
  }

  wrapMethod<NodeTest>(prototypeOf(root), 'createSubtest', (create, given, parent) => {
    const args = given as SubtestArguments;
    if (isFileTest(args)) return create(...args);
    loading.begin();
    const [Kind, name, options, body, overrides] = args;
    const info = standsForFile(args) ? infoOf(parent) : nextIn(parent);
    const isSuite = Kind.name === 'Suite';
    const skip = isSuite || isChosen(info.place) ? {} : { skip: true };
    const around = building;
    building = info;
    try {
      const test = create(Kind, name, options, body, { ...overrides, ...skip }) as NodeTest;
      infos.set(test, info);
      if (isSuite) arrangeSuite(test);
      else test.fn = probe().wrap(test.fn, 'body', info.place);
      return test;
    } finally {
      building = around;
    }
  });

  wrapMethod<NodeTest>(prototypeOf(root), 'createHook', (create, [name, body, ...rest], owner) => {
    loading.begin();
    const kind = HOOKS[name as string] ?? (name as ActivityKind);
    const place = placeOf(owner);
    // Where files share a process, the hooks at the top of each are run for all.
    const isMeantFor = (test: Place): boolean => place === '' || isWithin(test, place);
    return create(name, probe().wrap(body, kind, place, isMeantFor), ...rest);
  });

  wrapMethod<NodeTest>(prototypeOf(root), 'getRunArgs', (get, args, test) => {
    const given = get(...args) as { ctx: object };
    const info = infos.get(test);
    if (info) probe().handsOver(given.ctx, info.place);
    return given;
  });

  if (selection.isPartial) startInOrder(root, (test) => infos.get(test)?.place);

  return (test) => {
    const info = infos.get(test);
    return info && { ...info, titles: [...info.titles, test.name] };
  };
}
