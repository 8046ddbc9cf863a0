import { FLAG, RECORD_RULES, TEXT } from '../../input/options.js';
import type { RecordOptions } from '../../record/events.js';
import { nameOf } from '../../runtime/kinds.js';
import { rootSubject } from '../shared/root.js';
import { SpyDouble } from './spy-double.js';

export interface SpyOptions extends RecordOptions {
  /** Stands at the start of each event's path. Default: the class's or function's name. */
  name?: string;
  /** Also spy on the objects reached through this one's properties. Default false. */
  deep?: boolean;
}

/** @internal */
export const SPY_RULES = { ...RECORD_RULES, name: TEXT, deep: FLAG };

/** @internal */
export function createSpy(target: object, options: SpyOptions): SpyDouble {
  const subject = rootSubject(options, nameOf(target));
  return new SpyDouble(subject, target, SpyDouble.wrappersFor(options.deep));
}
