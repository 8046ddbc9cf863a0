import { EventEmitter } from 'node:events';
import { Mega, mock, patch } from 'megaspy';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { host } from '../../../src/host/index.js';
import {
  Button,
  Client,
  enclose,
  get,
  Queue,
  Retrying,
  sendAll,
  Storage,
  Widget,
} from '../reference/app/instances.js';

// The first patch of a class walks the heap.
vi.setConfig({ testTimeout: 30_000 });

function warnings() {
  const emit = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => emit.mockRestore());
  return () => emit.mock.calls.map(([text]) => text);
}

describe('methods on the prototype', () => {
  test('are replaced wherever the instance is held, and come back', () => {
    const handle = patch.instances(Storage);
    Mega(handle.instance.send).returns('fake');
    expect(sendAll()).toEqual(Array(5).fill('fake'));
    expect(Mega(handle.instance.send).calledTimes(5)).toBe(true);
    handle.stop();
    expect(sendAll()).toEqual(Array(5).fill('real'));
    expect(Reflect.ownKeys(Storage.prototype)).toEqual(['constructor']);
    handle.start();
    expect(sendAll()).toEqual(Array(5).fill('fake'));
  });

  test('need only one search of the heap', () => {
    patch.instances(Storage).stop();
    using search = vi.spyOn(host, 'instancesOf');
    Mega(patch.instances(Storage).instance.send).returns('fake');
    expect([sendAll(), search.mock.calls]).toEqual([Array(5).fill('fake'), []]);
  });

  test('stay real for the other heirs of the parent', () => {
    patch.instances(Storage);
    expect([new Queue().send(), new Client().send()]).toEqual(['real', 'real']);
  });

  test('a call tells its instance, and an async method gives a promise', () => {
    const { instance } = patch.instances(Storage);
    const storage = new Storage();
    expect(storage.close()).toBeInstanceOf(Promise);
    expect(Mega(instance.close).lastCall.thisArg).toBe(storage);
  });

  test('reach what a module has promisified', async () => {
    Mega(patch.instances(Storage).instance.get).runs((done) => done(null, 'fake'));
    expect(await get()).toBe('fake');
  });

  test('an override is replaced, and what the subclass adds is not', () => {
    const { instance } = patch.instances(Storage);
    const retrying = new Retrying();
    Mega(instance.send).once().returns('fake').useRealLogic();
    expect([retrying.send(), retrying.send(), retrying.extra()]).toEqual([
      'fake',
      'again real',
      'real',
    ]);
  });

  test('a getter stays real, unless it gives a function', () => {
    const storage = new Storage();
    const { instance } = patch.instances(Storage);
    Mega(instance.lazy).returns('fake');
    expect([storage.secret, storage.lazy()]).toEqual(['real', 'fake']);
    expect(() => instance.secret).toThrow("patch.getter(Storage.prototype, 'secret')");
    expect(() => instance.region).toThrow('Storage.region is a field, which stays real');
  });

  test('a real then does not run', async () => {
    class Query {
      then() {
        throw new Error('real');
      }
    }
    patch.instances(Query);
    expect(await new Query()).toBeUndefined();
  });
});

describe('functions that each instance has for itself', () => {
  function fake() {
    const handle = patch.instances(Widget);
    Mega(handle.instance.click).returns('fake');
    Mega(handle.instance.drag).returns('fake');
    return handle;
  }

  test('are replaced in a closure, before the patch and during it, and come back', async () => {
    const older = enclose('older');
    const handle = fake();
    const newer = enclose('newer');
    const others = [Widget.make(), await Widget.open(), new Button('')];
    const all = () => [...older(), ...newer(), ...others.map(({ click }) => click())];
    expect(all()).toEqual(Array(7).fill('fake'));
    handle.stop();
    expect(all()).toEqual(['older', 'older', 'newer', 'newer', 'made', 'opened', 'button']);
  });

  test('useRealLogic runs that of the instance', () => {
    const [a, b] = [new Widget('a'), new Widget('b')];
    const { instance } = patch.instances(Widget);
    Mega(instance.click).useRealLogic();
    expect([a.click(), b.click.call(undefined)]).toEqual(['a', 'b']);
    expect(Mega(a.click).calledTimes(2)).toBe(true);
    Mega(instance.drag).useRealLogic();
    expect([new Widget('c').drag(), Mega(instance.drag).callCount]).toEqual(['c', 1]);
  });

  test('a frozen instance, and a class that no module names, are warned of', () => {
    const warned = warnings();
    class Local {
      run = () => 'real';
    }
    const frozen = Object.freeze(new Local());
    patch.instances(Local);
    expect(frozen.run()).toBe('real');
    expect(warned()).toEqual([
      expect.stringContaining('patch.instances(Local) does not reach run() of a frozen Local'),
      expect.stringContaining('run() of a Local that is made from now on'),
    ]);
  });

  test('so is an engine that cannot list instances', () => {
    const warned = warnings();
    using search = vi.spyOn(host, 'instancesOf').mockReturnValue(undefined);
    patch.instances(Widget);
    expect(warned()).toEqual([expect.stringContaining('only a closure or a package holds')]);
    expect(search).toHaveBeenCalledOnce();
  });

  test('the class keeps its metadata', async () => {
    await import('reflect-metadata');
    Reflect.defineMetadata('scope', 'request', Widget);
    patch.instances(Widget);
    expect(Reflect.getOwnMetadata('scope', Widget)).toBe('request');
  });

  test('a mock that the instance was given stays', () => {
    const given = mock.fn();
    const storage = Object.assign(new Queue(), { given });
    patch.instances(Queue);
    expect(storage.given).toBe(given);
  });

  test.concurrent.for(['a', 'b'])('concurrent test %s has its own', async (text, { expect }) => {
    const older = enclose('real');
    const { instance } = patch.instances(Widget);
    Mega(instance.click).returns(text);
    Mega(instance.drag).returns(text);
    await new Promise(setImmediate);
    expect([...older(), ...enclose('real')()]).toEqual(Array(4).fill(text));
  });
});

describe('with other patches', () => {
  test('the newest answers, and they stop in any order', () => {
    const older = enclose('real');
    const [first, second] = ['first', 'second'].map((text) => {
      const handle = patch.instances(Widget);
      Mega(handle.instance.click).returns(text);
      return handle;
    });
    const newer = enclose('real');
    expect([older()[0], newer()[0]]).toEqual(['second', 'second']);
    second.stop();
    expect([older()[0], newer()[0]]).toEqual(['first', 'first']);
    second.start();
    first.stop();
    expect([older()[0], newer()[0]]).toEqual(['second', 'second']);
    second.stop();
    expect([...older(), ...newer()]).toEqual(Array(4).fill('real'));
  });

  test('a patch of one instance, or of a getter, stands', () => {
    const storage = new Storage();
    patch.getter(Storage.prototype, 'secret').returns('getter');
    Mega(patch.instances(Storage).instance.send).returns('all');
    patch(storage.send, 'one');
    expect([storage.send(), new Storage().send(), storage.secret]).toEqual([
      'one',
      'all',
      'getter',
    ]);
  });

  test.each([true, false])(
    'patch(Class) keeps the constructor from running (first: %s)',
    (first) => {
      const older = enclose('real');
      const early = first && patch(Widget);
      Mega(patch.instances(Widget).instance.drag).returns('fake');
      const type = early || patch(Widget);
      expect([older()[1], enclose('real')()[1]]).toEqual(['fake', 'fake']);
      expect(type.calledOnceWith('real')).toBe(true);
    },
  );
});

test.each([
  [() => patch.instances(new Queue()), 'needs a class, but got Queue'],
  [() => patch.instances(() => {}), 'needs a class'],
  [() => patch.instances(Queue, {}), 'takes only the class'],
  [() => patch.instances(Map), 'the test runner needs its own'],
  [() => patch.instances(EventEmitter), 'the test runner needs its own'],
  [() => patch.instances(class Point {}), 'Point: they have no methods'],
])('refuses %s', (start, message) => {
  expect(start).toThrow(message);
  expect(patch.active).toEqual([]);
});

test('a frozen prototype is refused', () => {
  class Fixed {
    run() {}
  }
  Object.freeze(Fixed.prototype);
  expect(() => patch.instances(Fixed)).toThrow('Fixed.prototype.run: its owner is frozen');
});
