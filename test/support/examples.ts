import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { cleanEnv, ROOT } from './project.js';

/** Coverage and mutation run on a copy that has no examples/, and whose source is printed anew. */
export const IS_COPY = existsSync(join(ROOT, 'src/probe.ts'));

/** A page's code blocks that name a file on their first line, the output shown after each, and its commands. */
export function examplesOf(page) {
  const [files, outputs, commands] = [{}, {}, []];
  const text = readFileSync(join(ROOT, page), 'utf8');
  let last;
  for (const [, language, code] of text.matchAll(/^```(\w+)\n(.*?)^```/gms)) {
    const name = /^\/\/ ([\w./-]+\.[jt]s)\n/.exec(code)?.[1];
    if (name) files[(last = name)] = code;
    else if (language === 'text') outputs[last] = code;
    else if (language === 'console') {
      const [, command, shown] = /^\$ (.*?)\n(.*)/s.exec(code);
      commands.push({ command, shown });
    }
  }
  return { files, outputs, commands };
}

/** Times differ from run to run, and with them the padding. */
const timeless = (text) =>
  text
    .replace(/\d+\.\d+ms/g, 'T')
    .replace(/ +/g, ' ')
    .trim();

export function expectShown(output, shown) {
  expect(timeless(output)).toContain(timeless(shown));
}

/** Counts of runs, times and random numbers differ from one search to the next. */
const countless = (text) =>
  text.replace(/\d+( of \d+)? runs|[\d.]+ s\b|(drew|--repeat) [\d.e-]+/g, 'N').trim();

/** Runs a page's `npx megaspy why`, which must find a failure and print just what the page shows. */
export function expectReport({ command, shown }, cwd, env = {}) {
  const [program, ...args] = command.split(' ');
  const { status, stdout, stderr } = spawnSync(program, args, {
    cwd,
    // A missing command must fail, and not be fetched.
    env: cleanEnv({ npm_config_offline: 'true', npm_config_yes: 'false', ...env }),
    encoding: 'utf8',
  });
  expect(countless(stdout), stderr).toBe(countless(shown));
  expect(status).toBe(1);
}

/** Makes `npx megaspy` work in a scratch project. */
export function linkCommand(folder) {
  const bin = join(folder, 'node_modules/megaspy/dist/why/megaspy.js');
  chmodSync(bin, 0o755);
  mkdirSync(join(folder, 'node_modules/.bin'));
  symlinkSync(bin, join(folder, 'node_modules/.bin/megaspy'));
}
