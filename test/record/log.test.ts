import { Mega, mock, patch, spy } from 'megaspy';
import { describe, expect, onTestFinished, test } from 'vitest';
import { currentLifetime, fileLifetime, processLifetime } from '../../src/lifetime/lifetime.js';
import {
  describeBehindSpy,
  doubleOf,
  realOf,
  standIns,
  unwrapSpy,
} from '../../src/record/doubles.js';
import { Entry, Log, Subject } from '../../src/record/log.js';
import { lifetimeOfPatch, lifetimeOfSetUp } from '../../src/record/set-up.js';
import { contract } from '../../src/runners/contract/contract.js';
import { runner } from '../../src/runtime/runner.js';
import { captureCaller } from '../../src/stack/capture.js';
import { Cart } from '../support/cart.js';
import { innerTest } from '../support/lifetimes.js';

describe('a subject', () => {
  const root = new Subject(new Log({}), 'db');
  const pool = root.member('pool');

  test('has a path that reads as code', () => {
    const subjects = [pool, pool.product('call'), pool.product('new'), pool.item(`.get('a')`)];
    expect(subjects.map(({ path }) => path)).toEqual([
      'db.pool',
      'db.pool()',
      'new db.pool()',
      `db.pool.get('a')`,
    ]);
  });

  test('prints as a mock with its type, unless it is the root', () => {
    const [own, member] = [new Subject(root.log, 'db'), root.member('user')];
    own.typeName = member.typeName = 'User';
    expect([own, member, pool].map(({ mockLabel }) => mockLabel)).toEqual([
      '[mock db]',
      '[mock db.user: User]',
      '[mock db.pool]',
    ]);
  });

  test('whose name says nothing goes by its type', () => {
    const named = (label) =>
      Object.assign(new Subject(root.log, label), { madeAt: {}, typeName: 'Repo' }).path;
    expect([named('mock'), named('db')]).toEqual(['Repo', 'db']);
  });

  test('contains itself and all below it', () => {
    const others = [root, pool.member('a'), new Subject(new Log({}), 'db')];
    expect(others.map((other) => root.contains(other))).toEqual([true, true, false]);
    expect(pool.contains(root)).toBe(false);
  });

  test('knows which of its keys an event went through', () => {
    const key = (kind, subject) => root.keyTouchedBy(new Entry(kind, subject, 'k', root.log.layer));
    expect([key('get', root), key('call', root), key('get', pool.member('a'))]).toEqual([
      'k',
      undefined,
      'pool',
    ]);
  });
});

test("a double's own options win over the lifetime's", () => {
  const own = { stackDepth: 3, maxValues: 4, snapshot: false, maxEvents: 5 };
  expect(new Log(own).layer.options).toEqual({ ...own, writeDepth: 3 });
  expect(new Log({}).layer.options).toMatchObject({ stackDepth: 10, writeDepth: 100 });
});

test("an ended lifetime's layer keeps nothing alive", () => {
  const fn = mock.fn();
  let layer;
  innerTest(() => {
    Mega(fn)
      .returns(1)
      .onAccess(() => {});
    fn();
    layer = doubleOf(fn).subject.log.layer;
    layer.gaps.push({});
  });
  expect([layer.entries, layer.stubs, layer.watchers, layer.gaps]).toEqual([[], [], [], []]);
});

describe('the read of a method', () => {
  const events = (double) => Mega(double).events.map(({ kind, path }) => `${kind} ${path}`);

  test('stays a read where the call has another receiver', () => {
    const it = spy({ run() {} }, { name: 'it' });
    Reflect.apply(it.run, {}, []);
    expect(events(it)).toEqual(['get it.run', 'call it.run']);
  });

  test('is taken by the call of its own test, among concurrent ones', () => {
    const it = spy({ run() {} }, { name: 'it' });
    const tests = [1, 2, 3].map(() => contract.open(currentLifetime(), true));
    const methods = tests.map((each) => contract.run(each, () => it.run));
    for (const i of [1, 0, 2]) contract.run(tests[i], () => Reflect.apply(methods[i], it, []));
    const seen = tests.map((each) => contract.run(each, () => events(it)));
    for (const each of tests) contract.endSuite(each, []);
    expect(seen).toEqual(Array(3).fill(['call it.run']));
  });

  test("is the test's own along a whole chain, by any kind of key", () => {
    const key = Symbol('key');
    for (const stackDepth of [10, 0]) {
      const it = spy({ db: { run() {}, [key]() {} } }, { deep: true, stackDepth });
      expect(Mega(it.db.run).called() || Mega(it.db[key]).called()).toBe(false);
      expect(events(it)).toEqual([]);
    }
  });

  test("is the test's own where the method is named call", () => {
    const it = mock<any>();
    expect(Mega<any>(it.rpc.call).called()).toBe(false);
    expect(events(it)).toEqual([]);
  });
});

describe('what stands behind a double', () => {
  test('is the real object, through spies and stand-ins', () => {
    const real = new Cart();
    const [spied, mocked, standIn] = [spy(spy(real)), mock(Cart), {}];
    standIns.set(standIn, () => spied);
    expect(unwrapSpy(standIn)).toBe(real);
    expect(doubleOf(standIn)).toBe(doubleOf(spied));
    expect([unwrapSpy(mocked) === mocked, unwrapSpy(1), doubleOf(1)]).toEqual([true, 1, undefined]);
  });

  test('is the data that a spy in place keeps behind an accessor', () => {
    const real = spy.inPlace({ n: 1 });
    expect(describeBehindSpy(real, 'n')).toEqual(Object.getOwnPropertyDescriptor({ n: 1 }, 'n'));
    expect(unwrapSpy(real)).toBe(real);
  });

  test('is the real function for a mock, but not for a spy', () => {
    const owner = { run() {} };
    const { run } = owner;
    patch.object(owner, 'run');
    const [spied, bare] = [spy(run), mock.fn()];
    expect([
      realOf(owner.run) === run,
      realOf(spied) === spied,
      realOf(bare) === bare,
    ]).not.toContain(false);
  });
});

describe('the lifetime of set-up', () => {
  test("is the test's for the test's own code", () => {
    expect(lifetimeOfSetUp(new Log({}), captureCaller())).toBe(currentLifetime());
  });

  test("is the process's for a module's top level, unless the runner runs that again", () => {
    expect(lifetimeOfSetUp(new Log({}), topLevel('/app/module.js'))).toBe(processLifetime());
    lend({ runsAgain: (file) => file === '/app/module.js' });
    expect(lifetimeOfSetUp(new Log({}), topLevel('/app/module.js'))).toBe(currentLifetime());
  });

  test("is the file's for the factory of a mocked module", () => {
    const stack = topLevel('/node_modules/vitest/a.js', 'callFunctionMock');
    expect(lifetimeOfSetUp(new Log({}), stack)).toBe(fileLifetime());
  });

  test("is the test's for a double of an outer scope", () => {
    const log = new Log({});
    innerTest(() => expect(lifetimeOfSetUp(log, topLevel('/a.js'))).toBe(currentLifetime()));
  });

  test('is for a patch the one that the runner names', () => {
    expect(lifetimeOfPatch()).toBe(currentLifetime());
    lend({ ownerOfPatch: fileLifetime });
    expect(lifetimeOfPatch()).toBe(fileLifetime());
  });

  test('cannot begin where the runner has a fault', () => {
    lend({ fault: 'no hooks' });
    expect(() => spy({})).toThrow('no hooks');
  });
});

function topLevel(script: string, name: string | null = null): any {
  const site = { getScriptNameOrSourceURL: () => script, getFunctionName: () => name };
  return { sites: [{ ...site, isAsync: () => false }] };
}

function lend(services: object): void {
  const before = { ...runner };
  contract.lend(services);
  onTestFinished(() => contract.lend(before));
}
