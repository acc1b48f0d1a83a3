// Declares the imports that a framework such as Nuxt will add to a module.
import type { ImportDeclaration } from 'acorn';
import type { Identifier } from './ast.ts';

/** By local name: the exports that a framework imports into any module that uses them without declaring them. */
export type AutoImports = ReadonlyMap<string, { from: string; name: string }>;

/** The range of a node that the source does not spell. */
const NOWHERE = { start: 0, end: 0 };

/** The declarations that the framework will add for these undeclared names. */
export function declarationsFor(uses: Identifier[], autoImports: AutoImports): ImportDeclaration[] {
  const identifier = (name: string): object => ({ ...NOWHERE, type: 'Identifier', name });
  return [...new Set(uses.map(({ name }) => name))].flatMap((local) => {
    const { from, name } = autoImports.get(local) ?? {};
    if (!from || !name) return [];
    const specifier =
      name === '*'
        ? { ...NOWHERE, type: 'ImportNamespaceSpecifier', local: identifier(local) }
        : { ...NOWHERE, type: 'ImportSpecifier', local: identifier(local), imported: identifier(name) };
    const source = { ...NOWHERE, type: 'Literal', value: from };
    return { ...NOWHERE, type: 'ImportDeclaration', specifiers: [specifier], source } as unknown as ImportDeclaration;
  });
}
