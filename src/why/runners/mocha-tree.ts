/** Gives Mocha's tests their places, and leaves only the chosen ones, in their order. */
import { resolve } from 'node:path';
import { probe, selection } from '../probe/probe.js';
import type { TestInfo } from '../protocol/events.js';
import { childOf, isWithin, type Place } from '../protocol/places.js';
import { HOOKS, type Runnable, type Suite } from './mocha-internals.js';

export class Tree {
  private readonly infos = new Map<Runnable, TestInfo>();
  private readonly counts = new Map<Place, number>();

  arrange(root: Suite): void {
    // Places do not depend on `.only`, which may be in a file that another run does not load.
    this.enter(root);
    if (root.hasOnly()) root.filterOnly();
    this.choose(root);
  }

  /** A test that a hook has added gets its place when it is first asked for. */
  infoOf(given: Runnable): TestInfo {
    const test = given.retriedTest?.() ?? given;
    const known = this.infos.get(test);
    if (known) return known;
    const path = resolve(test.file ?? '');
    const parent = this.placeOf(test.parent, path);
    const index = this.counts.get(parent) ?? 0;
    this.counts.set(parent, index + 1);
    const info = probe().test(childOf(parent, index), path, test.titlePath());
    this.infos.set(test, info);
    return info;
  }

  sort(suite: Suite): void {
    const placeOf = (child: Runnable): Place => this.infoOf(child).place;
    suite.tests = selection.sorted(suite.tests, placeOf);
    suite.suites = selection.sorted(suite.suites, placeOf);
  }

  /** The root is shared by all files, so what lies in it belongs to its own file. */
  private placeOf(suite: Suite | undefined, file: string): Place {
    return suite?.parent ? this.infoOf(suite).place : probe().placeOf(file);
  }

  private enter(suite: Suite): void {
    suite._bail = false;
    for (const test of suite.tests)
      test.fn = probe().wrap(test.fn, 'body', this.infoOf(test).place);
    for (const inner of suite.suites) {
      this.infoOf(inner);
      this.enter(inner);
    }
    for (const kind of HOOKS) {
      for (const hook of suite[`_${kind}`]) {
        const owner = this.placeOf(suite, hook.file ?? '');
        // What a test file's root hook does to the tests of other files is that file's doing.
        const isMeantFor = (test: Place): boolean => !hook.file || isWithin(test, owner);
        hook.fn = probe().wrap(hook.fn, kind, owner, isMeantFor);
      }
    }
  }

  private choose(suite: Suite): void {
    const isChosen = (child: Runnable): boolean => selection.has(this.infoOf(child).place);
    suite._onlyTests = [];
    suite._onlySuites = [];
    suite.tests = suite.tests.filter(isChosen);
    suite.suites = suite.suites.filter(isChosen);
    this.sort(suite);
    for (const inner of suite.suites) this.choose(inner);
  }
}
