import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { anchorOf } from '../scripts/reference/anchor.js';
import { ROOT } from '../scripts/scratch.js';
import { IS_COPY } from './support/examples.js';

const docs = readdirSync(join(ROOT, 'docs'), { recursive: true }).map((name) => `docs/${name}`);
const pages = [...readdirSync(ROOT), ...docs].filter((name) => name.endsWith('.md'));

const proseOf = (path) => readFileSync(path, 'utf8').replace(/^ *```.*?^ *```/gms, '');

/** A heading that repeats gets a number, as on GitHub. */
function anchorsOf(path) {
  const counts = new Map();
  return [...proseOf(path).matchAll(/^#+ (.*)/gm)].map(([, heading]) => {
    const anchor = anchorOf(heading);
    const earlier = counts.get(anchor) ?? 0;
    counts.set(anchor, earlier + 1);
    return earlier ? `${anchor}-${earlier}` : anchor;
  });
}

test.skipIf(IS_COPY).each(pages)('each link in %s leads to a file and a heading', (page) => {
  const from = join(ROOT, page);
  const own = anchorsOf(from);
  const prose = proseOf(from).replace(/`[^`\n]*`/g, '');
  const links = new Set(prose.match(/(?<=\]\()(?!\w+:)[^)\s]+/g));
  const broken = [...links].filter((link) => {
    const [file, anchor] = link.split('#');
    const to = file ? join(dirname(from), file) : from;
    return !existsSync(to) || (anchor && !(file ? anchorsOf(to) : own).includes(anchor));
  });
  expect(broken).toEqual([]);
});
