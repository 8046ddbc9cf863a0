/** Keeps the secrets that the process began with out of all that megaspy prints. */
import { host } from '../host/index.js';
import { shared } from './state.js';

const SECRET_NAME =
  /(TOKEN|SECRET|PASSWORD|PASSWD|PASSPHRASE|CREDENTIAL|KEY)S?(_|$)|(^|_)(PASS|PAT|AUTH|AUTHORIZATION|COOKIE|DSN|PRIVATE)(_|$)|_PWD$/i;
const PASSWORD_IN_URL = /^\w[\w+.-]*:\/\/[^:/@]*:([^@]+)@/;
/** These are settings, whatever their variable's name. */
const SETTING = /^(\d{0,2}|true|false|yes|no|on|off|none)$/i;
/** A shorter secret would turn up inside other words, so it is masked only where it is the whole text. */
const SHORTEST_PART = 6;

const atStart = shared('startingEnv', () => ({ ...host.env }));
let secrets: [value: string, name: string][] | undefined;

function findSecrets(): [string, string][] {
  return Object.entries(atStart)
    .flatMap(([name, value = '']): [string, string][] => {
      const secret = SECRET_NAME.test(name) ? value : (PASSWORD_IN_URL.exec(value)?.[1] ?? '');
      if (SETTING.test(secret)) return [];
      // Runners and stringifiers print a key of many lines line by line, or with escapes.
      const forms = [
        secret,
        encodeURI(secret),
        encodeURIComponent(secret),
        JSON.stringify(secret).slice(1, -1),
      ];
      const lines = secret.split(/\r?\n/).filter((line) => line.length >= 16);
      return [...new Set([...forms, ...lines])].map((form) => [form, name]);
    })
    .sort(([a], [b]) => b.length - a.length);
}

export function masked(text: string): string {
  for (const [secret, name] of (secrets ??= findSecrets())) {
    const isThere = secret.length < SHORTEST_PART ? text === secret : text.includes(secret);
    if (isThere) text = text.replaceAll(secret, () => `[secret ${name}]`);
  }
  return text;
}
