// One Vitest for many runs, so that the source is compiled once. It runs in the copy.
import { join } from 'node:path';
import { createVitest } from 'vitest/node';

// The plugin runs here, from the source, and what it has compiled is kept.
globalThis.probeMark = 'server ';

// As Vitest's command line does.
Object.assign(process.env, { TEST: 'true', VITEST: 'true', NODE_ENV: 'test' });

const vitest = await createVitest('test', { watch: false, reporters: [{}], maxWorkers: 1 });
const marks = join(import.meta.dirname, 'marks.js');
vitest.getProjectByName('built').config.setupFiles.push(marks);
await vitest.standalone();
const specifications = await vitest.globTestSpecifications();

process.on('disconnect', () => process.exit());
process.on('message', async ({ file, pattern, bail }) => {
  const specification = specifications.find(({ moduleId }) => moduleId === file);
  specification.project.config.bail = vitest.config.bail = bail ? 1 : 0;
  vitest.setGlobalTestNamePattern(pattern ?? '');
  const { testModules, unhandledErrors } = await vitest.runTestSpecifications([specification]);
  const module = testModules.find(({ moduleId }) => moduleId === file);
  process.send({ passed: module.ok() && unhandledErrors.length === 0 });
});
process.send(
  specifications.map(({ moduleId, project }) => ({
    file: moduleId,
    isBuilt: project.name === 'built',
  })),
);
