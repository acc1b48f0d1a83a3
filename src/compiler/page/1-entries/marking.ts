// Where generated code ties a live function to its text.
import type { ObjectExpression, Property } from 'acorn';
import type { Mark } from '../../../runtime/compiled/marks.ts';
import { keyOf, methodOf, walk, type Callable, type Node } from '../../parse/ast.ts';

/** Source to be emitted as it is, inside data for generated code. */
export class Generated {
  readonly text: string;
  constructor(text: string) {
    this.text = text;
  }
}

/**
 * Where generated code ties a live function to its text, by a call of `helper` with the node and `data`. `value` wraps
 * an expression. The others keep the name that a function takes from its place: `member` wraps one property of a
 * literal, `named` what is given to a variable. A `declaration` is marked by its name, before its block can reassign that.
 */
export interface Marking {
  node: Node;
  style: 'value' | 'member' | 'declaration' | { named: string };
  /** An export of `/internal`. */
  helper: 'mark' | 'markIn' | 'markResult' | 'withText' | 'withPlan' | 'typeWithText' | 'typeWithPlan';
  data: unknown;
}

export type MarkPlace = Pick<Marking, 'node' | 'style'> & { path?: Mark[1]; part?: 'get' | 'set' };

/** Where a function can be marked as it is made, if anywhere. */
export function placeOf(node: Callable): MarkPlace | undefined {
  const { parent } = node;
  if (node.type === 'FunctionDeclaration') return node.id ? { node, style: 'declaration' } : undefined;
  if (node.type === 'ClassDeclaration' || parent.type === 'MethodDefinition') return undefined;
  if (parent.type === 'PropertyDefinition') return { node, style: { named: keyOf(parent as never) ?? '' }, path: [0] };
  if (parent.type === 'Property' && parent.parent.type === 'ObjectExpression') {
    return placeOfMember(parent as Property, parent.parent);
  }
  const isGiven = parent.type === 'AssignmentExpression' || parent.type === 'AssignmentPattern';
  const target = parent.type === 'VariableDeclarator' ? parent.id : isGiven ? parent.left : undefined;
  return target?.type === 'Identifier' ? { node, style: { named: target.name }, path: [0] } : { node, style: 'value' };
}

/** A later property may take the key, and then the finished object no longer shows which function this was. */
function placeOfMember(property: Property, object: ObjectExpression): MarkPlace | undefined {
  const key = keyOf(property);
  // Written like this, it sets the prototype.
  if (key === '__proto__' && !property.method && !property.computed) return undefined;
  const later = object.properties.slice(object.properties.indexOf(property) + 1);
  const part = property.kind === 'init' ? undefined : property.kind;
  const mayTakeKey = (other: (typeof later)[number]): boolean => {
    if (other.type === 'SpreadElement') return !part;
    return (!part || other.kind === part) && (keyOf(other) ?? key) === key;
  };
  if (key !== undefined && !later.some(mayTakeKey)) return { node: object, style: 'value', path: [key], part };
  // Moving it into an object of its own would run a getter, or change what `super` means.
  let usesSuper = false;
  walk(property.value, (node) => void (usesSuper ||= node.type === 'Super'));
  return part || (usesSuper && methodOf(property.value)) ? undefined : { node: property, style: 'member', path: [0] };
}
