import { Mega, mock, patch } from 'megaspy';
import { describe, expect, test, vi } from 'vitest';
import { authorise, lazySettings, Repo, route, settings, Users } from './app/kept.js';

vi.mock('./app/greeting.js', () => {
  const greet = mock.fn();
  Mega(greet).returns('stub');
  return { greet };
});

describe.each(['first', 'second'])('in the %s test', (name) => {
  test('a double that code has kept follows the patch in force', () => {
    const fake = patch(authorise, name);
    expect([route(), fake.callCount]).toEqual([name, 1]);
  });

  test("a module factory's stubs are there", async () => {
    expect(((await import('./app/greeting.js')) as any).greet()).toBe('stub');
  });
});

test('a name that took a replacement gets the original back', () => {
  patch.scope(() => (patch(settings, { retries: 0 }), lazySettings()));
  expect(lazySettings().retries).toBe(3);
});

test('a parent is replaced behind a mixin', () => {
  Mega(patch(Repo).instance.find).returns('fake');
  expect(new Users().find()).toBe('fake');
});

test.each([
  (f) => expect(Mega(f).called).toBeTruthy(),
  (f) => {
    Mega(f).verify(1).once;
  },
  (f) => [1].forEach((n) => Mega(f).calledWith(n)),
  async (f) => {
    await Promise.resolve().then(() => Mega(f).called());
  },
  (f) => vi.waitFor(() => Mega(f).verify(), { timeout: 10 }),
])('a check that would assert nothing throws (%#)', async (check) => {
  const f = mock.fn();
  await expect(async () => check(f)).rejects.toThrow(/asserts nothing/);
  Mega(f).clear();
});
