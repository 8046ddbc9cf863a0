import { checkOptions, checkValue, FLAG, FUNCTION } from '../config/options.js';
import { SPY_RULES, type SpyOptions } from '../doubles/spy/create.js';
import { patchInstances } from '../patch/instances/instances.js';
import { patchNamespace } from '../patch/namespace.js';
import { propertyTarget } from '../patch/places/property-target.js';
import { patchAssign, patchGetter, patchRemove } from '../patch/properties.js';
import { argumentOf } from '../patch/reference/argument.js';
import { targetOf } from '../patch/reference/target.js';
import { activePatches, runGroup, stopAll } from '../patch/registry.js';
import { replace, type ReplacementRequest } from '../patch/replacement.js';
import type { Patcher, PatchHandle } from '../patch/types.js';
import { quietly } from '../runtime/quiet.js';

/** An explicit `undefined` is a replacement like any other. */
function requestFor(replacement: unknown[]): ReplacementRequest {
  return replacement.length === 0 ? { kind: 'mock' } : { kind: 'value', value: replacement[0] };
}

function start(thing: unknown, request: ReplacementRequest): PatchHandle {
  const argument = argumentOf(thing);
  return patchNamespace(argument, request) ?? replace(targetOf(argument), request);
}

function patchThing(thing: unknown, ...replacement: unknown[]): PatchHandle {
  return quietly(() => {
    if (replacement.length > 1) {
      throw new TypeError(
        `patch() takes the thing and its replacement. For a key, use patch.object(owner, 'key', value).`,
      );
    }
    return start(thing, requestFor(replacement));
  });
}

const forms = {
  spy: (thing: unknown, options?: SpyOptions): PatchHandle =>
    quietly(() =>
      start(thing, { kind: 'spy', options: checkOptions('patch.spy()', options, SPY_RULES) }),
    ),

  instances: (type: unknown, ...none: unknown[]): PatchHandle => {
    if (none.length > 0)
      throw new TypeError(
        `patch.instances() takes only the class. Stub a method with Mega(patch.instances(Class).instance.method).`,
      );
    return quietly(() => patchInstances(argumentOf(type)));
  },

  object: (owner: unknown, key: unknown, ...rest: unknown[]): PatchHandle =>
    quietly(() => {
      const options = rest[1] as { create?: boolean } | undefined;
      const { create } = checkOptions('patch.object()', options, { create: FLAG });
      return replace(propertyTarget(owner, key, create), requestFor(rest));
    }),

  getter: (owner: unknown, key: unknown, ...none: unknown[]): PatchHandle => {
    if (none.length > 0)
      throw new TypeError(
        `patch.getter() takes no value. Write patch.getter(owner, 'key').returns(value).`,
      );
    return quietly(() => patchGetter(owner, key));
  },
  assign: (owner: unknown, values: unknown): PatchHandle =>
    quietly(() => patchAssign(owner, values)),

  remove: (owner: unknown, key: unknown): PatchHandle => quietly(() => patchRemove(owner, key)),

  scope<R>(body: () => R): R {
    checkValue('The body of patch.scope()', body, FUNCTION);
    return runGroup(body);
  },

  stopAll: (): void => quietly(stopAll),
};

export const patch = Object.defineProperty(Object.assign(patchThing, forms), 'active', {
  enumerable: true,
  get: () => quietly(activePatches),
}) as unknown as Patcher;
