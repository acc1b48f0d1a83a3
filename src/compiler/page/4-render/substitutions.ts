// What changes in a piece of code on its way to the page: free names, defined names, dead branches and folded calls.
import { writeExpression } from '../../../runtime/serialize/serialize.ts';
import { hoistedBy } from '../../analysis/code.ts';
import { reassignmentOf } from '../../analysis/known-values.ts';
import { closest, contains, isCalled, type Node } from '../../parse/ast.ts';
import { readsOf } from '../../parse/module.ts';
import type { Declaration } from '../2-flatten/declarations.ts';
import type { Shipped } from '../3-slice/selection.ts';
import type { Slice } from '../3-slice/slice.ts';
import { isStatement } from './code-text.ts';
import type { Names } from './naming.ts';

/** `declaration` is set where the code is the function or class that it is declared as. */
export function editsFor(
  { decisions, selection }: Slice,
  names: Names,
  shipped: Shipped,
  declaration?: Declaration,
): Map<Node, string> {
  const { folded } = decisions;
  const { module, node: root, uses } = shipped;
  const edits = new Map<Node, string>();
  const rename = (node: Node): void => {
    const use = selection.substitutes.get(node);
    const name = use && names.at(use);
    // A live export is read from its bundle, which is not to become `this`.
    if (name !== undefined)
      edits.set(
        node,
        name.includes('[') && isCalled(node) && 'variable' in use!.substitute ? operandAt(node, `0,${name}`) : name,
      );
  };
  const foldedAround = (node: Node): Node | undefined =>
    folded.size > 0 ? closest(node, (call) => folded.has(call) && contains(root, call)) : undefined;

  for (const { use, ownCall } of uses.references) {
    const call = foldedAround(use);
    if (call) edits.set(call, writeExpression(folded.get(call)));
    else rename(ownCall && !ownCall.site ? (ownCall.node as { callee: Node }).callee : use);
  }
  if (isStatement(root)) {
    const declared = root.type === 'VariableDeclarator' ? module.declaredBy(root) : hoistedBy(module, root);
    for (const name of declared.flatMap(({ identifiers }) => identifiers as Node[])) {
      if (contains(root, name) && !uses.dead.some((branch) => contains(branch, name))) rename(name);
    }
  } else if (root.type === 'FunctionDeclaration' && root.id) {
    // As an expression, it would bind its own name for good.
    const isRenamed = declaration && names.of(declaration) !== root.id.name;
    if (isRenamed || reassignmentOf(module.declaredBy(root)[0])) edits.set(root.id, ' ');
  } else if (
    root.type === 'ClassExpression' &&
    root.id &&
    declaration &&
    root.id.name === declaration.variable.name &&
    names.of(declaration) === declaration.name
  ) {
    // Rolldown may have given the class's own name a suffix.
    for (const name of [root.id, ...readsOf(module.declaredBy(root)[0])]) edits.set(name, declaration.name);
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
