// What the build puts in the place of a defined name, such as `process.env.NODE_ENV`, in text for the page.
import type { Defines } from '../context.ts';
import { isCalled, isWritten, keyOf, type Node } from '../parse/ast.ts';
import type { Module } from '../parse/module.ts';
import { PRESENCE, readPaths } from './read-paths.ts';

/** An expression that the build replaces, and the source text that takes its place. */
export interface Replacement {
  node: Node;
  text: string;
}

const ENVIRONMENT = /^(process|import\.meta)\.env$/;

/** `process.env.A` as `process`, `process.env` and `process.env.A`, each with its node. */
export function dottedNames(start: Node): { name: string; node: Node }[] {
  const names = [{ name: start.type === 'Identifier' ? start.name : 'import.meta', node: start }];
  for (let node = start; node.parent.type === 'MemberExpression' && node.parent.object === node; node = node.parent) {
    const key = keyOf(node.parent);
    if (key === undefined) break;
    names.push({ name: `${names.at(-1)!.name}.${key}`, node: node.parent });
  }
  return names;
}

/** The name of the environment variable that a global or `import.meta` starts, or of the whole environment. */
export function environmentName(start: Node): string | undefined {
  const [, holder, key] = dottedNames(start);
  return holder && ENVIRONMENT.test(holder.name) ? (key ?? holder).name : undefined;
}

/**
 * What the build puts in the place of the name that `start` begins. A server build defines secrets too, so only a
 * function that its author `passed` to a site gets more than the public part of the environment.
 */
export function replacementAt(defines: Defines, module: Module, start: Node, passed: boolean): Replacement | undefined {
  const { values } = defines;
  const names = dottedNames(start);
  const last = names.at(-1)!;
  const isVisible = (name: string): boolean => {
    const key = /^(?:process|import\.meta)\.env\.([^.]+)/.exec(name)?.[1];
    return passed || key === undefined || defines.isPublic(key);
  };
  if (!isVisible(last.name)) return undefined;

  const { parent } = last.node;
  const asType = parent.type === 'UnaryExpression' && parent.operator === 'typeof' && values.get(`typeof ${last.name}`);
  if (asType) return { node: parent, text: asType };

  const index = names.findLastIndex(({ name }) => values.has(name));
  if (index < 0) return membersOf(last, (key) => values.get(`${last.name}.${key}`));
  let { name, node } = names[index];
  let value = jsonOf(values.get(name)!);
  if (!isRecord(value)) return isWritten(node) ? undefined : { node, text: values.get(name)! };

  // Of an object, only the members read are written: it may be a whole environment.
  for (const next of names.slice(index + 1)) {
    if (!isRecord(value) || isCalled(next.node) || isWritten(next.node)) break;
    const key = next.name.slice(name.length + 1);
    value = Object.hasOwn(value, key) ? value[key] : undefined;
    ({ name, node } = next);
  }
  if (isWritten(node)) return undefined;
  const record = value;
  const member = isRecord(record) && membersOf({ name, node }, (key) => JSON.stringify(record[key]) ?? 'undefined');
  return member || { node, text: JSON.stringify(visiblePart(value, name)) ?? 'undefined' };

  function membersOf(at: typeof last, textOf: (key: string) => string | undefined): Replacement | undefined {
    if (at.node.parent.type !== 'VariableDeclarator' || at.node.parent.id.type !== 'ObjectPattern') return undefined;
    const keys = [...new Set(readPaths(module, at.node).map(([key]) => key))];
    const isKnown = (key: string | undefined): boolean =>
      key !== undefined && key !== PRESENCE && isVisible(`${at.name}.${key}`) && textOf(key) !== undefined;
    if (!keys.every(isKnown)) return undefined;
    return { node: at.node, text: `{${keys.map((key) => `${JSON.stringify(key)}:${textOf(key)}`)}}` };
  }

  function visiblePart(part: unknown, path: string): unknown {
    if (!isRecord(part)) return part;
    const entries = Object.entries(part).filter(([key]) => isVisible(`${path}.${key}`));
    return Object.fromEntries(entries.map(([key, member]) => [key, visiblePart(member, `${path}.${key}`)]));
  }
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export const NOT_JSON = Symbol();

/** The value of a replacement's text, where that is a literal. */
export function jsonOf(text: string): unknown {
  if (/^\s*(undefined|void 0)\s*$/.test(text)) return undefined;
  try {
    return /^'([^'\\]*)'$/.exec(text)?.[1] ?? JSON.parse(text);
  } catch {
    return NOT_JSON;
  }
}
