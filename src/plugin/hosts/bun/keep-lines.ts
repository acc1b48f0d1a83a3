// Keeps compiled statements on their lines, since Bun reads no source map from a plugin.
import { extname } from 'node:path';
import { decode } from '@jridgewell/sourcemap-codec';
import MagicString from 'magic-string';
import { createLocator } from '../../../compiler/messages/lines.ts';
import { forEachChild, type Node } from '../../../compiler/parse/ast.ts';
import { parse } from '../../../compiler/parse/parse.ts';
import type { Result } from '../../session.ts';

/** Nodes before which a line end changes nothing. */
const MAY_START_LINE = /^(?!TS)\w*(Statement|Declaration|Property|Definition|JSXAttribute)$/;

/** For a tool that reads no source map: the compiled code, with each statement back on the line that it came from. */
export function withLinesKept(path: string, { code, map }: NonNullable<Result['output']>): string {
  const mappings = decode(map().mappings);
  const locate = createLocator(code);
  const padded = new MagicString(code);
  let added = 0;

  function visit(node: Node): void {
    if (MAY_START_LINE.test(node.type)) {
      const { line, column } = locate(node.start);
      const originalLine = mappings[line - 1]?.find(([start]) => start === column - 1)?.[2] ?? 0;
      const missing = Math.max(0, originalLine - (line - 1 + added));
      padded.appendLeft(node.start, '\n'.repeat(missing));
      added += missing;
    }
    const children: Node[] = [];
    forEachChild(node, (child) => void children.push(child));
    for (const child of children.sort((a, b) => a.start - b.start)) visit(child);
  }

  visit(parse(code, extname(path).slice(1)).program);
  return padded.toString();
}
