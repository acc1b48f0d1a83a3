// Tells whether code that the plugin does not see can reach a variable.
import type { Node } from '../parse/ast.ts';
import { memo } from '../parse/memo.ts';
import { declarationOf, referencesOf, type Module, type Variable } from '../parse/module.ts';

/** How code that the plugin does not see can reach a variable. */
export interface Exposure {
  by: 'export' | 'template' | 'namespace' | 'eval';
  node: Node;
}

const directEval = memo((module: Module) => module.usesOfGlobal('eval').at(0));

export const exposureOf = memo((module: Module, variable: Variable): Exposure | undefined => {
  const evalUse = directEval(module);
  if (evalUse) return { by: 'eval', node: evalUse };
  const declaration = declarationOf(variable);
  if (!declaration || variable.defs[0].type === 'Parameter') return undefined;
  const isTopLevel = variable.scope.type === 'module';
  if (module.blocks && isTopLevel) return { by: 'template', node: declaration };
  const statement = declaration.type === 'VariableDeclarator' ? declaration.parent : declaration;
  if (statement.parent.type.startsWith('Export')) {
    return { by: statement.parent.parent.type === 'Program' ? 'export' : 'namespace', node: declaration };
  }
  for (const { identifier } of isTopLevel ? referencesOf(variable) : []) {
    const use = identifier as unknown as Node;
    if (use.parent.type === 'ExportSpecifier') return { by: 'export', node: use };
  }
  return undefined;
});
