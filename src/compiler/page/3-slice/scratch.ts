// Tells a function's working variables from state. What the server last left in them is none of the page's business.
import { isFunction, walk, type Node } from '../../parse/ast.ts';
import type { Declaration } from '../2-flatten/declarations.ts';
import type { Program } from '../2-flatten/program.ts';
import type { Reference } from '../2-flatten/uses.ts';
import { declaredBy, type Survey } from './reach.ts';

/** Whether page code only gets to a variable through one function, which starts by giving it a new value. */
export function isScratch(program: Program, { needed }: Survey, variable: Declaration): boolean {
  const node = variable.statement?.node;
  if (!variable.isReassigned || node?.type !== 'VariableDeclarator' || (node.init && node.init.type !== 'Literal'))
    return false;
  const userOf = (reference: Reference): Declaration | undefined => {
    const statement = program.topStatementAround(reference);
    return statement && needed.statements.has(statement) ? declaredBy(program, statement)[0] : undefined;
  };
  const references = needed.declarations.get(variable) ?? [];
  const entries = new Set(references.filter((each) => isReset(each, userOf(each)?.fn, references)).map(userOf));
  const reached = new Set([variable]);
  for (const declaration of reached) {
    for (const user of (needed.declarations.get(declaration) ?? []).map(userOf)) {
      if (!user?.fn) return false;
      if (!entries.has(user)) reached.add(user);
    }
  }
  return entries.size > 0;
}

/** `name = value` among the first statements of `fn`, before anything could have read the name. */
function isReset({ node: name }: Reference, fn: Node | undefined, all: Reference[]): boolean {
  const assignment = name.parent;
  if (assignment.type !== 'AssignmentExpression' || assignment.operator !== '=' || assignment.left !== name)
    return false;
  if (!fn || !isFunction(fn) || fn.async || fn.generator || assignment.parent.parent !== fn.body) return false;
  const uses = new Set<Node>(all.map(({ node }) => node));
  let mayRead = assignment.parent.type !== 'ExpressionStatement';
  walk(fn, (node) => {
    if (node.start >= assignment.end) return false;
    mayRead ||=
      (node !== name && uses.has(node)) || (node.type === 'CallExpression' && node.callee.type === 'Identifier');
    return true;
  });
  return !mayRead && !makesClosure(fn);
}

/** Such a function may outlive the call. */
function makesClosure(fn: Node): boolean {
  let found = false;
  walk(fn, (node) => void (found ||= node !== fn && isFunction(node) && node.parent.type !== 'CallExpression'));
  return found;
}
