import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { ROOT } from './project.js';

/** A page's code blocks that name a file on their first line, and the output shown after each. */
export function examplesOf(page) {
  const [files, outputs] = [{}, {}];
  const text = readFileSync(join(ROOT, page), 'utf8');
  let last;
  for (const [, language, code] of text.matchAll(/^```(\w+)\n(.*?)^```/gms)) {
    const name = /^\/\/ ([\w.-]+\.[jt]s)\n/.exec(code)?.[1];
    if (name) files[(last = name)] = code;
    else if (language === 'text') outputs[last] = code;
  }
  return { files, outputs };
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
