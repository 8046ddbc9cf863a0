import { join } from 'node:path';

/** A capture with these frames, innermost first, each as `path:line:column` or `name path:line:column`. */
export function stackOf(...frames: string[]): any {
  return {
    frames: frames.map((text) => {
      const [, functionName, path, line, column] = /^(?:(\S+) )?(.*):(\d+):(\d+)$/.exec(text);
      const file = /^(node:|\/)/.test(path) ? path : join(process.cwd(), path);
      return { file, line: Number(line), column: Number(column), functionName };
    }),
  };
}
