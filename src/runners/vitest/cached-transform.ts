/** The transform for Vite, which would otherwise do all of it again in each run. */
import type { EncodedSourceMap } from '@jridgewell/remapping';
import { host } from '../../host/index.js';
import { hasSkippedFooter } from '../../transform/footer.js';
import { transform } from '../../transform/index.js';
import type { TransformOptions } from '../../transform/module.js';
import { projectCache } from '../node/cache.js';

const { readFileSync } = process.getBuiltinModule('node:fs');
const { pathToFileURL } = process.getBuiltinModule('node:url');

interface Transformed {
  code: string;
  map: EncodedSourceMap;
}

// The plugin is built as one file, with the transform inside.
const cached = projectCache(host.paths.ownFolder, readFileSync(new URL(import.meta.url)));

export function cachedTransform(code: string, options: TransformOptions): Transformed | undefined {
  return cached({
    // A browser's copy of a file is not the same as Node's.
    topic: options.anonymousName === 'default' ? 'browser' : 'vite',
    url: pathToFileURL(options.id).href.replace('%3F', '?'),
    given: [code, options],
    answer() {
      const edits = transform(code, options);
      const map = edits?.generateMap({ hires: 'boundary' }) as EncodedSourceMap;
      return edits && { code: edits.toString(), map };
    },
    // The parser may only have run out of stack, so the next try may do better.
    isLasting: (answer) => answer !== undefined && !hasSkippedFooter(answer.code),
  });
}
