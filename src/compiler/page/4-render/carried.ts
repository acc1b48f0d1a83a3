// What a site's text takes along, as the report gives it.
import { pathStep } from '../../../runtime/error.ts';
import { isIndex, isMark } from '../../analysis/paths.ts';
import { keyOf, type Node } from '../../parse/ast.ts';
import { literalIn, withoutHelper } from '../3-slice/literals.ts';
import type { Rendering } from './prelude.ts';

export interface Carried {
  /** Each name or member that ships, and each package. */
  names: string[];
  /** The bytes that each name and package adds, where the build knows them. */
  bytes: Record<string, number>;
}

export const labelOf = (name: string, keys: string[]): string =>
  name + keys.map((key) => (isMark(key) ? '' : pathStep(isIndex(key) ? Number(key) : key))).join('');

/** `bytes` are those of the project's own code, by name. */
export function carriedBy({ decisions, selection, names, packages }: Rendering, bytes: Map<string, number>): Carried {
  const { declarations, demands, runTimeValues, substitutes, marks, shipped, statements } = selection;
  const labels = new Set<string>();
  const inParts = new Set<unknown>();
  for (const [{ followed }, { declaration, holder, keys }] of demands) {
    for (const path of followed) labels.add(labelOf(names.spelling(declaration), [...keys, ...path]));
    if (followed.length > 0) inParts.add(declaration);
    inParts.add(holder === declaration ? undefined : holder);
  }
  for (const [declaration, { reads }] of declarations) {
    const { module, statement } = declaration;
    const name = names.spelling(declaration);
    const membersOf = (node: Node, keys: string[]): string[] => {
      const literal = literalIn(module, withoutHelper(decisions.program, module, node));
      const kept = marks.has(literal)
        ? literal?.properties.filter((member) => marks.has(member) && !inParts.has(member))
        : undefined;
      const labelsOf = (member: Node): string[] =>
        member.type === 'Property' && keyOf(member) !== undefined
          ? membersOf(member.value, [...keys, keyOf(member)!])
          : [labelOf(name, keys)];
      return kept?.flatMap(labelsOf) ?? [labelOf(name, keys)];
    };
    const isCode = statement !== undefined && statements.has(statement);
    const init =
      isCode && statement.node.type === 'VariableDeclarator' && !shipped.has(statement.node)
        ? statement.node.init
        : undefined;
    const own = init ? membersOf(init, []) : [];
    const isWhole =
      (isCode && reads.some((read) => read.length === 0)) || (own.length === 0 && !inParts.has(declaration));
    for (const label of isWhole ? [name] : own) labels.add(label);
  }
  for (const { source, declaration, keys, path } of runTimeValues.values())
    labels.add(labelOf(names.spelling(declaration ?? source), [...keys, ...path]));
  for (const { module, node, substitute } of substitutes.values()) {
    if ('kind' in substitute && /^(fixed|read|reserved)$/.test(substitute.kind)) labels.add(module.textOf(node));
  }

  const [first] = packages.exports.keys();
  const ofPackages = packages.bundle?.bytes(first.imported!.source.specifier) ?? new Map<string, number>();
  const sizes = new Map(bytes);
  for (const [name, size] of ofPackages) sizes.set(name, (sizes.get(name) ?? 0) + size);
  const isPartOfOther = (label: string): boolean =>
    [...label.matchAll(/[.[]/g)].some(({ index }) => labels.has(label.slice(0, index)));
  return {
    names: [...new Set([...[...labels].filter((label) => !isPartOfOther(label)), ...ofPackages.keys()])],
    bytes: Object.fromEntries(sizes),
  };
}
