/** A part that is there and cannot be read has a symbol for its value. No check may pass on the strength of one. */
const PREFIX = 'megaspy.unread: ';

/** `reason` gives the cause and the remedy. */
export function unread(reason: string): symbol {
  return Symbol.for(PREFIX + reason);
}

export function whyUnread(value: unknown): string | undefined {
  const name = typeof value === 'symbol' ? value.description : undefined;
  return name?.startsWith(PREFIX) ? name.slice(PREFIX.length) : undefined;
}

/** A check cannot answer, since that hangs on such a part. */
export class UnreadError extends TypeError {}
