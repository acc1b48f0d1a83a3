// The calls that are under way while code is followed, which give parameters and `this` their values.
import type { Path } from '../../evaluate/protocol.ts';
import { closest, isClass, isFunction, type Callable, type Node, type NodeOf } from '../../parse/ast.ts';
import { scopeNodeOf, type Variable } from '../../parse/module.ts';
import type { Code } from '../code.ts';
import type { Named } from '../names/meaning.ts';

export const MAX_CALL_DEPTH = 6;

/** The part at `path` of an expression's value, during one call. */
export interface Source extends Code {
  path: Path;
  frame?: Frame;
}

/** One call of a function, or with no `fn`, the loading of `owner`. */
export interface Frame {
  fn?: Callable;
  call?: Node;
  args: (Source | undefined)[];
  self?: Source;
  /** The call during which the function was made. */
  closure?: Frame;
  /** The variable whose value this call helped to make. */
  owner?: Named;
  depth: number;
}

export interface TracedFunction extends Code<Callable> {
  closure?: Frame;
}

/** The frame for a call of `fn` at `call`. A method's `this` is what the callee is a member of. */
export function frameFor(fn: TracedFunction, call: Source, args?: Frame['args']): Frame {
  const { module, frame } = call;
  const node = call.node as NodeOf<'CallExpression' | 'NewExpression'>;
  const at = (part: Node): Source => ({ module, node: part, path: [], frame });
  const { callee } = node;
  const isSuper = callee.type === 'Super' || (callee.type === 'MemberExpression' && callee.object.type === 'Super');
  const receiver = callee.type === 'MemberExpression' && node.type === 'CallExpression' ? at(callee.object) : undefined;
  return {
    fn: fn.node,
    call: node,
    args: args ?? node.arguments.map(at),
    self: isSuper ? frame?.self : args ? undefined : receiver,
    closure: fn.closure,
    owner: frame?.owner,
    depth: (frame?.depth ?? 0) + 1,
  };
}

/** The call that a local variable belongs to, and whether it was over before `frame` began. */
export function activationOf(
  variable: Variable,
  frame: Frame | undefined,
): { frame: Frame; isKept: boolean } | undefined {
  const scope = scopeNodeOf(variable);
  const fn = isFunction(scope) ? scope : closest(scope, isFunction);
  for (let each = frame; each && fn; each = each.closure) {
    if (each.fn === fn) return { frame: each, isKept: each !== frame };
  }
  return undefined;
}

export function constructorOf(node: Callable): Callable | undefined {
  if (!isClass(node)) return node;
  const method = node.body.body.find((member) => member.type === 'MethodDefinition' && member.kind === 'constructor');
  return (method as NodeOf<'MethodDefinition'> | undefined)?.value;
}
