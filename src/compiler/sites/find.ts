import type { ImportDeclaration } from 'acorn';
import { importOf } from '../modules/exports.ts';
import { closest, isFunction, keyOf, type Call, type Node } from '../source/ast.ts';
import { countUpTo } from '../messages/lines.ts';
import { entryOf, memo } from '../source/memo.ts';
import { readsOf, type Module, type Variable } from '../source/module.ts';
import { formatsOf, type Format } from './formats.ts';

export interface CallSite {
  module: Module;
  call: Call;
  format: Format;
  /** The import that the callee comes from. */
  source: ImportDeclaration;
  /** From a comment right before the call. */
  hint: 'static' | 'runtime' | undefined;
  /** Whether it runs at most once for each instance of its module. */
  runsOnce: boolean;
}

export type Sites = ReadonlyMap<Node, CallSite>;

const found = memo<[Module], Map<boolean, Sites>>(() => new Map());

/** The module's calls of our functions, in source order, found by following each import to its uses. */
export function findSites(module: Module, replace: boolean): Sites {
  return entryOf(found(module), replace, () => search(module, replace));
}

function search(module: Module, replace: boolean): Sites {
  const sites: CallSite[] = [];
  const commentEnds = module.comments.map((comment) => comment.end);

  for (const source of module.program.body) {
    if (source.type !== 'ImportDeclaration') continue;
    const formats = formatsOf(String(source.source.value), replace);
    if (formats.length === 0) continue;

    const followVariable = (variable: Variable | undefined, path: string[]): void => {
      for (const read of variable ? readsOf(variable) : []) follow(read, path);
    };
    const followAlias = (pattern: Node, path: string[]): void => {
      if (pattern.type === 'Identifier') return followVariable(module.variableAt(pattern), path);
      for (const property of pattern.type === 'ObjectPattern' ? pattern.properties : []) {
        const key = property.type === 'Property' ? keyOf(property) : undefined;
        if (key !== undefined && property.type === 'Property') followAlias(property.value, [...path, key]);
      }
    };
    const follow = (node: Node, path: string[]): void => {
      const { parent } = node;
      if (parent.type === 'MemberExpression' && parent.object === node) {
        const key = keyOf(parent);
        if (key !== undefined) follow(parent, [...path, key]);
      } else if (parent.type === 'VariableDeclarator' && parent.init === node) {
        if (parent.parent.type === 'VariableDeclaration' && parent.parent.kind === 'const')
          followAlias(parent.id, path);
      } else if (parent.type === 'CallExpression' && parent.callee === node) {
        const format = formats.find(({ exports }) => exports.includes(path.join('.')));
        if (!format) return;
        const hint = hintBefore(module, commentEnds, parent);
        sites.push({ module, call: parent, format, source, hint, runsOnce: runsOnce(module, parent) });
      }
    };
    for (const variable of module.declaredBy(source)) {
      const { name } = importOf(variable)!;
      followVariable(variable, name === '*' ? [] : [name]);
    }
  }

  sites.sort((a, b) => a.call.start - b.call.start);
  return new Map(sites.map((site) => [site.call, site]));
}

function hintBefore(module: Module, commentEnds: number[], call: Call): CallSite['hint'] {
  let position = call.start;
  for (let index = countUpTo(commentEnds, position) - 1; index >= 0; index--) {
    const { value, start, end } = module.comments[index];
    if (!/^\s*$/.test(module.code.slice(end, position))) break;
    const hint = /^[\s*]*@(static|runtime)(?![\w-])/.exec(value)?.[1];
    if (hint) return hint as CallSite['hint'];
    position = start;
  }
  return undefined;
}

function runsOnce(module: Module, call: Call): boolean {
  const repeats = (node: Node): boolean => isFunction(node) || /^(For|While|DoWhile|ClassBody)/.test(node.type);
  if (closest(call, repeats)) return false;
  // A component's instance script runs for each instance.
  return (
    !module.blocks ||
    module.blocks.some((block) => block.isShared && block.start <= call.start && call.end <= block.end)
  );
}
