import MagicString from 'magic-string';
import { isShorthand, type Node } from './ast.ts';
import type { Module } from './module.ts';

/** An editable copy of one node's text, addressed by the module's offsets. */
export function excerptOf(module: Module, node: Node): MagicString {
  return new MagicString(module.textOf(node), { offset: -node.start });
}

/** Puts `text` in the place of a name, spelling out the key where the name stood for both key and value. */
export function replaceName(excerpt: MagicString, node: Node, text: string): void {
  if (node.type === 'Identifier' && isShorthand(node)) {
    text = `${node.name === '__proto__' ? '["__proto__"]' : node.name}: ${text}`;
  }
  excerpt.update(node.start, node.end, text);
}

export function withLineFeeds(text: string): string {
  return text.replace(/\r\n?/g, '\n');
}
