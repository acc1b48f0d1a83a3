// Follows an import to its calls, and reads the `@static` or `@runtime` comment before a call.
import type { ImportDeclaration } from 'acorn';
import { countUpTo } from '../messages/lines.ts';
import { importOf } from '../modules/exports.ts';
import { keyOf, type Call, type Node } from '../parse/ast.ts';
import { memo } from '../parse/memo.ts';
import { readsOf, type Module, type Variable } from '../parse/module.ts';

/** Where an import ends up: `path` is the export and its members, such as `default.stringify`. */
export type ImportUse = { path: string } & ({ call: Call } | { exportedAt: Node });

/** The calls of what one import gives, and where it is exported again, through namespaces and `const` aliases. */
export const usesOfImport = memo((module: Module, source: ImportDeclaration): ImportUse[] => {
  const uses: ImportUse[] = [];
  const followVariable = (variable: Variable | undefined, path: string[]): void => {
    for (const read of variable ? readsOf(variable) : []) follow(read, path);
  };
  const followAlias = (pattern: Node, path: string[], statement: Node): void => {
    if (pattern.type === 'Identifier') {
      if (statement.parent.type.startsWith('Export')) uses.push({ path: path.join('.'), exportedAt: statement.parent });
      return followVariable(module.variableAt(pattern), path);
    }
    for (const property of pattern.type === 'ObjectPattern' ? pattern.properties : []) {
      const key = property.type === 'Property' ? keyOf(property) : undefined;
      if (key !== undefined && property.type === 'Property') followAlias(property.value, [...path, key], statement);
    }
  };
  const follow = (node: Node, path: string[]): void => {
    const { parent } = node;
    if (parent.type === 'MemberExpression' && parent.object === node) {
      const key = keyOf(parent);
      if (key !== undefined) follow(parent, [...path, key]);
    } else if (parent.type === 'VariableDeclarator' && parent.init === node) {
      if (parent.parent.type === 'VariableDeclaration' && parent.parent.kind === 'const')
        followAlias(parent.id, path, parent.parent);
    } else if (parent.type === 'CallExpression' && parent.callee === node) {
      uses.push({ path: path.join('.'), call: parent });
    } else if (parent.type === 'ExportSpecifier') {
      uses.push({ path: path.join('.'), exportedAt: parent });
    }
  };
  for (const variable of module.declaredBy(source)) {
    const { name } = importOf(variable)!;
    followVariable(variable, name === '*' ? [] : [name]);
  }
  return uses;
});

export type Hint = 'static' | 'runtime' | undefined;

const commentEndsOf = memo((module: Module) => module.comments.map((comment) => comment.end));

/** What a comment right before a call asks for. */
export function hintBefore(module: Module, call: Node): Hint {
  let position = call.start;
  for (let index = countUpTo(commentEndsOf(module), position) - 1; index >= 0; index--) {
    const { value, start, end } = module.comments[index];
    if (!/^\s*$/.test(module.code.slice(end, position))) break;
    const hint = /^[\s*]*@(static|runtime)(?![\w-])/.exec(value)?.[1];
    if (hint) return hint as Hint;
    position = start;
  }
  return undefined;
}
