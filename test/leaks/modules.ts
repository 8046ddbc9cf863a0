import { join } from 'node:path';
import { spy } from 'megaspy';
import { beforeEach } from 'vitest';
import { observers } from '../../src/lifetime/observers.js';
import { moduleRegistry } from '../../src/patch/modules/module-registry.js';

const alive = [];

/** Lists a module as its footer would. `names` then holds its module-level names. */
export function load<T extends object>(file: string, names: T, fields = {}): T {
  const keys = Object.keys(names);
  const module: any = {
    id: join(process.cwd(), file),
    names: keys,
    get: (index) => names[keys[index]],
    set: (index, value) => (names[keys[index]] = value),
    ...{ copies: [], imports: [], computed: [], derived: [], isTest: false, ...fields },
  };
  alive.push(module);
  moduleRegistry.modules.push(new WeakRef(module));
  moduleRegistry.loaded?.(module);
  return names;
}

/** Each test starts with no modules, and takes its observers with it. */
export function withFreshModules(): void {
  // The observer that follows spies comes with the first of them, and must stay.
  spy({});
  beforeEach(() => {
    const before = new Set(observers.list);
    Object.assign(moduleRegistry, { modules: [], wasUsed: true });
    return () => {
      const kept = observers.list.filter((each) => before.has(each));
      observers.list.splice(0, Infinity, ...kept);
    };
  });
}
