import { serialize, type SerializeOptions } from '../../runtime/serialize/serialize.ts';
import type { CallSite } from '../sites/find.ts';
import { keyOf, literalText, type Node } from '../source/ast.ts';
import type { Module } from '../source/module.ts';

const NOT_DATA = Symbol();

/**
 * Writes a `serialize` call whose arguments are data spelled out in full. The value is read off the tree as from a
 * JSON file: no user code runs, so a build with only such sites never starts the child process.
 * Gives nothing for any other call, or one that throws, and the realm has the last word.
 */
export function writePlainData({ module, call, format }: CallSite, maxGrowth: number): string | undefined {
  if (format.id !== 'serialize') return undefined;
  try {
    const [value, options] = call.arguments.map((node) => dataOf(module, node));
    const text = serialize(value, options as SerializeOptions);
    return Buffer.byteLength(text) - Buffer.byteLength(module.textOf(call)) <= maxGrowth ? text : undefined;
  } catch {
    return undefined;
  }
}

function dataOf(module: Module, node: Node | null): unknown {
  switch (node?.type) {
    case 'Literal':
      // The parser gives `null` for a pattern that this engine does not know.
      if (node.regex && !node.value) break;
      return node.value;
    case 'TemplateLiteral':
      if (node.expressions.length > 0) break;
      return literalText(node);
    case 'UnaryExpression':
      if (node.operator !== '-' || node.argument.type !== 'Literal' || typeof node.argument.value !== 'number') break;
      return -node.argument.value;
    case 'ArrayExpression':
      return node.elements.map((element) => dataOf(module, element));
    case 'ObjectExpression': {
      const object: Record<string, unknown> = {};
      for (const property of node.properties) {
        const key = property.type === 'Property' ? keyOf(property) : undefined;
        if (property.type !== 'Property' || key === undefined || key === '__proto__') throw NOT_DATA;
        object[key] = dataOf(module, property.value);
      }
      return object;
    }
    case 'NewExpression': {
      if (!module.isGlobal(node.callee) || node.arguments.length !== 1) break;
      const content = dataOf(module, node.arguments[0]);
      if (node.callee.name === 'Date' && typeof content === 'number') return new Date(content);
      if (node.callee.name === 'Set' && Array.isArray(content)) return new Set(content);
      if (node.callee.name === 'Map' && Array.isArray(content)) return new Map(content);
    }
  }
  throw NOT_DATA;
}
