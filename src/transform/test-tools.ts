/** What the transform knows of test runners, and of megaspy as a module sees it. */
import type { CallExpression, Program } from 'acorn';
import { staticKey, walk } from '../syntax/parser.js';
import type { Scopes } from '../syntax/scopes.js';
import { keyOf } from './expressions.js';

/** These are never patched, and runners read test files for the calls of some of them. */
const TEST_TOOLS = /^(vitest|megaspy|@vitest|@jest|mocha|node:test|(node:)?assert)(\/|$)/;

export function isTestTool(source: string): boolean {
  return TEST_TOOLS.test(source);
}

/** A module has these as globals, or through a file of fixtures. */
const TEST_NAMES = ['test', 'it', 'describe', 'suite', 'expect', 'Mega', 'patch'];
const MENTIONS_ONE = new RegExp(String.raw`\b(${TEST_NAMES.join('|')}|megaspy|vitest)\b`);

function requiredBy({ callee, arguments: [first] }: CallExpression): string | undefined {
  return callee.type === 'Identifier' && callee.name === 'require' && first?.type === 'Literal'
    ? String(first.value)
    : undefined;
}

export function usesTestTools(program: Program, scopes: Scopes, code: string): boolean {
  for (const node of program.body) {
    if (node.type === 'ImportDeclaration' && isTestTool(String(node.source.value))) return true;
  }
  // Most modules can be ruled out with no walk.
  if (!MENTIONS_ONE.test(code)) return false;
  let found = false;
  walk().ancestor(program, {
    ImportExpression({ source }) {
      found ||= source.type === 'Literal' && isTestTool(String(source.value));
    },
    CallExpression(node) {
      found ||= isTestTool(requiredBy(node) ?? '');
    },
    ImportSpecifier({ imported }) {
      found ||= TEST_NAMES.includes(staticKey(imported, false)!);
    },
    Identifier({ name }, _, ancestors) {
      found ||= TEST_NAMES.includes(name) && !scopes.resolve(name, ancestors);
    },
    MemberExpression({ property, computed }) {
      found ||= staticKey(property, computed) === 'Mega';
    },
  });
  return found;
}

const MODULE_MOCKING = ['mock', 'unmock', 'doMock', 'doUnmock', 'hoisted'];

/** Vitest rewrites such a module's imports itself, and then calls them as methods of their namespace. */
export function mocksModules(program: Program, code: string): boolean {
  let found = false;
  if (!/\b(vi|vitest)\s*\./.test(code)) return false;
  walk().simple(program, {
    CallExpression({ callee }) {
      if (callee.type !== 'MemberExpression' || callee.object.type !== 'Identifier') return;
      const isRunner = callee.object.name === 'vi' || callee.object.name === 'vitest';
      found ||= isRunner && MODULE_MOCKING.includes(keyOf(callee) ?? '');
    },
  });
  return found;
}
