// Fills each `<!-- from … -->` region of docs/reference.md. The rest of the page is written by hand.
import { join } from 'node:path';
import { ROOT } from '../scratch.js';
import { anchorOf } from './anchor.js';
import { entriesOf } from './entries.js';

export const PAGE = join(ROOT, 'docs/reference.md');

const REGION = /<!-- from (.*?) -->.*?<!-- end -->/gs;
const TERM = /(?<![`\w])(double|stub|check|matcher|event)s?(?![`\w])/g;

const wordsOf = (list) => list.trim().split(/\s+/);
const distinct = (values) => [...new Set(values.filter(Boolean))];
const fenced = (code) => (code.startsWith('```') ? code : `\`\`\`ts\n${code}\n\`\`\``);

/** Each region's entries. An option that has the name of a function says what it is. */
function regionsOf(page) {
  const regions = [...page.matchAll(REGION)].map(([, list]) => entriesOf(wordsOf(list)));
  const earlier = new Set();
  for (const entries of regions) {
    for (const entry of entries)
      if (earlier.has(entry.title) && entry.node.questionToken) entry.title += ' option';
    for (const { title } of entries) earlier.add(title);
  }
  return regions;
}

/** Editors show the comments too, so they hold no links. Names and terms get theirs here, once each. */
function linked(text, own, titles) {
  const done = new Set([own]);
  const once = (key, words, heading) =>
    done.has(key) || !done.add(key) ? words : `[${words}](#${anchorOf(heading)})`;
  return text
    .replace(/`[^`]+`/g, (code) => {
      const title = [code, `type ${code}`].find((each) => titles.has(each));
      return title ? once(title, code, title) : code;
    })
    .replace(/\[.*?\]\(.*?\)|`[^`]+`|[^[`]+/g, (part) =>
      /^[[`]/.test(part) ? part : part.replace(TERM, (word, term) => once(term, word, term)),
    );
}

/** Overloads, and members of one name, share a section. */
function sectionsOf(entries, titles) {
  return distinct(entries.map(({ title }) => title)).flatMap((title) => {
    const parts = entries.filter((entry) => entry.title === title);
    const text = distinct(parts.map((part) => part.text)).join('\n\n');
    return [
      `### ${title}`,
      fenced(distinct(parts.map((part) => part.signature ?? part.code)).join('\n')),
      linked(text, title, titles),
      ...parts.flatMap((part) => part.examples).map(fenced),
    ];
  });
}

export function filled(page) {
  // A method that is declared again with another result keeps the entry of its first declaration.
  const seen = new Set();
  const regions = regionsOf(page).map((entries) => {
    const fresh = entries.filter(({ title }) => !seen.has(title));
    for (const { title } of fresh) seen.add(title);
    return fresh;
  });
  const byHand = page.replace(REGION, '').match(/(?<=^### ).*/gm);
  const titles = new Set([...seen, ...byHand]);
  return page.replace(REGION, (_, list) => {
    const entries = regions.shift();
    const names = distinct(entries.map(({ title }) => `[${title}](#${anchorOf(title)})`));
    const index = names.length > 3 ? [names.join(' · ')] : [];
    const body = [...index, ...sectionsOf(entries, titles)];
    const kept = ['<!-- prettier-ignore-start -->', ...body, '<!-- prettier-ignore-end -->'];
    return [`<!-- from ${list} -->`, ...kept, '<!-- end -->'].join('\n\n');
  });
}
