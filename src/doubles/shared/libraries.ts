/**
 * What libraries ask of any value, in order to tell what it is. A mock of an interface would say yes to
 * it all. The key alone cannot decide, since `schedule` is also somebody's method; who asks can.
 */
import { SafeMap, testPattern, type Key } from '../../runtime/builtins.js';
import { isObject } from '../../runtime/objects.js';
import { quietly } from '../../runtime/quiet.js';
import { runner } from '../../runtime/runner.js';
import { callingScript } from '../../stack/capture.js';
import { packageOfFile } from '../../stack/packages.js';
import type { Call } from './answer.js';
import { isProbe } from './probes.js';

interface Library {
  packages: RegExp;
  /** Keys that it probes for. */
  keys: Key[];
  /** It calls these where it finds them, so even a mock of a class that has one hides it. */
  hooks?: Key[];
  /** It tells maps and sets by their internal slots, which no Proxy has. */
  needsRealCollections?: boolean;
  /** It calls components, and renders what they give. */
  renders?: boolean;
}

const words = (list: string): string[] => list.trim().split(/\s+/);

const LIBRARIES: Library[] = [
  { packages: /^rxjs$/, keys: words('schedule subscribe lift getReader length unsubscribe') },
  { packages: /^(vue|@vue\/.*|pinia|vue-router)$/, keys: words('catch effect') },
  {
    packages: /^(react|react-dom|react-dom_client|react-is|react-reconciler|react-test-renderer)$/,
    keys: words(`_owner _store _debugInfo _debugStack displayName defaultProps propTypes PropTypes getDefaultProps contextType contextTypes
      childContextTypes getDerivedStateFromProps getDerivedStateFromError isReactComponent render`),
    hooks: words('props state shouldComponentUpdate getSnapshotBeforeUpdate'),
    renders: true,
  },
  {
    packages: /^@nestjs\//,
    keys: words('forwardRef subscribe lift pipe'),
    hooks: words(
      'onModuleInit onApplicationBootstrap onModuleDestroy beforeApplicationShutdown onApplicationShutdown',
    ),
  },
  {
    packages: /^lodash/,
    keys: ['length', 'nodeType', Symbol.toStringTag, Symbol.iterator],
    needsRealCollections: true,
  },
  // Jest takes a function with `calls` for one of Jasmine's spies.
  { packages: /^expect$/, keys: ['calls'] },
  { packages: /^(knex|pg)$/, keys: words('toSQL toPostgres isRawInstance submit') },
  { packages: /^(axios|form-data|express|superagent)$/, keys: words('pipe') },
  {
    packages: /^(mobx|redux|@reduxjs\/toolkit|immer|valtio|svelte)$/,
    keys: words('subscribe isMobxAction'),
  },
  {
    packages: /^(date-fns|dayjs|moment|luxon|zod)$/,
    keys: words('_isAMomentObject $isDayjsObject isLuxonDateTime catch'),
  },
];

const PROBED = new SafeMap<Key, true>(
  LIBRARIES.flatMap(({ keys, hooks = [] }) =>
    [...keys, ...hooks].map((key): [Key, true] => [key, true]),
  ),
);
/** Brands, which any package may probe for: `__v_isRef`, `@@observable`, `_isVue`; and paths, as `a.b`. */
const BRAND = /^(__(?!typename$|proto__$)|\$\$|@@|_is[A-Z])|\w[.[]/;

function isBrand(key: Key): boolean {
  if (typeof key === 'symbol') return !isProbe(key);

  return testPattern(BRAND, key) !== null;
}

function libraryOf(name: string | undefined): Library | undefined {
  return name === undefined ? undefined : LIBRARIES.find(({ packages }) => packages.test(name));
}

/** Cheap, and false for nearly every key, so that few reads need a look at their stack. */
export function mayBeLibraryProbe(key: Key): boolean {
  return PROBED.has(key) || isBrand(key);
}

/** `isDeclared` says whether the real thing is known to have the member. */
export function isLibraryProbe(key: Key, isDeclared: () => boolean): boolean {
  const asker = packageOfFile(callingScript());
  const library = libraryOf(asker);
  if (library?.hooks?.includes(key)) return true;
  return (
    asker !== undefined && (isBrand(key) || library?.keys.includes(key) === true) && !isDeclared()
  );
}

export function isAskedByRenderer(): boolean {
  return libraryOf(packageOfFile(callingScript()))?.renders === true;
}

export function isAskedByRunner(): boolean {
  return runner.ownsFile(callingScript());
}

export function wantsRealCollection(): boolean {
  return libraryOf(packageOfFile(callingScript()))?.needsRealCollections === true;
}

/** React calls a component with its props and one more argument, or else its `render`. */
export function isRender(key: Key | undefined, { receiver, args }: Call): boolean {
  const mayBe =
    key === 'render' || (receiver === undefined && args.length === 2 && isObject(args[0]));
  return mayBe && quietly(isAskedByRenderer);
}
