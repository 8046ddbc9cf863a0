import { existsSync, readFileSync } from 'node:fs';

/** A file with a value of JSON on each line. A process that was killed may have left half a line. */
export function readLines<T>(file: string): T[] {
  if (!existsSync(file)) return [];
  return readFileSync(file, 'utf8')
    .split('\n')
    .flatMap((line) => {
      try {
        return [JSON.parse(line) as T];
      } catch {
        return [];
      }
    });
}
