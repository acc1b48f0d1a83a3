// Cuts a declaration that ships as code down to what one read needs.
import { contains, isCallable, keyOf, memberChain, type Node, type NodeOf } from '../../parse/ast.ts';
import { globalPathOf, isGlobalCall } from '../../analysis/known-values.ts';
import type { Module } from '../../parse/module.ts';
import { pathInPattern } from '../flow/additions.ts';
import { rootOf } from '../code.ts';
import type { Declaration } from '../names/declarations.ts';
import { CHANGED, isMark, PRESENCE, type Read } from '../flow/reads.ts';

export type Piece =
  /** A literal that is written member by member, one of its members, or the `Object.freeze` around it. */
  | { kind: 'frame'; node: Node }
  /** A member whose loaded value can be written. `keys` lead to it from the declaration. */
  | { kind: 'value'; node: Node; keys: string[]; read: Read }
  /** With `forward`, it is a name or a member of one, and only that is read of it. */
  | { kind: 'code'; node: Node; forward?: Read };

export interface Cut {
  /** Whether the member at `keys` can be written as its value, for this read of it. */
  isValue: (property: Node, keys: string[], read: Read) => boolean;
  /** Calls that must stay, as they set up another declaration. */
  entries?: Node[];
  /** Calls that are written as their argument. */
  passedThrough?: Map<Node, Node>;
}

/** The object literal that an expression is, frozen or not. */
export function literalIn(module: Module, node: Node): NodeOf<'ObjectExpression'> | undefined {
  const isFrozen =
    node.type === 'CallExpression' && node.arguments.length === 1 && isGlobalCall(module, node, 'Object.freeze');
  const inner = isFrozen ? node.arguments[0] : node;
  return inner.type === 'ObjectExpression' ? inner : undefined;
}

export function isNameOrMember(node: Node): boolean {
  const root = rootOf(node);
  return (
    root.type === 'Identifier' && memberChain(root).end === (node.type === 'ChainExpression' ? node.expression : node)
  );
}

/** For `const { a: { b } } = name`, the keys that lead to one of its variables, so that each can ship alone. */
export function aliasKeys({ step, variable }: Declaration): string[] | undefined {
  if (step?.node.type !== 'VariableDeclarator' || !step.node.init || !isNameOrMember(step.node.init)) return undefined;
  const name = variable.identifiers[0] as Node;
  for (let node = name; node !== step.node.id; node = node.parent) {
    if (node.parent.type !== 'Property' && node.parent.type !== 'ObjectPattern') return undefined;
  }
  const keys = pathInPattern(name, step.node.init);
  return keys.includes(null) ? undefined : (keys as string[]);
}

/** `Date.now`, for a constant that is declared as that. */
export function aliasedGlobal(declaration: Declaration): string | undefined {
  const keys = aliasKeys(declaration);
  const start =
    keys && globalPathOf(declaration.module, (declaration.step!.node as NodeOf<'VariableDeclarator'>).init!);
  return start && [start, ...keys].join('.');
}

export function piecesOf(declaration: Declaration, read: Read, cut: Cut): Piece[] {
  const { module, step, fn } = declaration;
  if (fn) return [{ kind: 'code', node: fn }];
  if (step?.node.type !== 'VariableDeclarator' || !step.node.init) return [];
  const { id, init } = step.node;
  const alias = aliasKeys(declaration);
  if (alias) return [{ kind: 'code', node: init, forward: [...alias, ...read] }];
  if (id.type !== 'Identifier' || init.start === step.node.start) return [{ kind: 'code', node: step.node }];

  const slice = (given: Node, keys: string[] | undefined, wanted: Read): Piece[] => {
    const node = cut.passedThrough?.get(given) ?? given;
    const literal = literalIn(module, node);
    if (!literal) return [{ kind: 'code', node, forward: isNameOrMember(node) ? wanted : undefined }];
    const [first, ...rest] = wanted;
    const pieces: Piece[] = [{ kind: 'frame', node: literal }];
    if (node !== literal && (first === undefined || first === CHANGED)) pieces.push({ kind: 'frame', node });
    const { properties } = literal;
    const winner = properties.findLastIndex(
      (each) => each.type === 'Property' && each.kind === 'init' && keyOf(each) === first,
    );

    properties.forEach((property, index) => {
      const key = property.type === 'Property' ? keyOf(property) : undefined;
      const hasEntry = cut.entries?.some((entry) => contains(property, entry));
      const mayBeRead = first === undefined || (!isMark(first) && index >= winner && (key ?? first) === first);
      const isPrototype = key === '__proto__' && !(property as NodeOf<'Property'>).computed;
      if (!mayBeRead && !hasEntry && !isPrototype) return;
      const inner = isPrototype || key === undefined ? [] : mayBeRead ? rest : [PRESENCE];
      const at = keys && key !== undefined && !isPrototype ? [...keys, key] : undefined;
      if (property.type === 'SpreadElement') {
        const { argument } = property;
        pieces.push({ kind: 'frame', node: property });
        pieces.push({ kind: 'code', node: argument, forward: isNameOrMember(argument) ? wanted : undefined });
      } else if (at && !hasEntry && !isCallable(property.value) && cut.isValue(property, at, inner)) {
        pieces.push({ kind: 'value', node: property, keys: at, read: inner });
      } else {
        if (key === undefined) pieces.push({ kind: 'code', node: property.key });
        pieces.push({ kind: 'frame', node: property }, ...slice(property.value, at, inner));
      }
    });
    return pieces;
  };
  return slice(init, [], read);
}
