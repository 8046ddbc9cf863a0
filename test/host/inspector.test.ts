import { runInNewContext } from 'node:vm';
import { describe, expect, it } from 'vitest';
import { host } from '../../src/host/index.js';

describe('behindProxy', () => {
  it('gives the very target and handler, and runs no trap', () => {
    const asked: unknown[] = [];
    const target = { a: 1 };
    const handler = new Proxy({}, { get: (_, trap) => asked.push(trap) });
    const parts = host.behindProxy(new Proxy(target, handler));
    expect(parts?.target).toBe(target);
    expect(parts?.handler === handler).toBe(true);
    expect(asked).toEqual([]);
  });

  it('sees behind a proxy of another context', () => {
    expect(host.behindProxy(runInNewContext('new Proxy([7], {})'))?.target).toEqual([7]);
  });

  it('gives nothing for a revoked proxy or another value, and leaves no global behind', () => {
    const before = Reflect.ownKeys(globalThis);
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    for (const value of [proxy, {}, 1, null]) expect(host.behindProxy(value)).toBeUndefined();
    expect(Reflect.ownKeys(globalThis)).toEqual(before);
  });
});
