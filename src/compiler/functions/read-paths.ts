import { keyOf, memberChain, type Node } from '../source/ast.ts';

/** The members that one use of a name reads; an empty path is the whole value. */
export function readPaths(use: Node): string[][] {
  const { path, end } = memberChain(use);
  const node = end.parent.type === 'ChainExpression' ? end.parent : end;
  const { parent } = node;
  if (parent.type === 'VariableDeclarator' && parent.init === node) return patternPaths(parent.id, path);
  return [path];
}

function patternPaths(pattern: Node, path: string[]): string[][] {
  if (pattern.type === 'AssignmentPattern') return patternPaths(pattern.left, path);
  if (pattern.type !== 'ObjectPattern' || pattern.properties.length === 0) return [path];
  return pattern.properties.flatMap((property) => {
    const key = property.type === 'Property' ? keyOf(property) : undefined;
    return property.type === 'Property' && key !== undefined ? patternPaths(property.value, [...path, key]) : [path];
  });
}
