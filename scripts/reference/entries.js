// Reads the entries of the reference from the declarations in src/ and their doc comments.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { ROOT } from '../scratch.js';

/** The compiler would take each `@` in an example for a tag, so the text is split here. */
function commentOf(node) {
  const raw = node.jsDoc?.at(-1).getText().slice(3, -2) ?? '';
  const [head, ...examples] = raw.replace(/^ *\* ?/gm, '').split(/^@example\n/m);
  const [text, signature] = head.split(/^@signature /m).map((part) => part.trim());
  return { text, signature, examples: examples.map((example) => example.trim()) };
}

const nameOf = (node) => (node.name ?? node.declarationList?.declarations[0].name)?.getText();
const membersOf = (node) => node.members ?? node.type.types.flatMap((part) => part.members ?? []);
const isType = (node) => ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node);
const upTo = (node, end) => node.getSourceFile().text.slice(node.getStart(), end);

function memberEntry(member, prefix) {
  const name = nameOf(member);
  const owner = name ? prefix : prefix.slice(0, -1);
  const code = member.getText().replace(/^readonly |;$/g, '');
  return {
    node: member,
    title: `\`${owner}${name ?? ''}\``,
    code: owner + code.replaceAll('\n  ', '\n'),
    ...commentOf(member),
  };
}

/** A type is shown whole, unless it is computed or its members have entries of their own. */
function codeOf(node) {
  if (node.body) return upTo(node, node.body.pos);
  const isComputed = ts.isTypeAliasDeclaration(node) && node.typeParameters;
  if (isComputed) return upTo(node, node.type.pos - 1);
  const hasEntries = node.members?.some((member) => commentOf(member).examples.length > 0);
  return hasEntries || ts.isClassDeclaration(node) || node.heritageClauses
    ? upTo(node, node.members.pos - 1)
    : node.getText();
}

function declarationEntry(node) {
  return {
    node,
    title: `${isType(node) ? 'type ' : ''}\`${nameOf(node)}\``,
    code: codeOf(node)
      .replace(/^export (default )?/, '')
      .trim(),
    ...commentOf(node),
  };
}

/**
 * The entries that a list of words asks for. A path chooses the file under src/ for the words after
 * it, `Name` is a declaration, and `Name:prefix` is each of its members, headed with that prefix.
 */
export function entriesOf(words) {
  let file;
  return words.flatMap((word) => {
    if (word.endsWith('.ts')) {
      const text = readFileSync(join(ROOT, 'src', word), 'utf8');
      file = ts.createSourceFile(word, text, ts.ScriptTarget.Latest, true);
      return [];
    }
    const [name, prefix] = word.split(':');
    const node = file.statements.find((statement) => nameOf(statement) === name);
    if (!node) throw new Error(`The reference asks for ${name}, which src/${file.fileName} lacks.`);
    if (prefix === undefined) return [declarationEntry(node)];
    return membersOf(node).map((member) => memberEntry(member, prefix));
  });
}
