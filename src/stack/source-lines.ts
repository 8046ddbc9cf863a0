import { host } from '../host/index.js';

const sources = new Map<string, readonly string[]>();

/** The lines of a frame's file. None for Node's own code, or a source that was not shipped with its map. */
export function sourceLines(file: string): readonly string[] {
  let lines = sources.get(file);
  if (!lines) {
    const text = host.files.read(file)?.replace(/^\uFEFF/, '');
    sources.set(file, (lines = text?.split(/\r\n|[\n\r\u2028\u2029]/) ?? []));
  }
  return lines;
}
