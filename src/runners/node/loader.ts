/** What Vitest loads by its path, once a test requires one of the user's files. */
import { unpackPatterns } from '../../config/plugin-options.js';
import { fileFilter } from '../contract/file-filter.js';

export { loadSync, rewrite, scriptOf } from './rewriter.js';

export function filterOf(patterns: string): ReturnType<typeof fileFilter> {
  return fileFilter(unpackPatterns(patterns));
}
