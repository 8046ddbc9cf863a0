import './doubles/specimens.js';

export { Mega } from './check/mega.js';
export { configure } from './configure.js';
export { mock } from './doubles/mock.js';
export { spy } from './doubles/spy.js';
export { arg } from './match/arg.js';
export { patch } from './patch/patch.js';
export { trace } from './trace/trace.js';

export {
  EventLimitError,
  ForbiddenAccessError,
  MegaAssertionError,
  PatchError,
  SequenceSpentError,
  StrictMockError,
} from './errors.js';

export type {
  MegaClass,
  MegaFunction,
  MegaObject,
  MegaOf,
  Stubbing,
  Verification,
} from './check/types.js';
export type { ConfigureOptions } from './configure.js';
export type { MockOptions } from './doubles/mock.js';
export type { SpyOptions } from './doubles/spy.js';
export type { Matcher } from './match/arg.js';
export type { Patch, PatchHandle } from './patch/types.js';
export type {
  CallEvent,
  Frame,
  Outcome,
  RecordOptions,
  ShapeEvent,
  SpyEvent,
  ValueEvent,
} from './record/events.js';
export type { Trace } from './trace/types.js';
