import { promisify } from 'node:util';
import { Mega, mock, patch } from 'megaspy';
import { createPinia, defineStore } from 'pinia';
import { describe, expect, test } from 'vitest';
import { isRef } from 'vue';

const open = { open: true };

abstract class Repo {
  abstract table: string;
  abstract find(id: number): Promise<string>;
  async count(): Promise<number> {
    return (await this.find(1)).length;
  }
}

/** Its models exist only as answers of a trap. */
class Client {
  declare user: { findMany(): Promise<string[]> };
  constructor() {
    return new Proxy(this, { get: (self, key) => Reflect.get(self, key) ?? {} });
  }
  async connect(): Promise<void> {}
}

describe('an open mock of a class', () => {
  test('is an instance, and has the abstract members', async () => {
    const repo = mock(Repo, { table: 'users' }, open);
    Mega(repo.find).when(1).resolves('ada');
    Mega(repo.count).useRealLogic();
    expect([repo instanceof Repo, repo.constructor, repo.table]).toEqual([true, Repo, 'users']);
    expect(await repo.count()).toBe(3);
    Mega(repo.find).verify(1).once();
  });

  test('keeps what the class does show', () => {
    const repo = mock(Repo, {}, open);
    expect(repo.count()).toBeInstanceOf(Promise);
    expect(Object.keys(mock.like({ id: 1 }, open))).toEqual(['id']);
  });

  test('takes any key, and loses it when it is deleted', () => {
    const repo: Partial<Repo> = mock(Repo, {}, open);
    repo.table = 'users';
    expect(repo.table).toBe('users');
    delete repo.table;
    expect([repo.table, 'table' in repo, 'find' in repo]).toEqual([undefined, false, true]);
  });

  test('is safe to await, print and compare', async () => {
    const repo = mock(Repo, {}, open);
    expect(await repo).toBe(repo);
    expect([String(repo), JSON.stringify(repo)]).toEqual(['[mock Repo]', '"[mock Repo]"']);
    expect(repo).not.toEqual(mock(Repo, {}, open));
  });

  test('shows a library only the brands that are real', () => {
    expect(isRef(mock(Repo, {}, open))).toBe(false);
    expect(isRef(mock.like({ __v_isRef: true }, open))).toBe(true);
  });

  test('if strict, refuses the unstubbed call and not the read', () => {
    const { find } = mock(Repo, {}, { open: true, strict: true });
    expect(() => find(1)).toThrow('no stub for Repo.find(1)');
    Mega(find).clear();
  });

  test("has methods that the runner's matchers and promisify take", async () => {
    const files = mock.like(
      { read: (done: (error: null, text: string) => void) => done(null, 'real') },
      open,
    );
    Mega(files.read).runs((done) => done(null, 'text'));
    expect(await promisify(files.read)()).toBe('text');
    expect(files.read).toHaveBeenCalledOnce();
  });
});

describe('generated members', () => {
  test('of a class, an instance and a live client', async () => {
    const clients = [
      mock(Client, {}, open),
      new (mock.class(Client, open))(),
      mock.like(new Client(), open),
      mock.like({ client: new Client() }, open).client,
    ];
    for (const client of clients) {
      Mega(client.user.findMany).resolves(['ada']);
      expect([client instanceof Client, await client.user.findMany()]).toEqual([true, ['ada']]);
    }
  });

  test('of a patched class', async () => {
    const sdk = { Client };
    const { instance } = patch.object(sdk, 'Client', mock.class(Client, open));
    Mega(instance.user.findMany).resolves(['ada']);
    expect(await new sdk.Client().user.findMany()).toEqual(['ada']);
  });

  test('reach a subclass of a mocked class', async () => {
    const Base = mock.class(Client, open);
    class Service extends Base {}
    Mega(Mega(Base).instance.user.findMany).resolves(['ada']);
    const service = new Service();
    expect([service instanceof Service, await service.user.findMany()]).toEqual([true, ['ada']]);
  });

  test('of a Pinia store', () => {
    const useCart = defineStore('cart', {
      state: () => ({ count: 2 }),
      getters: { double: ({ count }) => count * 2 },
      actions: { add: (by: number) => by },
    });
    const cart = mock.like(useCart(createPinia()), open);
    Mega(cart.add).returns(7);
    // A plugin adds such a member to each store.
    Mega((cart as any).$persist).returns('saved');
    expect([cart.add(1), (cart as any).$persist(), cart.$id]).toEqual([7, 'saved', 'cart']);
    expect([cart.count, cart.double]).toEqual([2, 4]);
  });
});

test('the errors of a closed mock name the option', () => {
  const [repo, strict] = [mock(Repo), mock(Repo, {}, { strict: true })];
  expect(() => Mega(repo.find)).toThrow('{ open: true }');
  expect(() => (repo.table = 'users')).toThrow('{ open: true }');
  expect(() => strict.find).toThrow('{ open: true }');
  Mega(strict).clear();
});

test('open is true or false', () => {
  expect(() => mock(Repo, {}, { open: 1 as never })).toThrow('open must be true or false');
  expect(mock(Repo, {}, { open: false }).find).toBeUndefined();
});
