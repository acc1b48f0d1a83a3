// Sees through helpers that exist for their types, as in `const config = defineConfig({ … })`.
import type { Context } from '../../context.ts';
import { isFunction, walk, type Node } from '../../parse/ast.ts';
import { perCompile } from '../code.ts';
import { declarationFor, type Declaration } from '../names/declarations.ts';
import { meaningOf } from '../names/meaning.ts';
import { literalIn } from './pieces.ts';

/** The calls in a declaration that only give back the object literal they are passed, each with that argument. */
export const passThroughsIn = perCompile(async (context: Context, { module, step }: Declaration) => {
  const found = new Map<Node, Node>();
  const calls: Node[] = [];
  if (step?.node.type === 'VariableDeclarator') {
    walk(step.node, (node) => {
      if (node.type === 'CallExpression') calls.push(node);
      return !isFunction(node);
    });
  }
  for (const call of calls) {
    if (call.type !== 'CallExpression' || call.callee.type !== 'Identifier') continue;
    if (call.arguments.length !== 1 || !literalIn(module, call.arguments[0])) continue;
    const meaning = await meaningOf(context, module, call.callee);
    const callee = meaning && declarationFor(context, meaning);
    if (callee?.fn && !callee.isReassigned && isIdentity(callee.fn)) found.set(call, call.arguments[0]);
  }
  return found;
});

function isIdentity(fn: Node): boolean {
  if (!isFunction(fn) || fn.async || fn.generator || fn.params.length !== 1) return false;
  const first = fn.body.type === 'BlockStatement' ? fn.body.body[0] : undefined;
  const result = first?.type === 'ReturnStatement' ? first.argument : fn.body;
  const isAlone = fn.body.type !== 'BlockStatement' || fn.body.body.length === 1;
  const [parameter] = fn.params;
  return isAlone && parameter.type === 'Identifier' && result?.type === 'Identifier' && result.name === parameter.name;
}
