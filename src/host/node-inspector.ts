/** What the language hides, asked of the engine's own inspector. It opens no port. */
import type { Runtime, Session } from 'node:inspector';
import type { ProxyParts } from './interface.js';

const { isProxy } = process.getBuiltinModule('node:util').types;
const { runInThisContext } = process.getBuiltinModule('node:vm');
const { defineProperty, deleteProperty } = Reflect;

// The inspector evaluates in the main context, even where a runner gives tests another.
const mainGlobal = runInThisContext('globalThis') as object;
const BOX = '__megaspyBox';

interface Member {
  readonly name: string;
  readonly value?: Runtime.RemoteObject;
}

interface Members {
  readonly internalProperties?: Member[];
  readonly privateProperties?: Member[];
}

/** One look at one object. The inspector deals in ids, so values pass in and out through a box. */
export class Visit {
  constructor(
    readonly session: Session,
    private readonly box: { value: unknown },
  ) {}

  /** A session in the same thread answers before `post` returns. */
  post<Answer>(method: string, params: object): Answer {
    let answer: unknown;
    this.session.post(method, params, (_, result) => (answer = result));
    if (!answer) throw new Error(`The inspector did not answer ${method}.`);
    return answer as Answer;
  }

  private idOf(expression: string): string | undefined {
    return this.post<Runtime.EvaluateReturnType>('Runtime.evaluate', { expression, silent: true })
      .result.objectId;
  }

  members(): Members {
    const objectId = this.idOf(`${BOX}.value`);
    const only = { ownProperties: true, nonIndexedPropertiesOnly: true };
    return this.post('Runtime.getProperties', { objectId, ...only });
  }

  valuesOf(members: readonly Member[]): unknown[] {
    this.post('Runtime.callFunctionOn', {
      objectId: this.idOf(BOX),
      functionDeclaration: 'function (...values) { this.value = values; }',
      arguments: members.map(({ value }) => value ?? {}),
    });
    return this.box.value as unknown[];
  }
}

/**
 * Runs `body` with a session, and with the box as a global. Gives nothing where there is no inspector.
 * A session holds all that it saw, so none is kept.
 */
export function withSession<R>(
  global: object,
  name: string,
  box: object,
  body: (session: Session) => R,
): R | undefined {
  if (process.versions.bun ?? process.versions.deno) return undefined;
  let session: Session | undefined;
  try {
    session = new (process.getBuiltinModule('node:inspector').Session)();
    session.connect();
    defineProperty(global, name, { value: box, configurable: true });
    return body(session);
  } catch {
    return undefined;
  } finally {
    deleteProperty(global, name);
    session?.disconnect();
  }
}

export function visit<R>(value: unknown, body: (visit: Visit) => R): R | undefined {
  const box = { value };
  return withSession(mainGlobal, BOX, box, (session) => body(new Visit(session, box)));
}

const proxies = new WeakMap<object, ProxyParts | undefined>();
// Bound now, since a test may be spying on `WeakMap.prototype`.
const knownProxy = proxies.get.bind(proxies);
const isKnownProxy = proxies.has.bind(proxies);
const rememberProxy = proxies.set.bind(proxies);

function proxyParts(look: Visit): ProxyParts | undefined {
  const slots = look.members().internalProperties ?? [];
  const [target, handler] = look.valuesOf(
    ['[[Target]]', '[[Handler]]'].flatMap((slot) => slots.filter(({ name }) => name === slot)),
  );
  return target && handler ? { target, handler } : undefined;
}

export function behindProxy(value: unknown): ProxyParts | undefined {
  if (!isProxy(value)) return undefined;
  const proxy = value as object;
  if (!isKnownProxy(proxy)) rememberProxy(proxy, visit(proxy, proxyParts));
  return knownProxy(proxy);
}

export function scopesOf(fn: object): object[] | undefined {
  return visit(fn, (look) => {
    const slots = look.members().internalProperties ?? [];
    const [scopes = []] = look.valuesOf(slots.filter(({ name }) => name === '[[Scopes]]'));
    return Array.from(scopes as { object: object }[], ({ object }) => object);
  });
}
