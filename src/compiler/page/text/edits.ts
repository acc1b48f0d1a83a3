import { writeExpression } from '../../../runtime/serialize/serialize.ts';
import { closest, contains, type Node } from '../../parse/ast.ts';
import { reassignmentOf } from '../../analysis/known-values.ts';
import { hoistedBy } from '../code.ts';
import type { Names } from './naming.ts';
import type { Selection, Shipped } from '../choice/selection.ts';
import { isStatement } from './code-text.ts';

/** What changes in a piece of code on its way to the page: outer names, defined names, dead branches and folded calls. */
export function editsFor(
  shipped: Shipped,
  { bindings }: Selection,
  names: Names,
  folded: Map<Node, string>,
): Map<Node, string> {
  const { module, node: root, uses } = shipped;
  const edits = new Map<Node, string>();
  const rename = (start: Node): void => {
    let use = start;
    while (!bindings.has(use) && use !== root && use.parent.type === 'MemberExpression') use = use.parent;
    const name = bindings.has(use) ? names.at(bindings.get(use)!, root) : undefined;
    if (name !== undefined) edits.set(use, name);
  };
  const foldedAround = (node: Node): Node | undefined =>
    folded.size > 0 ? closest(node, (call) => folded.has(call) && contains(root, call)) : undefined;

  for (const name of uses.names) {
    const call = foldedAround(name);
    if (call) edits.set(call, writeExpression(folded.get(call)));
    else rename(name);
  }
  if (isStatement(root)) {
    const declared = root.type === 'VariableDeclarator' ? module.declaredBy(root) : hoistedBy(module, root);
    for (const name of declared.flatMap(({ identifiers }) => identifiers as Node[])) {
      if (contains(root, name) && !uses.dead.some((branch) => contains(branch, name))) rename(name);
    }
  } else if (root.type === 'FunctionDeclaration' && root.id && reassignmentOf(module.declaredBy(root)[0])) {
    // As an expression, it would bind its own name for good.
    edits.set(root.id, ' ');
  }
  for (const { node, text } of uses.replacements) if (!foldedAround(node)) edits.set(node, operandAt(node, text));
  for (const node of uses.dead.filter((branch) => !foldedAround(branch))) {
    const variables = hoistedBy(module, node).map(({ name }) => name);
    edits.set(node, !isStatement(node) ? 'void 0' : variables.length > 0 ? `{var ${variables}}` : '{}');
  }
  return edits;
}

/** An expression that means the same wherever `node` stands. */
function operandAt(node: Node, text: string): string {
  const isWord = /^([A-Za-z_$][\w$.]*|"(\\.|[^"\\])*")$/.test(text);
  if (isWord || (/^\d+$/.test(text) && node.parent.type !== 'MemberExpression')) return text;
  // A parenthesis that starts a statement may join the line before.
  const startsStatement = closest(node, ({ type }) => type === 'ExpressionStatement')?.start === node.start;
  return `${startsStatement ? '0,' : ''}(${text})`;
}
