/** The build puts this in the place of `runtime/lazy.ts` in the transformer, which holds its packages. */
import * as acorn from 'acorn';
import * as walk from 'acorn-walk';
import * as lexer from 'cjs-module-lexer';

const PACKAGES = { acorn, 'acorn-walk': walk, 'cjs-module-lexer': lexer };

export function lazy(name: keyof typeof PACKAGES): () => unknown {
  return () => PACKAGES[name];
}
