import { EventEmitter } from 'node:events';
import { PassThrough } from 'node:stream';
import { arg, configure, Mega, mock, spy } from 'megaspy';
import { describe, expect, test, vi } from 'vitest';
import { innerTest } from '../support/lifetimes.js';

class User {
  tags = new Set();
  constructor(public name) {}
  get upper() {
    return this.name.toUpperCase();
  }
}

class Account {
  #balance;
  note = '';
  constructor(balance) {
    this.#balance = balance;
  }
  get balance() {
    return this.#balance;
  }
  read() {
    return this.#balance;
  }
  pay() {
    this.#balance--;
  }
}

/** A mock that was given the value, which was changed afterwards. */
function sent(value, change) {
  const send = mock.fn(undefined, { name: 'send' });
  send(value);
  change(value);
  return Mega(send);
}
const renamed = () => sent(new User('ann'), (it) => (it.name = 'bob'));
const reason = () => Mega.lastAssertionError.message;

describe('an argument that changes after the call', () => {
  test('is shown as it was', () => {
    expect(renamed().calledWith(new User('bob'))).toBe(false);
    expect(reason()).toContain(`1. send(User { name: 'ann', tags: Set {} })`);
    expect(reason()).toContain(`argument 1.name\n  - 'bob'\n  + 'ann'`);
  });

  test('is handed out itself, inside copies of the plain data around it', () => {
    const value = { users: new Map([['a', new User('ann')]]), bytes: Buffer.of(1), n: 1 };
    const send = sent(value, (it) => (it.n = 2));
    const [kept] = send.lastCall.args as any;
    expect([kept.n, kept.users === value.users]).toEqual([1, false]);
    expect([kept.users.get('a') === value.users.get('a'), kept.bytes === value.bytes]).toEqual([
      true,
      true,
    ]);
    expect(send.calledWith(arg.same(value))).toBe(true);
  });

  test.each([
    ['arg.containing', (name) => arg.containing({ name, upper: name.toUpperCase() })],
    ['arg.that', (name) => arg.that((it: User) => it instanceof User && it.name === name)],
    ["the runner's matchers", (name) => expect.objectContaining({ name })],
  ])('is matched as it was by %s', (_, named) =>
    expect(['ann', 'bob'].map((name) => renamed().calledWith(named(name)))).toEqual([true, false]),
  );

  test('is still the very object for a predicate that asks only that', () => {
    const user = new User('ann');
    expect(sent(user, (it) => (it.name = 'bob')).calledWith(arg.that((it) => it === user))).toBe(
      true,
    );
  });

  test('is given itself to a predicate while it is unchanged', () => {
    const [user, seen] = [new User('ann'), vi.fn(() => true)];
    sent([user], () => {}).calledWith(arg.that(seen));
    expect(seen.mock.calls.flat(2).map((each) => each === user)).toEqual([true]);
  });

  test('lends its private fields to a predicate while those are unchanged', () => {
    const send = sent(new Account(5), (it) => (it.note = 'paid'));
    expect(
      send.calledWith(arg.that((it: Account) => it.balance + it.read() === 10 && it.note === '')),
    ).toBe(true);
  });

  test("keeps an error's stack", () => {
    const error = new Error('a');
    const send = sent(error, (it) => (it.message = 'b'));
    expect(send.calledWith(arg.containing({ message: 'a' }))).toBe(true);
    expect(send.calledWith(arg.that((it: Error) => it.stack === error.stack))).toBe(true);
  });

  test('keeps its circles', () => {
    const circle = (name) => ((it: any) => (it.self = it))(new User(name));
    const send = sent(circle('ann'), (it) => (it.name = 'bob'));
    expect([send.calledWith(circle('ann')), send.calledWith(circle('bob'))]).toEqual([true, false]);
  });

  test('is iterated as it was', () => {
    class Queue {
      constructor(public items) {}
      *[Symbol.iterator]() {
        yield* this.items;
      }
    }
    const send = sent(new Queue([1]), (it) => it.items.push(2));
    expect([[1], [1, 2]].map((items) => send.calledWith(new Queue(items)))).toEqual([true, false]);
  });

  test('goes for a written value too', () => {
    const [it, url] = [spy<any>({}), new URL('https://a.example/1')];
    it.url = url;
    url.pathname = '2';
    expect([1, 2].map((n) => Mega(it).written('url', new URL(`https://a.example/${n}`)))).toEqual([
      true,
      false,
    ]);
    expect(Mega(it).writes('url')[0].value).toBe(url);
  });

  test('says so where it was too large to copy', () => {
    const send = sent(Buffer.alloc(200_000), (it) => it.fill(1));
    expect(send.calledWith(Buffer.alloc(200_000))).toBe(false);
    expect(reason()).toContain(
      'What call 1 was given is too large to copy whole (over 1,000 values)',
    );
    expect(renamed().calledWith(1) || reason()).not.toContain('too large');
  });
});

test("no call reads a stream, or a stranger's proxy", () => {
  const get = vi.fn();
  const stream = new PassThrough();
  const send = sent([new Proxy(new EventEmitter(), { get }), stream], () => stream.write('a'));
  expect(get).not.toHaveBeenCalled();
  expect(send.calledWith([arg.any(), arg.containing({ readableLength: 1 })])).toBe(true);
});

describe('the two sides of a false check differ', () => {
  const diff = (wanted, actual) => (
    sent(actual, () => {}).calledWith(wanted),
    reason().split('\n').slice(-2)
  );
  const rows = (last) =>
    new Set([...Array.from({ length: 60 }, (_, id) => ({ id })), { id: last }]);
  const chain = (end) => Array.from({ length: 60 }).reduce((next) => ({ next }), end);
  const ids = new WeakMap();
  class Id {
    constructor(id) {
      ids.set(this, id);
    }
    toString() {
      return ids.get(this);
    }
  }

  test('at the end of a long set', () =>
    expect(diff(rows(-1), rows(-2))).toEqual([
      expect.stringMatching(/^ {2}- ….*id: -1 \} \}$/),
      expect.stringMatching(/id: -2 \} \}$/),
    ]));

  test('far down a chain', () => expect(diff(chain(1), chain(2))).toEqual(['  - …1', '  + …2']));

  test('in a class that shows no field, by its own text', () =>
    expect(diff(arg.same(new Id('a')), new Id('b'))).toEqual([
      `  - arg.same(Id('a'))`,
      `  + Id('b')`,
    ]));
});

describe('configure({ kinds })', () => {
  const amounts = new WeakMap();
  class Money {
    reads = 0;
    constructor(cents) {
      amounts.set(this, cents);
    }
    get cents() {
      this.reads++;
      return amounts.get(this);
    }
    add(cents) {
      amounts.set(this, amounts.get(this) + cents);
    }
  }
  const is = (it) => it instanceof Money;
  const parts = (it): any => [['cents', amounts.get(it)]];
  const text = (it) => `${amounts.get(it)}¢`;

  test.each([
    [{ is, parts }, 'Money { cents: 1 }', 'it.price.cents: 1 → 2'],
    [{ is, text }, `Money('1¢')`, `it.price: '1¢' → '2¢'`],
  ])('teaches every operation (%#)', (kind, shown, change) => {
    configure({ kinds: [kind] });
    const it = spy({ price: new Money(1) }, { name: 'it', deep: true });
    const { price } = Mega(it).target;
    expect([price.cents, Mega(it).unchanged()]).toEqual([1, true]);
    const send = sent(price, () => it.price.add(1));
    expect([1, 2].map((cents) => send.calledWith(new Money(cents)))).toEqual([true, false]);
    expect(reason()).toContain(`1. send(${shown})`);
    expect(Mega(it).unchanged() || reason()).toContain(`${change}   by add()`);
  });

  test('prints by its text, and compares by its parts', () => {
    configure({ kinds: [{ is, parts, text }] });
    expect(sent(1, () => {}).calledWith(new Money(2)) || reason()).toContain(`send(Money('2¢'))`);
  });

  test('may claim plain objects, and give identity or no wrapper', () => {
    configure({ kinds: [{ is: (it) => 'handle' in it, holds: 'identity', wraps: 'never' }] });
    const real = { handle: 1 };
    const send = sent(real, () => {});
    expect([send.calledWith({ handle: 1 }), send.lastCall.args[0] === real]).toEqual([false, true]);
    expect(spy({ real }, { deep: true }).real).toBe(real);
  });

  test('ends with its test, and adds to those of outer scopes', () => {
    const tellsApart = () =>
      !sent(Object.assign(new User('a'), { n: 1 }), () => {}).calledWith(new User('a'));
    configure({ kinds: [{ is, parts }] });
    innerTest(() => {
      configure({
        kinds: [{ is: (it) => it instanceof User, parts: (it) => [['name', it.name]] }],
      });
      expect([tellsApart(), sent(new Money(1), () => {}).calledWith(new Money(2))]).toEqual([
        false,
        false,
      ]);
    });
    expect(tellsApart()).toBe(true);
  });

  test.each([
    [{ is, parts }, `must be an array such as [{ is, parts }]`],
    [[null], 'kinds[0] of configure()'],
    [
      [{ parts }],
      `The option 'is' of kinds[0] of configure() must be a function, but got undefined.`,
    ],
    [[{ is, parts }, { is }], 'kinds[1] of configure() needs parts or text'],
    [[{ is, part: parts }], `Did you mean 'parts'?`],
    [[{ is, parts, holds: 'state' }], `must be 'content' or 'identity'`],
  ])('refuses a bad entry, and changes nothing (%#)', (kinds: any, message) => {
    expect(() => configure({ kinds, stackDepth: 0 })).toThrow(message);
    expect(sent(1, () => {}).lastCall.site).toBeDefined();
  });

  test.each([
    [
      { is, parts: () => ({ cents: 1 }) },
      'parts() in kinds[0] of configure() failed for a Money: it gave { cents: 1 }, and must give [key, value] pairs',
    ],
    [
      { is, text: () => 1 },
      'text() in kinds[0] of configure() failed for a Money: it gave 1, and must give a string.',
    ],
    [
      { is: (it) => it.a.b, parts },
      `is() in kinds[0] of configure() failed for a Money: Cannot read`,
    ],
  ])('names a function that fails (%#)', (kind: any, message) =>
    innerTest(() => {
      configure({ kinds: [kind] });
      expect(() => spy(new Money(1))).toThrow(message);
    }),
  );
});
