/** Changes Vitest's resolved config, for all its projects, before any file is chosen. */
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { plan, refuse } from '../probe/channel.js';
import { instrumenter, selection } from '../probe/probe.js';
import { wrapMethod } from '../probe/wrapping.js';
import { placeOfFile, type Place } from '../protocol/places.js';
import { countsSteps } from '../protocol/plan.js';

interface Config {
  runner?: string;
  bail?: number;
  maxWorkers?: number;
  shard?: unknown;
  passWithNoTests?: boolean;
  browser?: { enabled?: boolean };
  sequence: { sequencer?: unknown };
  snapshotOptions: { updateSnapshot: string };
}

interface Project {
  name: string;
  config: Config;
  provide(key: string, value: unknown): void;
  vite: { environments: Record<string, { pluginContainer: object }> };
}

export interface Vitest {
  version: string;
  config: Config;
  projects: Project[];
  specifications: object;
  /** Version 4 has `results` and `_fsCache`, and version 5 the others. */
  cache: { results: object; _update?: unknown; _modules?: object };
  _fsCache?: object;
}

interface Specification {
  moduleId: string;
  pool: string;
  project: Project;
}

/** What our runner needs in a worker. */
export interface RunnerSetUp {
  /** The project's own Vitest, wherever megaspy is installed. */
  vitest: string;
  theirs: string | undefined;
}

function placeOf({ moduleId, project }: Specification): Place {
  return placeOfFile(plan.root, moduleId, project.name);
}

function instrumentModules({ vite }: Project): void {
  for (const [name, { pluginContainer }] of Object.entries(vite.environments)) {
    // That one runs `globalSetup` files, in a process with no tests.
    if (name === '__vitest__') continue;
    wrapMethod(pluginContainer, 'transform', async (transform, args) => {
      const result = (await transform(...args)) as { code: string; map?: { mappings?: string } };
      const file = String(args[1]).replace(/\?.*$/, '');
      const map = result.map?.mappings ? result.map : undefined;
      return { ...result, code: instrumenter().instrument(result.code, file, map) };
    });
  }
}

export function setUpVitest(vitest: Vitest): void {
  if (!/^(4\.[1-9]|[5-9]|\d\d)/.test(vitest.version))
    refuse(`The project has Vitest ${vitest.version}. Install Vitest 4.1 or later.`);
  const manifest = createRequire(process.argv[1] ?? '').resolve('vitest/package.json');
  const entry = pathToFileURL(join(dirname(manifest), 'dist', 'index.js')).href;
  for (const project of vitest.projects) {
    const { config } = project;
    if (config.browser?.enabled)
      refuse("Vitest's browser mode is on. Choose the projects that run on Node, with --project.");
    project.provide('megaspyWhy', { vitest: entry, theirs: config.runner } satisfies RunnerSetUp);
    config.runner = fileURLToPath(new URL('vitest-runner.js', import.meta.url));
    if (countsSteps(plan)) instrumentModules(project);
  }
  for (const { config } of [vitest, ...vitest.projects]) {
    config.bail = 0;
    config.snapshotOptions.updateSnapshot = config.snapshotOptions.updateSnapshot.replace(
      'all',
      'new',
    );
    if (selection.isPartial)
      Object.assign(config, { maxWorkers: 1, shard: undefined, passWithNoTests: true });
  }
  keepCaches(vitest);
  if (selection.isPartial) choose(vitest);
}

function keepCaches({ cache, version, _fsCache: modules = cache._modules }: Vitest): void {
  // The results of a run decide the order of the next.
  if (cache._update) wrapMethod(cache, '_update', () => undefined);
  else wrapMethod(cache.results, 'writeToCache', () => undefined);
  if (!countsSteps(plan)) return;
  // Instrumented code must neither come from the cache on disk nor go into it.
  if (!modules || !('getMemoryCachePath' in modules))
    refuse(`The module cache of Vitest ${version} cannot be turned off. Update megaspy.`);
  wrapMethod(modules, 'getMemoryCachePath', () => null);
}

function choose({ config, specifications }: Vitest): void {
  wrapMethod(specifications, 'getRelevantTestSpecifications', async (find, args) => {
    const found = (await find(...args)) as Specification[];
    return selection.taken(
      found.filter(({ pool }) => pool !== 'typescript'),
      placeOf,
    );
  });
  config.sequence.sequencer = class {
    sort(files: Specification[]): Specification[] {
      return selection.sorted(files, placeOf);
    }
  };
}
