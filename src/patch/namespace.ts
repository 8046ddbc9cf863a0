import { MegaHandle } from '../mega/mega-handle.js';
import { MockDouble } from '../doubles/mock/mock-double.js';
import { ExampleShape } from '../doubles/mock/shape.js';
import { rootSubject } from '../doubles/shared/root.js';
import { doubleOf } from '../record/doubles.js';
import { PatchError } from '../runtime/errors.js';
import { allOrNone } from '../runtime/undo.js';
import { reachedBy } from '../typed-mocks/index.js';
import type { NamespaceReference } from './modules/reference.js';
import type { PatchHandle } from './registry/handle.js';
import { startPatch, type PatchPlan } from './registry/registry.js';
import { isComponent, planOf, type ReplacementRequest } from './replacement.js';

/** `patch(namespace)`: mocks each function and class that a module exports, as one patch. */
export function patchNamespace(
  { name, namespace, targetOf }: NamespaceReference,
  request: ReplacementRequest,
): PatchHandle {
  if (request.kind === 'value')
    throw new PatchError(
      `Cannot replace ${name} as a whole: each file has its own copy of the module. Patch its exports, as in patch(${name}.key, value).`,
    );
  const plans = new Map<unknown, PatchPlan>();
  const originals: Record<string, unknown> = {};
  const members: Record<string, unknown> = {};
  for (const key of Object.keys(namespace)) {
    originals[key] = members[key] = namespace[key];
    if (typeof members[key] !== 'function' && !isComponent(members[key])) continue;
    const target = targetOf(key);
    const original = (originals[key] = target.original());
    // One function may be exported under several names.
    if (!plans.has(original)) plans.set(original, planOf(target, request));
    members[key] = plans.get(original)!.value;
    reachedBy(doubleOf(members[key])!.subject, [{ member: key }]);
  }
  if (plans.size === 0) {
    throw new PatchError(
      `Cannot patch ${name}: the module exports no function or class. Patch a constant by its name: patch(${name}.key, value).`,
    );
  }
  const whole = new MockDouble({
    subject: rootSubject({ name }, name),
    shape: new ExampleShape(members),
    rules: {},
  });
  whole.furnish(members);
  return startPatch({
    value: whole.proxy,
    original: () => originals,
    apply: (lifetime) => allOrNone([...plans.values()].map((plan) => () => plan.apply(lifetime))),
    mega: new MegaHandle(() => whole),
    onLifetime: (over) => plans.forEach((plan) => plan.onLifetime?.(over)),
  });
}
