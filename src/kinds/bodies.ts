/** What a `Blob`, a `Request` or a `Response` holds, taken from where the platform keeps it. Nothing is used up. */
import { host } from '../host/index.js';
import { describeOwn, isTypedArray, SafeWeakMap } from '../runtime/builtins.js';
import { isObject, memberOf } from '../runtime/objects.js';
import { quietly } from '../runtime/quiet.js';
import { unread } from './unread.js';

/** Text where the bytes are text, so that it reads well and differs at a character. */
type Body = string | Uint8Array | symbol;

interface BlobHandle {
  getReader(): { pull(take: (status: number, chunk?: ArrayBuffer) => void): void };
}

const MOST_BYTES = 8 * 2 ** 20;
const REMEDY =
  'Compare `await calls[0].args[0].text()` instead, or match the very object with arg.same().';
const NOT_AT_HAND = unread(
  `a body that is streamed, used up or kept by a browser cannot be read at once. ${REMEDY}`,
);
const TOO_LARGE = unread(`a body of more than 8 MiB is not read. ${REMEDY}`);

/** No body ever changes. And reading one may empty the bytes that it was made from. */
const bodies = new SafeWeakMap<object, Body>();

function once(source: object, read: () => Body): Body {
  const body = bodies.get(source) ?? quietly(read);
  bodies.set(source, body);
  return body;
}

function underSymbol(value: object, description: string): unknown {
  const key = Object.getOwnPropertySymbols(value).find((each) => each.description === description);
  return key && describeOwn(value, key)?.value;
}

function bodyFrom(chunks: readonly Uint8Array[], size: unknown): Body {
  const length = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
  if (length !== size) return NOT_AT_HAND;
  if (length > MOST_BYTES) return TOO_LARGE;
  const bytes = new Uint8Array(length);
  let at = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, at);
    at += chunk.length;
  }
  return host.textOf(bytes) ?? bytes;
}

/** What is in memory is handed over at once. A file on disk answers later, and is left at that. */
function chunksOf(handle: BlobHandle): Uint8Array[] {
  const reader = handle.getReader();
  const chunks: Uint8Array[] = [];
  const last = { status: 1 };
  while (last.status > 0) {
    last.status = 0;
    reader.pull((status, chunk) => {
      last.status = status;
      if (chunk) chunks.push(new Uint8Array(chunk));
    });
  }
  return chunks;
}

export function isBlob(value: object): boolean {
  const tag = memberOf(value, Symbol.toStringTag);
  return tag === 'Blob' || tag === 'File';
}

export function bodyOfBlob(blob: object, size: unknown): Body {
  return once(blob, () => {
    if ((size as number) > MOST_BYTES) return TOO_LARGE;
    const handle = underSymbol(blob, 'kHandle') as BlobHandle | undefined;
    const isOnDisk = underSymbol(blob, 'kNotCloneable') === true;
    if (handle?.getReader && !isOnDisk) return bodyFrom(chunksOf(handle), size);
    const ofJsdom = underSymbol(blob, 'impl') as Record<string, unknown> | undefined;
    const bytes = ofJsdom?._buffer ?? ofJsdom?._bytes;
    return bodyFrom(isTypedArray(bytes) ? [bytes as Uint8Array] : [], size);
  });
}

/** Of a request or a response that has one. */
export function bodyOfMessage(message: object): Body {
  const state = quietly(
    () => underSymbol(message, 'state') ?? host.privateFields(message, ['#state'])?.[0]?.[1],
  ) as { body?: { source?: unknown; length?: unknown } } | undefined;
  const { source, length } = state?.body ?? {};
  if (typeof source === 'string') return source;
  if (!isObject(source)) return NOT_AT_HAND;
  if (isBlob(source)) return bodyOfBlob(source, length);
  return isTypedArray(source)
    ? once(source, () => bodyFrom([source as Uint8Array], length))
    : NOT_AT_HAND;
}
