// What a site's text takes along, as the report gives it.
import { pathStep } from '../../../runtime/error.ts';
import { noteAt, type Note } from '../../messages/diagnostics.ts';
import { largeScript } from '../../messages/notes.ts';
import { keyOf, type Node } from '../../parse/ast.ts';
import type { Code } from '../code.ts';
import type { Names } from '../text/naming.ts';
import type { Decisions } from '../choice/decisions.ts';
import { literalIn } from '../choice/pieces.ts';
import { isMark } from '../flow/reads.ts';
import type { Selection } from '../choice/selection.ts';

export interface Carried {
  /** Each name or member that ships, and each package. */
  names: string[];
  /** The bytes that each name and package adds, where the build knows them. */
  bytes: Record<string, number>;
}

const LARGE = 50_000;

const labelOf = (name: string, keys: string[]): string =>
  name + keys.map((key) => (isMark(key) ? '' : pathStep(/^\d+$/.test(key) ? Number(key) : key))).join('');

export function carriedBy(
  { passedThrough }: Decisions,
  selection: Selection,
  names: Names,
  bytes: Map<string, number>,
  packages: Map<string, number>,
): Carried {
  const { declarations, demands, runTimeValues, bindings, marks, shipped } = selection;
  const labels = new Set<string>();
  const inParts = new Set<unknown>();
  for (const [{ followed }, { declaration, holder, keys }] of demands) {
    for (const path of followed) labels.add(labelOf(names.spelling(declaration), [...keys, ...path]));
    if (followed.length > 0) inParts.add(declaration);
    inParts.add(holder === declaration ? undefined : holder);
  }
  for (const [declaration, { reads }] of declarations) {
    const { module, step } = declaration;
    const name = names.spelling(declaration);
    const membersOf = (node: Node, keys: string[]): string[] => {
      const literal = literalIn(module, passedThrough.get(node) ?? node);
      const properties = marks.has(literal) ? literal?.properties : undefined;
      const kept = properties?.filter((member) => marks.has(member) && !inParts.has(member));
      return (
        kept?.flatMap((member) =>
          member.type === 'Property' && keyOf(member) !== undefined
            ? membersOf(member.value, [...keys, keyOf(member)!])
            : labelOf(name, keys),
        ) ?? [labelOf(name, keys)]
      );
    };
    const init =
      step?.node.type === 'VariableDeclarator' && selection.steps.has(step.node) && !shipped.has(step.node)
        ? step.node.init
        : undefined;
    const own = init ? membersOf(init, []) : [];
    const isCode = step !== undefined && selection.steps.has(step.node);
    const isWhole =
      (isCode && reads.some((read) => read.length === 0)) || (own.length === 0 && !inParts.has(declaration));
    for (const label of isWhole ? [name] : own) labels.add(label);
  }
  for (const { source, declaration, keys, path } of runTimeValues.values())
    labels.add(labelOf(names.spelling(declaration ?? source), [...keys, ...path]));
  for (const { module, node, binding } of bindings.values()) {
    if ('kind' in binding && /^(fixed|read|reserved)$/.test(binding.kind)) labels.add(module.textOf(node));
  }

  const sizes = new Map(bytes);
  for (const [name, size] of packages) sizes.set(name, (sizes.get(name) ?? 0) + size);
  return {
    names: [...new Set([...[...labels].filter((label) => !isPartOfOther(label, labels)), ...packages.keys()])],
    bytes: Object.fromEntries(sizes),
  };
}

function isPartOfOther(label: string, labels: Set<string>): boolean {
  return [...label.matchAll(/[.[]/g)].some(({ index }) => labels.has(label.slice(0, index)));
}

export function sizeNotes({ module, node }: Code, { bytes }: Carried): Note[] {
  const sizes = Object.entries(bytes);
  const total = sizes.reduce((sum, [, size]) => sum + size, 0);
  if (total <= LARGE) return [];
  const [name, size] = sizes.reduce((largest, each) => (each[1] > largest[1] ? each : largest));
  return [noteAt(module, node, largeScript(total, name, size))];
}
