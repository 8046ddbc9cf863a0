// Chooses small bugs for the source, and plants them all at once, each behind a probe.
import { createHash } from 'node:crypto';
import MagicString from 'magic-string';
import ts from 'typescript';
import { readSource, sourceFiles } from '../probed-copy.js';

const BOUNDS = { '<': '<=', '<=': '<', '>': '>=', '>=': '>' };
const OPERATORS = {
  '===': '!==',
  '!==': '===',
  '&&': '||',
  '||': '&&',
  '??': '&&',
  '??=': '=',
  '+': '-',
  '-': '+',
  '+=': '-=',
  '-=': '+=',
  '*': '/',
  '/': '*',
};
/** So that a small folder and a rare kind are measured too. */
const LEAST_IN_FOLDER = 3;
const LEAST_OF_KIND = 4;

function isCondition(node) {
  const { parent } = node;
  return ts.isIfStatement(parent) ? parent.expression === node : parent.condition === node;
}

/** A literal may also name a property or a module. */
function isValue(literal) {
  const { parent } = literal;
  return parent.name !== literal && parent.expression?.kind !== ts.SyntaxKind.ImportKeyword;
}

function isDroppable(node) {
  if (ts.isExpressionStatement(node))
    return node.expression.expression?.kind !== ts.SyntaxKind.SuperKeyword;
  if (ts.isReturnStatement(node)) return !node.expression;
  return ts.isThrowStatement(node) || ts.isContinueStatement(node);
}

/** The bugs that fit a node, each as its kind and the text that takes the node's place. */
function* bugsOf(node) {
  if (isDroppable(node)) yield ['statement', ''];
  if (isCondition(node) && !ts.isForStatement(node.parent)) {
    yield ['condition', 'true'];
    yield ['condition', 'false'];
  }
  if (ts.isReturnStatement(node.parent) && node.getText() !== 'undefined')
    yield ['return', 'undefined'];
  if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.ExclamationToken)
    yield ['condition', `!${node.getText()}`];
  if (ts.isBinaryExpression(node)) {
    const operator = node.operatorToken.getText();
    const joined = (other) => `(${node.left.getText()}) ${other} (${node.right.getText()})`;
    if (BOUNDS[operator]) yield ['bound', joined(BOUNDS[operator])];
    if (OPERATORS[operator]) yield ['operator', joined(OPERATORS[operator])];
  }
  if (node.kind === ts.SyntaxKind.TrueKeyword) yield ['constant', 'false'];
  if (node.kind === ts.SyntaxKind.FalseKeyword) yield ['constant', 'true'];
  if (ts.isNumericLiteral(node) && isValue(node)) yield ['constant', `${Number(node.text) + 1}`];
  if (ts.isStringLiteral(node) && isValue(node)) yield ['constant', node.text ? `''` : `'x'`];
}

const neverRuns = (node) =>
  ts.isTypeNode(node) ||
  ts.isInterfaceDeclaration(node) ||
  ts.isImportDeclaration(node) ||
  ts.isExportDeclaration(node) ||
  ts.isModuleDeclaration(node);

function candidatesIn(file) {
  const source = ts.createSourceFile(file, readSource(file), ts.ScriptTarget.Latest, true);
  const found = [];
  const visit = (node) => {
    if (neverRuns(node)) return;
    const [start, end] = [node.getStart(), node.getEnd()];
    const line = source.getLineAndCharacterOfPosition(start).line + 1;
    for (const [kind, text] of bugsOf(node))
      found.push({ file, line, start, end, kind, original: node.getText(), text });
    node.forEachChild(visit);
  };
  source.forEachChild(visit);
  return found;
}

export const folderOf = ({ file }) => file.split('/')[1];

/** At least `count`, from each folder by its size, in an order that makes any beginning a fair sample. */
export function chooseMutants(seed, count) {
  const all = sourceFiles().flatMap(candidatesIn);
  for (const each of all) {
    const { file, start, end, text } = each;
    each.lot = createHash('sha1').update([seed, file, start, end, text].join()).digest('hex');
  }
  all.sort((a, b) => a.lot.localeCompare(b.lot));
  const groups = (keyOf) =>
    [...new Set(all.map(keyOf))].map((key) => all.filter((each) => keyOf(each) === key));
  const ofFolders = groups(folderOf).flatMap((group) => {
    const share = Math.ceil((count * group.length) / all.length);
    return group.slice(0, Math.max(share, LEAST_IN_FOLDER));
  });
  const ofKinds = groups(({ kind }) => kind).flatMap((group) => group.slice(0, LEAST_OF_KIND));
  return [...new Set([...ofFolders, ...ofKinds])]
    .sort((a, b) => a.lot.slice(20).localeCompare(b.lot.slice(20)))
    .map((mutant, id) => ({ ...mutant, id }));
}

/** The text of each file that has mutants. */
export function plant(mutants) {
  const edits = {};
  const outerFirst = mutants.toSorted((a, b) => a.start - b.start || b.end - a.end);
  for (const { id, file, start, end, kind, text } of outerFirst) {
    const [before, after] =
      kind === 'statement'
        ? [`{ if (!__probe(${id})) `, ' }']
        : [`(__probe(${id}) ? (${text}) : `, ')'];
    edits[file] ??= new MagicString(readSource(file));
    edits[file].appendRight(start, before).prependLeft(end, after);
  }
  return Object.fromEntries(Object.entries(edits).map(([file, code]) => [file, code.toString()]));
}
