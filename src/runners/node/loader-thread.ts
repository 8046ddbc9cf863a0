/** The transform, as hooks for Node's loader thread. */
import { shared } from '../../runtime/state.js';
import { threadHooks } from './load-hooks.js';
import { rewrite } from './rewriter.js';

export const { resolve, load } = threadHooks(import.meta.url, shared.loaderThread, rewrite);
