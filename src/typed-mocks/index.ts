/** All that the core knows of typed mocks. Each of these does nothing unless a runner has lent `types`. */
import type { MockParts } from '../doubles/mock/blueprint.js';
import type { Shape } from '../doubles/mock/shape.js';
import type { Subject } from '../record/log.js';
import { runner } from '../runtime/runner.js';
import { Defaults } from './defaults.js';
import { TypedShape } from './shape.js';

export { objectTypeOf, reachedBy } from './shape.js';
export type { Defaults };

export function typedShape(known: Shape, subject: Subject): Shape {
  return runner.types ? new TypedShape(known, subject) : known;
}

export function defaultsOf(mock: MockParts): Defaults | undefined {
  return runner.types && new Defaults(mock);
}
