/** Reads scripts with the parser at hand. */
import { parse } from 'acorn';
import { scriptReader } from './script-reader.js';

export const scriptOf = scriptReader(hasModuleSyntax);

export function hasModuleSyntax(code: string): boolean {
  try {
    const { body } = parse(code, { ecmaVersion: 'latest', sourceType: 'module' });
    return body.some(({ type }) => /^(Import|Export)/.test(type));
  } catch {
    return false;
  }
}
