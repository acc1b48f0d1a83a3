// What a look at the text cannot be sure of. Few files have any of it, so those are parsed.
import { isFunction, keyOf, literalText, walk, type Node, type NodeOf } from '../parse/ast.ts';
import { syntaxOf } from '../parse/syntax.ts';
import type { Glob } from './globs.ts';

export interface ParsedLoads {
  /** The text without its comments. */
  code: string;
  globs: Glob[];
  /** Each `import()` that is awaited outside any function. */
  awaited: { specifier: string; offset: number }[];
}

/** Nothing where the file does not parse; the bundler reports that. */
export function parseLoads(file: string, text: string): ParsedLoads | undefined {
  try {
    const { program, comments } = syntaxOf(file, text).parsed;
    const kept = comments.map(({ start }, index) => text.slice(comments[index - 1]?.end ?? 0, start));
    const code = [...kept, text.slice(comments.at(-1)?.end ?? 0)].join(' ');
    return { code, globs: globsIn(program), awaited: awaitedIn(program) };
  } catch {
    return undefined;
  }
}

function awaitedIn(program: Node): ParsedLoads['awaited'] {
  const outsideFunctions = (root: Node): Node[] => {
    const nodes: Node[] = [];
    walk(root, (node) => !isFunction(node) && void nodes.push(node));
    return nodes;
  };
  return outsideFunctions(program)
    .filter(({ type }) => type === 'AwaitExpression')
    .flatMap(outsideFunctions)
    .flatMap((node) => {
      const specifier = node.type === 'ImportExpression' && literalText(node.source);
      return specifier ? { specifier, offset: node.start } : [];
    });
}

function globsIn(program: Node): Glob[] {
  const globs: Glob[] = [];
  walk(program, (node) => {
    const glob = node.type === 'CallExpression' && eagerGlobOf(node);
    if (glob) globs.push(glob);
  });
  return globs;
}

function eagerGlobOf({ callee, arguments: [given, options] }: NodeOf<'CallExpression'>): Glob | undefined {
  const isGlob =
    callee.type === 'MemberExpression' && callee.object.type === 'MetaProperty' && keyOf(callee) === 'glob';
  if (!isGlob || options?.type !== 'ObjectExpression') return undefined;
  const members = new Map(
    options.properties.flatMap((each) => (each.type === 'Property' ? [[keyOf(each), each.value as Node]] : [])),
  );
  const [eager, base] = [members.get('eager'), members.get('base')];
  // With a query, a file is loaded as something else than its code.
  if (eager?.type !== 'Literal' || !eager.value || members.has('query') || members.has('as')) return undefined;
  const items = given.type === 'ArrayExpression' ? given.elements : [given];
  return {
    patterns: items.flatMap((item) => (item && literalText(item)) ?? []),
    base: (base && literalText(base)) ?? '.',
  };
}
