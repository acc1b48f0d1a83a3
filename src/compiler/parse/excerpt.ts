// Takes a node's source text, to edit or to search.
import MagicString from 'magic-string';
import { isFunction, isShorthand, walk, type Node } from './ast.ts';
import { memo } from './memo.ts';
import type { Module } from './module.ts';

/** An editable copy of one node's text, addressed by the module's offsets. */
export function excerptOf(module: Module, node: Node): MagicString {
  return new MagicString(module.textOf(node), { offset: -node.start });
}

/** Puts `text` in the place of a name, spelling out the key where the name stood for both key and value. */
export function replaceName(excerpt: MagicString, node: Node, text: string, hasKey = true): void {
  if (hasKey && node.type === 'Identifier' && isShorthand(node)) {
    text = `${node.name === '__proto__' ? '["__proto__"]' : node.name}: ${text}`;
  }
  excerpt.update(node.start, node.end, text);
}

/** The text of `root` without the bodies of the functions in it. */
export const textOutsideFunctions = memo((module: Module, root: Node): string => {
  const bodies: Node[] = [];
  walk(root, (node) => {
    const isBody = node !== root && isFunction(node.parent) && node.parent.body === node;
    if (isBody) bodies.push(node);
    return !isBody;
  });
  bodies.sort((a, b) => a.start - b.start);
  const starts = [root.start, ...bodies.map(({ end }) => end)];
  return starts.map((start, index) => module.code.slice(start, bodies[index]?.start ?? root.end)).join(' ');
});

export function withLineFeeds(text: string): string {
  return text.replace(/\r\n?/g, '\n');
}
