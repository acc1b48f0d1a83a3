// What a name in the source stands for, through imports, barrels and namespaces.
import { perCompile, type Context } from '../context.ts';
import type { ImportObstacle } from '../messages/reasons.ts';
import { exportsOf, findExport, followImport, importOf, type Export, type ImportSite } from '../modules/exports.ts';
import type { Reader } from '../modules/project.ts';
import { isWritten, keyOf, type Identifier, type Node } from '../parse/ast.ts';
import { entryOf, memo } from '../parse/memo.ts';
import { declarationOf, Module, type Variable } from '../parse/module.ts';
import { reassignmentOf } from './known-values.ts';
import { syntaxOf } from '../parse/syntax.ts';
import type { Declared } from './code.ts';
import { hasBrowserBuild } from '../modules/packages.ts';

/** A variable, in the module that declares it. An import of what is no project source is its own variable. */
interface Named extends Declared {
  /** For such an import: where it leads, and why it is not followed. */
  foreign?: ImportSite & { obstacle: ImportObstacle };
}

/** What a use of a declared name stands for. */
export interface Binding extends Named {
  /** The name as written; for a namespace import, with the member. */
  use: Node;
  /** The files that the imports on the way led to. */
  steps: string[];
}

const readerOf = memo((context: Context): Reader => ({ ...context, crossesBoundaries: true }));

/** The imports of a namespace's stand-in, which no resolver could follow. */
const standInImports = new WeakMap<Variable, Export>();
/** The module whose namespace each stand-in is. */
export const namespaceSources = new WeakMap<Module, Module>();

/** Follows a use of a name through imports, barrels and namespaces. Nothing for a global. */
export const bindingOf = perCompile(async (context, module: Module, name: Identifier): Promise<Binding | undefined> => {
  let variable = module.variableAt(name);
  if (!variable) return undefined;
  // Inside a class, its name is a variable of its own.
  const declaration = declarationOf(variable);
  if (declaration?.type === 'ClassDeclaration') [variable] = module.declaredBy(declaration);
  if (!importOf(variable)) return { module, variable, use: name, steps: [] };

  let use: Node = name;
  let found = await importedBy(context, module, variable);
  while (found.kind === 'namespace' && use.parent.type === 'MemberExpression' && use.parent.object === use) {
    const key = isWritten(use.parent) ? undefined : keyOf(use.parent);
    const next = key === undefined ? undefined : await exportOf(context, found.module, key);
    if (!next) break;
    found = { ...next, steps: [...found.steps, ...next.steps] };
    use = use.parent;
  }
  for (const file of found.steps) context.watched.add(file);
  return { ...(await namedBy(context, found, { module, variable })), use, steps: found.steps };
});

const importedBy = perCompile(async (context, module: Module, variable: Variable): Promise<Export> => {
  const imported = importOf(variable)!;
  const { specifier } = imported;
  if (await hasBrowserBuild(context, specifier, module.file)) {
    const origin = { importer: module, imported, variable };
    return { kind: 'unknown', obstacle: 'package', specifier, isForeign: true, origin, steps: [] };
  }
  const found =
    standInImports.get(variable) ?? (await followImport(readerOf(context), module, imported, undefined, variable));
  if (found.kind !== 'unknown' || found.obstacle !== 'not-exported') return found;
  const barrel = context.project.module(found.steps.at(-1)!)!;
  const fromPackage = await starredPackage(context, barrel, found.origin.imported.name);
  return fromPackage ? { ...fromPackage, steps: found.steps } : found;
});

async function exportOf(context: Context, module: Module, name: string): Promise<Export | undefined> {
  return (await findExport(readerOf(context), module, name)) ?? starredPackage(context, module, name);
}

/** A name that no project file exports is taken to come from the barrel's `export * from` of a package. */
async function starredPackage(context: Context, barrel: Module, name: string): Promise<Export | undefined> {
  for (const { specifier } of exportsOf(barrel).stars) {
    const { kind } = await context.project.target(specifier, barrel.file, context.resolve);
    if (kind === 'package') return followImport(readerOf(context), barrel, { specifier, name });
  }
  return undefined;
}

async function namedBy(context: Context, found: Export, local: Named): Promise<Named> {
  if (found.kind === 'variable') {
    for (const file of found.module.configFiles) context.watched.add(file);
    // An import cycle leads to the file on disk, and its variables are those of the module being compiled.
    const own = found.module.file === context.module.file && context.module.topLevel.get(found.variable.name);
    return own ? { module: context.module, variable: own } : { module: found.module, variable: found.variable };
  }
  if (found.kind === 'namespace') return namespaceOf(context, found.module);
  const { origin, obstacle } = found;
  const foreign = { ...origin, obstacle };
  if (origin.variable) return { module: origin.importer, variable: origin.variable, foreign };
  // A re-export has no variable, and one namespace import may lead to several of them.
  const { variable } = local;
  const ofImporter = reExports(context, variable);
  const key = `${origin.imported.specifier}\0${origin.imported.name}`;
  return { ...local, variable: entryOf(ofImporter, key, () => Object.create(variable) as Variable), foreign };
}

const reExports = perCompile<[Variable], Map<string, Variable>>(() => new Map());

/** A whole namespace, as a module that declares an object with each export. */
const namespaceOf = perCompile(async (context, source: Module): Promise<Named> => {
  const members: [string, Export][] = [];
  for (const name of [...(await exportNames(context, source))].sort()) {
    const found = await exportOf(context, source, name);
    if (found) members.push([name, { ...found, steps: [source.file, ...found.steps] }]);
  }
  const properties = members.map(([name, found], index) => {
    const key = JSON.stringify(name);
    const isLive = found.kind === 'variable' && reassignmentOf(found.variable);
    return isLive ? `get ${key}() { return $${index} }` : `[${key}]: $${index}`;
  });
  const code = `import { ${members.map((_, index) => `$${index}`)} } from ''; const namespace = { __proto__: null, ${properties} };`;
  const module = new Module(source.label, syntaxOf(`${source.file}.js`, code));
  members.forEach(([, found], index) => standInImports.set(module.topLevel.get(`$${index}`)!, found));
  namespaceSources.set(module, source);
  return { module, variable: module.topLevel.get('namespace')! };
});

async function exportNames(context: Context, module: Module, seen = new Set<Module>()): Promise<Set<string>> {
  const { named, stars } = exportsOf(module);
  const names = new Set(named.keys());
  seen.add(module);
  for (const request of stars) {
    const found = await followImport(readerOf(context), module, { ...request, name: '*' });
    for (const file of found.steps) context.watched.add(file);
    if (found.kind !== 'namespace' || seen.has(found.module)) continue;
    for (const name of await exportNames(context, found.module, seen)) if (name !== 'default') names.add(name);
  }
  return names;
}
