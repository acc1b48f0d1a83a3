// What can be done ahead for a call that must still run: writing the literal parts of its argument, and sparing a
// handler that is only printed its forwarding members. The runtime's walk still writes the whole, so it keeps the order
// of evaluation, paths, cycles and references.
import type { ObjectExpression, Property } from 'acorn';
import type { PrintedMembers } from '../../runtime/compiled/printed-handler.ts';
import { serialize } from '../../runtime/serialize/serialize.ts';
import type { Context } from '../context.ts';
import { snippetOf } from '../evaluate/handler-parts.ts';
import type { CallSite } from '../sites/find.ts';
import { isFunction, keyOf, type Node } from '../parse/ast.ts';
import type { Module } from '../parse/module.ts';
import { patchAffecting } from '../fold/patches/search.ts';
import { readLiteral } from '../fold/plain-data/read.ts';
import { printedUses } from '../fold/printed-handlers.ts';

/** A literal in a call's arguments, and what the runtime would write for it. */
export interface Part {
  node: Node;
  text: string;
}

/** Less text than this is not worth a change to the program. */
const MIN_LENGTH = 64;

/** The parts of a call's arguments that are fixed, and that nothing but the writer can see. */
export async function partsOf(context: Context, site: CallSite): Promise<Part[]> {
  const { module } = site;
  const parts = candidatesOf(site).flatMap((node) => partsIn(context, module, node));
  if (parts.reduce((length, { text }) => length + text.length, 0) < MIN_LENGTH) return [];
  const sources = parts.map(({ node }) => module.textOf(node));
  return (await patchAffecting(context, site, sources)) ? [] : parts;
}

/** The members that the program prints, if it does nothing else with a handler that is made of a literal. */
export function printedMembersOf(site: CallSite): PrintedMembers | undefined {
  const properties =
    site.format.handler && hasOnlyOptions(site, 'name', 'live') && propertiesOf(site.call.arguments[0]);
  const uses = properties && !properties.has('toString') ? printedUses(site) : undefined;
  if (!properties || !uses) return undefined;
  const keys = [...new Set(uses.methods.map(({ key }) => key))];
  // `+` would call a `valueOf`.
  if (!keys.every((key) => properties.has(key) && key !== 'valueOf')) return undefined;
  return keys.map((key) => [key, snippetOf(key)]);
}

/** The expressions that may be parts, or hold some. */
function candidatesOf(site: CallSite): (Node | null)[] {
  const [first, ...others] = site.call.arguments;
  switch (site.format.id) {
    case 'script':
      return first?.type === 'SpreadElement' ? [] : others;
    case 'serialize':
      return hasOnlyOptions(site, 'references') ? membersOf(first) : [];
    case 'handler': {
      const isMethod = ([key]: PrintedMembers[number]): boolean => isFunction(propertiesOf(first)!.get(key)!.value);
      return printedMembersOf(site)?.every(isMethod) ? membersOf(first) : [];
    }
    default:
      return [];
  }
}

function partsIn(context: Context, module: Module, node: Node | null): Part[] {
  // A primitive is as quick to write as a part is.
  if (!node || !/^(Array|Object|New)Expression$/.test(node.type)) return [];
  const text = textOf(context, module, node);
  return text === undefined ? membersOf(node).flatMap((member) => partsIn(context, module, member)) : [{ node, text }];
}

function textOf(context: Context, module: Module, node: Node): string | undefined {
  const literal = readLiteral(context, module, node);
  try {
    return literal && serialize(literal[0]);
  } catch {
    // The runtime throws it again, with the whole path.
    return undefined;
  }
}

/** The values in a literal, unless it has code that could read them as it is written. */
function membersOf(node: Node | undefined): (Node | null)[] {
  if (node?.type === 'ArrayExpression') return node.elements;
  const properties = propertiesOf(node);
  return properties && !properties.has('toJSON') ? Array.from(properties.values(), ({ value }) => value) : [];
}

/** By key, the properties of an object literal that has only plain ones, all in sight. */
function propertiesOf(node: Node | undefined): Map<string, Property> | undefined {
  if (node?.type !== 'ObjectExpression') return undefined;
  const properties = new Map<string, Property>();
  for (const property of (node as ObjectExpression).properties) {
    const key = property.type === 'Property' && property.kind === 'init' ? keyOf(property) : undefined;
    if (key === undefined || key === '__proto__') return undefined;
    properties.set(key, property as Property);
  }
  return properties;
}

function hasOnlyOptions({ call }: CallSite, ...names: string[]): boolean {
  const [, options] = call.arguments;
  const properties = options ? propertiesOf(options) : new Map();
  return properties !== undefined && [...properties.keys()].every((key) => names.includes(key));
}
