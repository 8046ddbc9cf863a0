import { expect, test, vi } from 'vitest';
import { shared } from '../../src/runtime/state.js';

/** The text as it is printed by a process that began with these variables. */
async function printed(env: Record<string, string>, text: string): Promise<string> {
  const { startingEnv } = shared;
  shared.startingEnv = env;
  vi.resetModules();
  const { masked } = await import('../../src/runtime/secrets.js');
  const result = masked(text);
  shared.startingEnv = startingEnv;
  return result;
}

test.each(
  `NPM_TOKEN npm_token API_KEYS APIKEY SECRET_BASE PASSWORD PASSWD PASSPHRASE CREDENTIALS DB_PASS GH_PAT AUTH_HEADER
  AUTHORIZATION COOKIE SENTRY_DSN PRIVATE DB_PWD`.split(/\s+/),
)('%s holds a secret', async (name) => {
  expect(await printed({ [name]: 'abcdef' }, 'abcdef, xabcdefx')).toBe(
    `[secret ${name}], x[secret ${name}]x`,
  );
});

test.each(['PWD', 'PATH', 'AUTHOR', 'KEYBOARD', 'BYPASS', 'X_PWD_Y'])(
  '%s holds none',
  async (name) => {
    expect(await printed({ [name]: 'abcdef' }, 'abcdef')).toBe('abcdef');
  },
);

test.each(['', '12', 'TRUE', 'false', 'yes', 'no', 'on', 'off', 'none'])(
  '%j is a setting, whatever its name',
  async (value) => {
    expect(await printed({ KEY: value }, value)).toBe(value);
  },
);

test.each(['123', 'abcde', 'one', 'anon'])(
  'the short %s is masked only as a whole text',
  async (KEY) => {
    expect(await printed({ KEY }, KEY)).toBe('[secret KEY]');
    expect(await printed({ KEY }, `x${KEY}`)).toBe(`x${KEY}`);
  },
);

test.each([
  ['a URL', 'a b/"c&d', 'a%20b/%22c&d'],
  ['a part of a URL', 'a b/"c&d', 'a%20b%2F%22c%26d'],
  ['a query', 'a b/"c&d', 'a+b%2F%22c%26d'],
  ['JSON', 'a b/"c&d', 'a b/\\"c&d'],
  ['decoded', 'a%40b+c&d', 'a@b+c&d'],
  ['one long line', '0123456789abcdef\r\nshort', '0123456789abcdef'],
])('a secret is known as %s', async (_, KEY, form) => {
  expect(await printed({ KEY }, `<${form}>`)).toBe('<[secret KEY]>');
});

test('a short line of a secret is left', async () => {
  expect(await printed({ KEY: '0123456789abcde\nmore' }, '0123456789abcde')).toBe(
    '0123456789abcde',
  );
});

test('the longest secret goes first', async () => {
  expect(await printed({ A_KEY: 'abcdef', B_KEY: 'abcdefgh' }, 'abcdefgh')).toBe('[secret B_KEY]');
});

test.each([
  ['pg://me:pw@db/x', 'pg://me:pw@db/x and pw', 'pg://me:[secret URL]@db/x and pw'],
  ['pg://me:letmein@db/x', 'it is letmein', 'it is [secret URL]'],
  ['https://a/?x=1&api_key=letmein&y=2', 'it is letmein', 'it is [secret URL]'],
  ['Server=a;Pwd=ab;x=1', 'Server=a;Pwd=ab;x=1', 'Server=a[secret URL];x=1'],
  ['https://example.com:8080/a@b', 'https://example.com:8080/a@b', 'https://example.com:8080/a@b'],
])('within the address %s', async (URL, text, shown) => {
  expect(await printed({ URL }, text)).toBe(shown);
});
