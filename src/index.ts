import { install } from './install.js';

install();

export { Mega } from './api/mega.js';
export { configure } from './api/configure.js';
export { mock } from './api/mock.js';
export { spy } from './api/spy.js';
export { arg } from './api/arg.js';
export { patch } from './api/patch.js';
export { trace } from './api/trace.js';

export {
  EventLimitError,
  ForbiddenAccessError,
  MegaAssertionError,
  PatchError,
  SequenceSpentError,
  StrictMockError,
} from './runtime/errors.js';

export type {
  MegaAwaitable,
  MegaClass,
  MegaFunction,
  MegaObject,
  MegaOf,
  Stubbing,
  Verification,
} from './mega/types.js';
export type { ConfigureOptions } from './api/configure.js';
export type { ValueKind } from './config/kinds.js';
export type { MockOptions } from './doubles/mock/create.js';
export type { SpyOptions } from './doubles/spy/create.js';
export type { Matcher, RestMatcher } from './mega/signatures.js';
export type { Patch, PatchHandle } from './patch/types.js';
export type {
  CallEvent,
  Change,
  Outcome,
  RecordOptions,
  ShapeEvent,
  SpyEvent,
  ValueEvent,
} from './record/events.js';
export type { Frame } from './stack/frame.js';
export type { Trace } from './trace/types.js';
