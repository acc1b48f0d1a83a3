// What a file loads, read from its syntax tree. The scan asks for this where a search of the text leaves doubt.
import { isFunction, keyOf, literalText, walk, type Node, type NodeOf } from '../parse/ast.ts';
import { syntaxOf } from '../parse/syntax.ts';
import type { Glob } from './globs.ts';

export interface Loads {
  /** Of its static imports and its calls of `require`. */
  specifiers: string[];
  /** Whether it may load files that it does not name. */
  hasGlob: boolean;
  globs: Glob[];
  /** Each `import()` that is awaited outside any function. */
  awaited: { specifier: string; offset: number }[];
}

/** Nothing where the file does not parse; the bundler reports that. */
export function parseLoads(file: string, text: string): Loads | undefined {
  let program: Node;
  try {
    ({ program } = syntaxOf(file, text).parsed);
  } catch {
    return undefined;
  }
  const loads: Loads = { specifiers: [], hasGlob: false, globs: [], awaited: awaitedIn(program) };
  walk(program, (node) => {
    const source = sourceOf(node);
    const specifier = source && literalText(source);
    if (specifier) loads.specifiers.push(specifier);
    if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return;
    const { object } = node.callee;
    const method = keyOf(node.callee);
    if (object.type === 'MetaProperty' ? method === 'webpackContext' : isRequire(object) && method === 'context') {
      loads.hasGlob = true;
    } else if (object.type === 'MetaProperty' && method === 'glob') {
      const glob = eagerGlobOf(node);
      if (glob) loads.globs.push(glob);
      loads.hasGlob ||= glob !== undefined;
    }
  });
  return loads;
}

/** `require` or `module.require`. */
function isRequire(node: Node): boolean {
  return (node.type === 'MemberExpression' ? keyOf(node) : node.type === 'Identifier' && node.name) === 'require';
}

/** The path that `node` loads at once, if it is an import, a re-export or a `require`. Types are not yet erased. */
function sourceOf(node: Node): Node | null | undefined {
  if (node.type === 'CallExpression') return isRequire(node.callee) ? node.arguments[0] : undefined;
  const { importKind, exportKind, source, moduleReference } = node as Node & {
    importKind?: string;
    exportKind?: string;
    source?: Node | null;
    moduleReference?: { expression?: Node };
  };
  if (importKind === 'type' || exportKind === 'type') return undefined;
  return /^(Import|Export\w+)Declaration$/.test(node.type) ? source : moduleReference?.expression;
}

function awaitedIn(program: Node): Loads['awaited'] {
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

function eagerGlobOf({ arguments: [given, options] }: NodeOf<'CallExpression'>): Glob | undefined {
  if (options?.type !== 'ObjectExpression') return undefined;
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
