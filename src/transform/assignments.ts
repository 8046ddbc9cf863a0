import type { AnyNode, AssignmentExpression, UpdateExpression } from 'acorn';
import { namesIn } from '../syntax/scopes.js';
import type { Module } from './module.js';

/** No Proxy sees an assignment to a name, so one to a name that is spied on reports itself. */
export function noteAssignment(
  module: Module,
  node: AssignmentExpression | UpdateExpression,
  ancestors: AnyNode[],
  spied: readonly string[] = [],
): void {
  if (spied.length === 0) return;
  for (const name of namesIn(
    (node.type === 'UpdateExpression' ? node.argument : node.left) as never,
  )) {
    const index = spied.includes(name) ? module.bindingOf(name, ancestors) : undefined;
    if (index === undefined || module.constants.has(name)) continue;
    // In place of the first character, so that the added call maps to the assignment.
    module.edits.update(
      node.start,
      node.start + 1,
      `${module.footer.helper('assigned')}(${index})(${module.edits.slice(node.start, node.start + 1)}`,
      { overwrite: true },
    );
    module.edits.appendLeft(node.end, ')');
  }
}
