/** Keeps the secrets that the process began with out of all that megaspy prints. */
import { shared } from './state.js';

const SECRET_NAME =
  /(TOKEN|SECRET|PASSWORD|PASSWD|PASSPHRASE|CREDENTIAL|KEY)S?(_|$)|(^|_)(PASS|PAT|AUTH|AUTHORIZATION|COOKIE|DSN|PRIVATE)(_|$)|_PWD$/i;
const IN_URL =
  /^\w[\w+.-]*:\/\/[^:/@]*(:[^/]+@)|[?&;]\w*(?:password|pwd|token|secret|key)=([^&;]+)/gi;
/** These are settings, whatever their variable's name. */
const SETTING = /^(\d{0,2}|true|false|yes|no|on|off|none)$/i;
/** A shorter secret would turn up inside other words, so it is masked only where it is the whole text. */
const SHORTEST_PART = 6;

const atStart = shared.startingEnv;
let secrets: [value: string, name: string][] | undefined;

function secretsIn(name: string, value: string): string[] {
  if (SECRET_NAME.test(name)) return SETTING.test(value) ? [] : [value];
  // With its colon and its at sign, even a short password is told from other text.
  return [...value.matchAll(IN_URL)].flatMap(([all, marked, plain = '']) =>
    marked ? [marked.slice(1, -1), marked] : [plain, all],
  );
}

/** As it may be printed: escaped, decoded, or line by line. */
function formsOf(secret: string): string[] {
  const inQuery = new URLSearchParams({ s: secret }).toString().slice(2);
  const decoded =
    new URLSearchParams(`s=${secret.replace(/[+&]/g, encodeURIComponent)}`).get('s') ?? secret;
  const lines = secret.split(/\r?\n/).filter((line) => line.length >= 16);
  return [
    ...new Set([
      secret,
      encodeURI(secret),
      encodeURIComponent(secret),
      inQuery,
      decoded,
      JSON.stringify(secret).slice(1, -1),
      ...lines,
    ]),
  ];
}

function findSecrets(): [string, string][] {
  return Object.entries(atStart)
    .flatMap(([name, value = '']) =>
      secretsIn(name, String(value))
        .flatMap(formsOf)
        .map((form): [string, string] => [form, name]),
    )
    .sort(([a], [b]) => b.length - a.length);
}

export function masked(text: string): string {
  for (const [secret, name] of (secrets ??= findSecrets())) {
    const isMarked = secret.startsWith(':') && secret.endsWith('@');
    const isThere =
      secret.length < SHORTEST_PART && !isMarked ? text === secret : text.includes(secret);
    if (isThere)
      text = text.replaceAll(secret, () => (isMarked ? `:[secret ${name}]@` : `[secret ${name}]`));
  }
  return text;
}
