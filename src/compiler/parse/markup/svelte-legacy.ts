// Gives the tree of Svelte 3 and 4 the shape of Svelte 5's.
import type { AssignmentExpression, VariableDeclaration } from 'acorn';
import type { Node } from '../ast.ts';
import type { Range } from './markup.ts';
import type { Fragment, Root, TemplateNode } from './svelte.ts';

interface Parent {
  children?: LegacyNode[];
}

interface LegacyNode extends Range, Parent, Partial<Record<'else' | 'pending' | 'then' | 'catch', Parent>> {
  type: string;
  attributes?: LegacyNode[];
  expression?: Node;
  tag?: Node | string;
}

export interface LegacyRoot {
  html: Parent;
  instance?: Range & { content: Range };
  module?: Range & { content: Range };
}

export function fromLegacyTree({ html, instance, module }: LegacyRoot): Root {
  return { fragment: fragmentOf(html)!, instance, module };
}

function fragmentOf(parent: Parent | undefined): Fragment | undefined {
  return parent?.children && { nodes: parent.children.map(convert) };
}

function convert(node: LegacyNode): TemplateNode {
  const { type, start, end, tag } = node;
  if (type === 'ConstTag') {
    const { left: id, right: init } = node.expression as AssignmentExpression;
    return { type, start, end, declaration: { declarations: [{ id, init }] } as VariableDeclaration };
  }
  return {
    ...node,
    type: type === 'Let' ? 'LetDirective' : type,
    tag: typeof tag === 'string' ? undefined : tag,
    attributes: node.attributes?.map(convert),
    body: fragmentOf(node),
    fallback: fragmentOf(node.else),
    pending: fragmentOf(node.pending),
    then: fragmentOf(node.then),
    catch: fragmentOf(node.catch),
  };
}
