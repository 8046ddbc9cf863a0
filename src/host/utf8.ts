/** Makes `Host.textOf`. Jest's jsdom has no global `TextDecoder`, so each host brings its own. */
export function strictDecoder(
  Decoder: typeof TextDecoder,
): (bytes: Uint8Array) => string | undefined {
  return (bytes) => {
    try {
      return new Decoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);
    } catch {
      return undefined;
    }
  };
}
