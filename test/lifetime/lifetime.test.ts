import { configure, patch, PatchError } from 'megaspy';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import {
  closeLifetime,
  currentLifetime,
  encloses,
  enterLifetime,
  fileLifetime,
  heldBy,
  hold,
  openLifetime,
  processLifetime,
  runInLifetime,
  settingsOf,
  undoLifetime,
  visitLifetime,
  type Lifetime,
} from '../../src/lifetime/lifetime.js';
import { PerLifetime } from '../../src/lifetime/per-lifetime.js';
import { host } from '../../src/host/index.js';
import { contract } from '../../src/runners/contract/contract.js';
import { innerTest } from '../support/lifetimes.js';

function open(parent = currentLifetime(), concurrent = false): Lifetime {
  const lifetime = openLifetime(parent, concurrent);
  onTestFinished(() => closeLifetime(lifetime));
  return lifetime;
}

const tick = () => new Promise((resolve) => setTimeout(resolve));

describe('the current lifetime', () => {
  test('is the innermost that is open', () => {
    const own = currentLifetime();
    const inner = open();
    expect(currentLifetime()).toBe(inner);
    closeLifetime(inner);
    expect(currentLifetime()).toBe(own);
    expect([inner.ended, own.ended]).toEqual([true, false]);
  });

  test('lies in the file, which lies in the process', () => {
    expect(fileLifetime().parent).toBe(processLifetime());
    expect(encloses(fileLifetime(), currentLifetime())).toBe(true);
    expect(encloses(currentLifetime(), fileLifetime())).toBe(false);
    expect(encloses(undefined, currentLifetime())).toBe(false);
  });

  test('stays when one that waits for its turn ends', () => {
    const own = currentLifetime();
    const [first, second] = [open(own), open(own)];
    enterLifetime(first);
    closeLifetime(second);
    expect(currentLifetime()).toBe(first);
  });

  test('follows async context among concurrent ones', async () => {
    const own = currentLifetime();
    const pair = [open(own, true), open(own, true)];
    const seen = pair.map((each) => runInLifetime(each, () => tick().then(currentLifetime)));
    expect(currentLifetime()).toBe(own);
    expect((await Promise.all(seen)).map((each) => pair.indexOf(each))).toEqual([0, 1]);
  });

  test('still does when one of them has ended, even twice', async () => {
    const [first, second] = [open(undefined, true), open(undefined, true)];
    const seen = runInLifetime(second, () => tick().then(currentLifetime));
    closeLifetime(first);
    closeLifetime(first);
    expect(await seen).toBe(second);
  });

  test('is concurrent inside a concurrent one', () => {
    expect(open(open(undefined, true), false).concurrent).toBe(true);
  });
});

describe('a visit to an outer lifetime', () => {
  test('lasts until it leaves, and leaving again ends no other', () => {
    const [own, file] = [currentLifetime(), fileLifetime()];
    const leaveFirst = visitLifetime(file, (leave) => leave);
    const leaveSecond = visitLifetime(file, (leave) => leave);
    leaveSecond();
    leaveSecond();
    expect(currentLifetime()).toBe(file);
    leaveFirst();
    expect(currentLifetime()).toBe(own);
  });

  test('that never leaves ends with the inner one', () => {
    const own = currentLifetime();
    innerTest(() => visitLifetime(fileLifetime(), () => {}));
    expect(currentLifetime()).toBe(own);
  });

  test('from a concurrent one is seen by its own code alone', () => {
    const inner = open(undefined, true);
    runInLifetime(inner, () => {
      const during = visitLifetime(fileLifetime(), (leave) => {
        leave();
        return currentLifetime();
      });
      expect(during).toBe(fileLifetime());
      expect(currentLifetime()).toBe(inner);
    });
  });
});

describe('ending', () => {
  test('gives the failures that stand, and undoes newest first, past an error', () => {
    const lifetime = open();
    const [failure, stuck] = [new Error('failure'), new Error('stuck')];
    const undone: string[] = [];
    lifetime.failures.push(
      { stands: () => false, error: () => new Error('forgotten') },
      { stands: () => true, error: () => failure },
    );
    lifetime.undo.push(
      () => undone.push('older'),
      () => {
        throw stuck;
      },
      () => undone.push('newer'),
    );
    expect(undoLifetime(lifetime)).toEqual([failure, stuck]);
    expect(undone).toEqual(['newer', 'older']);
    expect(undoLifetime(lifetime)).toEqual([]);
  });

  test('releases what is held, and holds nothing afterwards', () => {
    const lifetime = open();
    const held = { release: vi.fn() };
    hold(lifetime, held);
    expect(lifetime.held).toEqual([held]);
    closeLifetime(lifetime);
    hold(lifetime, held);
    expect([held.release.mock.calls.length, heldBy(lifetime)]).toEqual([1, []]);
  });

  test('a file holds weakly, and sweeps out what was collected', () => {
    const own = currentLifetime();
    const file = openLifetime(processLifetime(), false);
    enterLifetime(own);
    const held = { release() {} };
    hold(file, held);
    expect(file.held[0]).toBeInstanceOf(WeakRef);
    file.held.push(...Array(1021).fill({ deref() {} }));
    hold(file, held);
    expect([file.held.length, heldBy(file)]).toEqual([1023, [held, held]]);
    hold(file, held);
    expect([file.held.length, file.sweepAt]).toEqual([3, 1030]);
  });
});

describe('configure', () => {
  test('adds to the outer settings, until its lifetime ends', () => {
    configure({ maxEvents: 5 });
    const outer = settingsOf(currentLifetime());
    expect(outer).toEqual({
      stackDepth: 10,
      writeDepth: 100,
      snapshot: true,
      maxEvents: 5,
      maxValues: 100_000,
      autoRestore: true,
    });
    innerTest(() => {
      configure({ stackDepth: 2 });
      expect(settingsOf(currentLifetime())).toEqual({ ...outer, stackDepth: 2, writeDepth: 2 });
    });
    expect(settingsOf(currentLifetime())).toBe(outer);
    expect(settingsOf(fileLifetime()).maxEvents).toBe(250_000);
  });

  test('needs its options', () => {
    expect(() => configure(undefined)).toThrow('configure()');
  });
});

test('a value for each lifetime is seen from within it, innermost first, until it ends', () => {
  const own = currentLifetime();
  const values = new PerLifetime<{ lifetime: Lifetime; name: string }>();
  const [inner, beside] = [open(own, true), open(own, true)];
  const names = (lifetime) => values.seenFrom(lifetime).map(({ name }) => name);
  values.add({ lifetime: own, name: 'own' });
  values.add({ lifetime: inner, name: 'inner' });
  expect([names(inner), names(beside)]).toEqual([['inner', 'own'], ['own']]);
  closeLifetime(inner);
  values.add({ lifetime: beside, name: 'beside' });
  expect(values.own(inner)).toBeUndefined();
});

// Last, since from the first timeout on, the process tracks where code comes from.
describe('code of a test that has timed out', () => {
  const timedOut = { title: 'slow', errors: [{ message: 'Test timed out in 5ms.' }] };
  const setUp = () => patch.assign({ n: 1 }, { n: 2 });
  const attempt = () =>
    tick()
      .then(setUp)
      .then(
        () => 'patched',
        (error) => error,
      );

  async function lateSetUp(title: string) {
    const slow = contract.open(currentLifetime(), false);
    const late = contract.run(slow, attempt);
    contract.endTest(slow, { ...timedOut, title });
    const next = contract.open(currentLifetime(), false);
    const outcomes = await Promise.all([late, contract.run(next, attempt)]);
    contract.endTest(next, { title: 'next', errors: [] });
    return outcomes;
  }

  test.each(['first', 'second'])('may not patch in the next test: the %s', async (title) => {
    const [late, next] = await lateSetUp(title);
    expect(late).toBeInstanceOf(PatchError);
    expect(late.message).toBe(
      `This set-up comes from ${title}, which timed out or was cut short and is still running. ` +
        'It would land in another test, so it is refused. Mend that first failure.',
    );
    expect(next).toBe('patched');
    vi.spyOn(host, 'warn').mockImplementationOnce(() => {});
    expect([late, new Error()].map(contract.stoppedLateCode)).toEqual([true, false]);
  });
});

describe('the end of a file', () => {
  test('starts a fresh one', () => {
    const [own, file] = [currentLifetime(), fileLifetime()];
    closeLifetime(file);
    const now = currentLifetime();
    enterLifetime(own);
    expect(now).not.toBe(file);
    expect(now).toBe(fileLifetime());
    expect(now.parent).toBe(processLifetime());
  });
});
