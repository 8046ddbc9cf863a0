// Needs the packages of examples/, which `npm run test:examples` installs.
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, scratchProject } from '../scripts/scratch.js';
import { median, printPaired, printRow } from './measure.js';

const ROUNDS = Number(process.env.SUITE_ROUNDS ?? 5);

const TEST = `
  import { GetObjectCommand, S3Client } from '@aws-sdk/client-s3';
  import type { Request, Response } from 'express';
  import type { Knex } from 'knex';
  import { mock } from 'megaspy';
  import { expect, test } from 'vitest';
  test('mocks', async () => {
    const [req, res, db] = [mock<Request>(), mock<Response>(), mock<Knex>()];
    res.status(200).json([req.path, await db.schema.hasTable('orders')]);
    const { $metadata } = await mock(S3Client).send(new GetObjectCommand({ Bucket: 'b', Key: 'k' }));
    expect($metadata).toBeDefined();
    const start = performance.now();
    void [req.secure, req.hostname, req.protocol, req.ips, req.fresh];
    console.log('question', (performance.now() - start) / 5);
  });`;

/** Of the whole machine, since the checker is no child that is waited for. Linux only. */
function busySeconds() {
  const [user, nice, system] = readFileSync('/proc/stat', 'utf8').split(/\s+/).slice(1).map(Number);
  return (user + nice + system) / 100;
}

export function types() {
  for (const version of ['7.1', '6']) {
    const files = Object.fromEntries(Array.from({ length: 10 }, (_, i) => [`${i}.test.ts`, TEST]));
    const project = scratchProject(
      {
        ...files,
        'tsconfig.json':
          '{ "compilerOptions": { "module": "preserve", "lib": ["es2023"], "types": ["node"], "strict": true } }',
        'vitest.config.js': `import megaspy from 'megaspy/plugin';\nexport default { plugins: [megaspy()] };`,
      },
      { home: join(ROOT, 'examples') },
    );
    try {
      execFileSync('npm', ['install', '--silent', '--no-audit', `typescript@${version}`], {
        cwd: project.folder,
      });
      for (const part of ['dist', 'package.json'])
        cpSync(join(ROOT, part), join(project.folder, 'node_modules/megaspy', part), {
          recursive: true,
        });
      const [times, questions] = [{ 0: [], 1: [] }, []];
      for (let round = 0; round < 2 * ROUNDS; round++) {
        const [mode, start] = [round % 2, busySeconds()];
        const { passed, output } = project.vitest([], { MEGASPY_TYPES: `${mode}` });
        if (passed !== 10) throw new Error(output);
        times[mode].push(busySeconds() - start);
        if (mode) questions.push(...output.match(/(?<=question )[\d.]+/g).map(Number));
      }
      printPaired(
        `Ten files, types on against off, TypeScript ${version}`,
        times[1],
        times[0],
        's of CPU',
      );
      printRow('A later question', `${median(questions).toFixed(2)} ms`);
    } finally {
      project.remove();
    }
  }
}
