import { MockDouble } from '../doubles/mock/mock-double.js';
import { ExampleShape } from '../doubles/mock/shape.js';
import { rootSubject } from '../doubles/shared/root.js';
import { isComponent } from '../libraries/index.js';
import { MegaHandle } from '../mega/mega-handle.js';
import { behindStandIn, doubleOf } from '../record/doubles.js';
import { hasOwn, type Key } from '../runtime/builtins.js';
import { PatchError } from '../runtime/errors.js';
import { memberPath } from '../runtime/member-path.js';
import { isObject, isPlainObject } from '../runtime/objects.js';
import { allOrNone } from '../runtime/undo.js';
import { reachedBy } from '../typed-mocks/index.js';
import { valueText } from '../values/print.js';
import { isImportedNamespace } from './modules/packages.js';
import type { Argument } from './reference/argument.js';
import { memberTarget } from './reference/target.js';
import { startPatch, type PatchPlan } from './registry.js';
import { planOf, type ReplacementRequest } from './replacement.js';
import type { PatchHandle } from './types.js';

function hasFunctions(exports: unknown): exports is Record<Key, unknown> {
  if (!isObject(exports) || !isPlainObject(exports)) return false;
  return Object.values(exports).some((each) => typeof each === 'function');
}

/** What goes in one export's place. Gives nothing where it stays. */
function requestFor(
  whole: ReplacementRequest,
  key: string,
  exported: unknown,
): ReplacementRequest | undefined {
  if (whole.kind !== 'value')
    return typeof exported === 'function' || isComponent(exported) ? whole : undefined;
  const given = whole.value as Record<string, unknown>;
  if (!(key in given) || Object.is(given[key], exported)) return undefined;
  return { kind: 'value', value: given[key] };
}

/** Patches a module export by export, as one patch. Gives nothing for any other argument. */
export function patchNamespace(
  argument: Argument,
  request: ReplacementRequest,
): PatchHandle | undefined {
  const { module, keys, written, route } = argument;
  const [namespace, site] = [behindStandIn(argument.value), route?.site];
  if (keys.length > 0 || doubleOf(namespace)) return undefined;
  const isRequired = site?.commonJs && site.name === '*';
  if (!isImportedNamespace(namespace, site) && !(isRequired && hasFunctions(namespace)))
    return undefined;
  // Each file has a copy of its own of such a module, so it can be patched only member by member.
  const isCopied = site?.commonJs && (site.foreign || hasOwn(namespace, '__esModule'));
  const isOwn = site && !site.commonJs && !site.foreign;
  if (request.kind !== 'mock' && !isCopied && !isOwn) return undefined;
  const name = written?.text ?? 'module';
  if (request.kind === 'value' && isCopied)
    throw new PatchError(
      `Cannot replace ${name} as a whole: each file has its own copy of the module. Patch its exports, as in patch(${name}.key, value).`,
    );
  if (request.kind === 'value' && !isObject(request.value))
    throw new TypeError(
      `The replacement of the module ${name} must be an object of its exports, but got ${valueText(request.value)}.`,
    );
  const plans = new Map<unknown, PatchPlan>();
  const originals: Record<string, unknown> = {};
  const members: Record<string, unknown> = {};
  for (const key of Object.keys(namespace)) {
    originals[key] = members[key] = namespace[key];
    const wanted = requestFor(request, key, members[key]);
    if (!wanted) continue;
    const text = memberPath(name, key);
    const target = memberTarget(namespace, key, site, { module, written: { text, depth: 1 } });
    const original = (originals[key] = target.original());
    // One function may be exported under several names.
    const identity = isObject(original) ? original : key;
    const plan = plans.get(identity) ?? planOf(target, wanted);
    plans.set(identity, plan);
    members[key] = plan.value;
    const double = doubleOf(plan.value);
    if (double) reachedBy(double.subject, [{ member: key }]);
  }
  if (plans.size === 0 && request.kind !== 'value') {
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
