/** Puts code around a method. A Proxy keeps the name, the length and the properties by which others call it. */
export type Method = (this: unknown, ...args: unknown[]) => unknown;

const { apply } = Reflect;

export function wrapMethod<Self = unknown>(
  owner: object,
  key: string,
  around: (original: (...args: unknown[]) => unknown, args: unknown[], self: Self) => unknown,
): void {
  const methods = owner as Record<string, Method | undefined>;
  const method = methods[key];
  if (typeof method !== 'function') return;
  methods[key] = new Proxy(method, {
    apply: (_, self: Self, args: unknown[]) =>
      around((...given) => apply(method, self, given), args, self),
  });
}

export function observeCalls(owner: object, key: string, observe: (args: unknown[]) => void): void {
  wrapMethod(owner, key, (original, args) => {
    observe(args);
    return original(...args);
  });
}
