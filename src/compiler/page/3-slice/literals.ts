// Cuts a declaration that ships as code down to what one read needs: of an object literal, only the members read.
import { isNameOrMember } from '../../analysis/code.ts';
import { isGlobalCall } from '../../analysis/known-values.ts';
import { CHANGED, isMark, pathInPattern, PRESENCE, type Read } from '../../analysis/paths.ts';
import { contains, isCallable, isFunction, keyOf, returnsOf, type Node, type NodeOf } from '../../parse/ast.ts';
import type { Module } from '../../parse/module.ts';
import type { Declaration } from '../2-flatten/declarations.ts';
import type { Program } from '../2-flatten/program.ts';
import { pageHalfOf } from './server-only.ts';

export type Part =
  /** A literal that is written member by member, one of its members, or the `Object.freeze` around it. */
  | { kind: 'frame'; node: Node }
  /** A member whose observed value can be written. `keys` lead to it from the declaration. */
  | { kind: 'value'; node: Node; keys: string[]; read: Read }
  | { kind: 'code'; node: Node; forward?: Forward };

/** Of these names or members in a piece of code, which are its value, only `read` is wanted. */
export interface Forward {
  nodes: Node[];
  read: Read;
}

export interface Cut {
  /** Whether the member at `keys` can be written as its value, for this read of it. */
  isValue: (property: Node, keys: string[], read: Read) => boolean;
  /** Calls that must stay, as they set up something else. */
  effects?: Node[];
}

/** The object literal that an expression is, frozen or not. */
export function literalIn(module: Module, node: Node): NodeOf<'ObjectExpression'> | undefined {
  const isFrozen =
    node.type === 'CallExpression' && node.arguments.length === 1 && isGlobalCall(module, node, 'Object.freeze');
  const inner = isFrozen ? node.arguments[0] : node;
  return inner.type === 'ObjectExpression' ? inner : undefined;
}

/** Sees through a helper that exists for its types, as in `defineConfig({ … })`, or for a framework's compiler. */
export function withoutHelper(program: Program, module: Module, node: Node): Node {
  const half = pageHalfOf(program, { module, node });
  if (half) return half;
  if (node.type !== 'CallExpression' || node.callee.type !== 'Identifier') return node;
  if (node.arguments.length !== 1 || !literalIn(module, node.arguments[0])) return node;
  const { fn, isReassigned } = program.declarationAt(module, node.callee)?.declaration ?? {};
  if (!fn || isReassigned || !isFunction(fn) || fn.async || fn.generator || fn.params.length !== 1) return node;
  const [parameter] = fn.params;
  const result = onlyResultOf(fn);
  return parameter.type === 'Identifier' && result?.type === 'Identifier' && result.name === parameter.name
    ? node.arguments[0]
    : node;
}

/** What a function returns, where it does nothing else. */
function onlyResultOf(fn: Node): Node | undefined {
  if (!isFunction(fn)) return undefined;
  const isAlone =
    fn.body.type !== 'BlockStatement' || (fn.body.body.length === 1 && fn.body.body[0].type === 'ReturnStatement');
  return isAlone ? returnsOf(fn)[0] : undefined;
}

/** For `const { a: { b } } = name`, the keys that lead to one of its variables, so that each can ship alone. */
export function aliasKeys({ statement, variable }: Declaration): string[] | undefined {
  const declarator = statement?.node;
  if (declarator?.type !== 'VariableDeclarator' || !declarator.init || !isNameOrMember(declarator.init))
    return undefined;
  const name = variable.identifiers[0] as Node;
  for (let node = name; node !== declarator.id; node = node.parent) {
    if (node.parent.type !== 'Property' && node.parent.type !== 'ObjectPattern') return undefined;
  }
  const keys = pathInPattern(name);
  return keys.includes(null) ? undefined : (keys as string[]);
}

/** The names that an expression may be as they are: `a` and `b` of `test ? a : b`. */
function namesGivenBy(node: Node | undefined): Node[] {
  if (node?.type === 'ConditionalExpression') return [node.consequent, node.alternate].flatMap(namesGivenBy);
  if (node?.type === 'LogicalExpression') return [node.left, node.right].flatMap(namesGivenBy);
  return node && isNameOrMember(node) ? [node] : [];
}

export function partsOf(program: Program, declaration: Declaration, read: Read, cut: Cut): Part[] {
  const { module, statement, fn } = declaration;
  if (fn) return [{ kind: 'code', node: fn }];
  if (statement?.node.type !== 'VariableDeclarator' || !statement.node.init) return [];
  const { id, init } = statement.node;
  const alias = aliasKeys(declaration);
  if (alias) return [{ kind: 'code', node: init, forward: { nodes: [init], read: [...alias, ...read] } }];
  if (id.type !== 'Identifier' || init.start === statement.node.start) return [{ kind: 'code', node: statement.node }];

  const slice = (given: Node, keys: string[] | undefined, wanted: Read): Part[] => {
    const node = withoutHelper(program, module, given);
    const literal = literalIn(module, node);
    if (!literal) {
      const isGetter = node.parent.type === 'Property' && node.parent.kind === 'get';
      return [
        { kind: 'code', node, forward: { nodes: namesGivenBy(isGetter ? onlyResultOf(node) : node), read: wanted } },
      ];
    }
    const [first, ...rest] = wanted;
    const parts: Part[] = [{ kind: 'frame', node: literal }];
    if (node !== literal && (first === undefined || first === CHANGED)) parts.push({ kind: 'frame', node });
    const { properties } = literal;
    const winner = properties.findLastIndex(
      (each) => each.type === 'Property' && each.kind === 'init' && keyOf(each) === first,
    );
    properties.forEach((property, index) => {
      const key = property.type === 'Property' ? keyOf(property) : undefined;
      const hasEffect = cut.effects?.some((effect) => contains(property, effect));
      const isSetter = first === CHANGED && property.type === 'Property' && property.kind === 'set';
      const mayBeRead =
        first === undefined || isSetter || (!isMark(first) && index >= winner && (key ?? first) === first);
      const isPrototype = key === '__proto__' && !(property as NodeOf<'Property'>).computed;
      if (!mayBeRead && !hasEffect && !isPrototype) return;
      const inner = isPrototype || key === undefined ? [] : mayBeRead ? rest : [PRESENCE];
      const at = keys && key !== undefined && !isPrototype ? [...keys, key] : undefined;
      if (property.type === 'SpreadElement') {
        const { argument } = property;
        parts.push(
          { kind: 'frame', node: property },
          { kind: 'code', node: argument, forward: { nodes: namesGivenBy(argument), read: wanted } },
        );
      } else if (at && !hasEffect && !isCallable(property.value) && cut.isValue(property, at, inner)) {
        parts.push({ kind: 'value', node: property, keys: at, read: inner });
      } else {
        if (key === undefined) parts.push({ kind: 'code', node: property.key });
        parts.push({ kind: 'frame', node: property }, ...slice(property.value, at, inner));
      }
    });
    return parts;
  };
  return slice(init, [], read);
}
