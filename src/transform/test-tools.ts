/** What the transform knows of test runners, and of megaspy as a module sees it. */
import type { AnyNode, Program } from 'acorn';
import { isName, keyOf, staticKey, walk, writtenKey } from '../syntax/parser.js';
import type { Scopes } from '../syntax/scopes.js';

/** These are never patched, and runners read test files for the calls of some of them. */
const TEST_TOOLS = /^(vitest|megaspy|@vitest|@jest|mocha|node:test|(node:)?assert)(\/|$)/;

export function isTestTool(source: string): boolean {
  return TEST_TOOLS.test(source);
}

/** A module has these as globals, or through a file of fixtures. */
const TEST_NAMES = ['test', 'it', 'describe', 'suite', 'expect', 'Mega', 'patch'];
const MENTIONS_ONE = new RegExp(String.raw`\b(${TEST_NAMES.join('|')}|megaspy|vitest)\b`);

function namesTool(source: AnyNode | undefined): boolean {
  return source?.type === 'Literal' && isTestTool(String(source.value));
}

export function usesTestTools(program: Program, scopes: Scopes, code: string): boolean {
  if (program.body.some((node) => node.type === 'ImportDeclaration' && namesTool(node.source)))
    return true;
  // Most modules can be ruled out with no walk.
  if (!MENTIONS_ONE.test(code)) return false;
  let found = false;
  walk().ancestor(program, {
    ImportExpression: ({ source }) => (found ||= namesTool(source)),
    CallExpression: (call) =>
      (found ||= isName(call.callee, 'require') && namesTool(call.arguments[0])),
    ImportSpecifier: ({ imported }) =>
      (found ||= TEST_NAMES.includes(staticKey(imported, false) ?? '')),
    Identifier: ({ name }, _, path) =>
      (found ||= TEST_NAMES.includes(name) && !scopes.resolve(name, path)),
    MemberExpression: (member) => (found ||= writtenKey(member) === 'Mega'),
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
      const owner = callee.type === 'MemberExpression' ? callee.object : undefined;
      const isRunner = isName(owner, 'vi') || isName(owner, 'vitest');
      found ||= isRunner && MODULE_MOCKING.includes(keyOf(callee) ?? '');
    },
  });
  return found;
}
