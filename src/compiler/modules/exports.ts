// Follows an import through re-exports and barrels to its declaration.
import type { ImportObstacle } from '../messages/reasons.ts';
import type { ImportAttribute, Literal } from 'acorn';
import { specifierName, type Node } from '../parse/ast.ts';
import { memo } from '../parse/memo.ts';
import { declarationOf, type Module, type Variable } from '../parse/module.ts';
import type { Attributes, Reader } from './project.ts';

/** What an `import` or `export … from` asks for. */
interface ModuleRequest {
  specifier: string;
  attributes?: Attributes;
}

/** One import of one name; `*` is the namespace. */
export interface Import extends ModuleRequest {
  name: string;
}

/** The last import that could be followed, and the variable that it declares, unless it is a re-export. */
export interface ImportSite {
  importer: Module;
  imported: Import;
  variable?: Variable;
}

export type Export = (
  | { kind: 'variable'; module: Module; variable: Variable }
  | { kind: 'namespace'; module: Module }
  /** `specifier` is that of the last import that could be followed. */
  | { kind: 'unknown'; obstacle: ImportObstacle; specifier: string; isForeign: boolean; origin: ImportSite }
) & {
  /** The file that each import on the way led to. */
  steps: string[];
};

export function requestOf(node: { source?: Literal | null; attributes?: ImportAttribute[] }): ModuleRequest {
  const specifier = String(node.source!.value);
  const entries = (node.attributes ?? []).map(({ key, value }) => [specifierName(key), String(value.value)]);
  return entries.length > 0 ? { specifier, attributes: Object.fromEntries(entries) } : { specifier };
}

export function importOf(variable: Variable): Import | undefined {
  const node = declarationOf(variable);
  if (node?.parent.type !== 'ImportDeclaration') return undefined;
  const request = requestOf(node.parent);
  if (node.type === 'ImportSpecifier') return { name: specifierName(node.imported), ...request };
  return { name: node.type === 'ImportDefaultSpecifier' ? 'default' : '*', ...request };
}

export const exportsOf = memo((module: Module) => {
  const named = new Map<string, Variable | Import | undefined>();
  const stars: ModuleRequest[] = [];
  const topLevel = (node: Node): Variable[] =>
    module.declaredBy(node).filter((variable) => variable.scope.type === 'module');
  for (const node of module.program.body) {
    if (node.type === 'ExportAllDeclaration') {
      if (node.exported) named.set(specifierName(node.exported), { ...requestOf(node), name: '*' });
      else stars.push(requestOf(node));
    } else if (node.type === 'ExportDefaultDeclaration') {
      named.set('default', topLevel(node.declaration)[0]);
    } else if (node.type === 'ExportNamedDeclaration') {
      for (const variable of node.declaration ? topLevel(node.declaration) : []) named.set(variable.name, variable);
      for (const { local, exported } of node.specifiers) {
        const name = specifierName(local);
        const origin = node.source ? { ...requestOf(node), name } : module.topLevel.get(name);
        named.set(specifierName(exported), origin);
      }
    }
  }
  return { named, stars };
});

/** React Server Components replace the exports of such a module with references on the other side. */
function boundaryOf(module: Module): 'use client' | 'use server' | undefined {
  return module.program.body
    .map((node) => (node.type === 'ExpressionStatement' ? node.directive : undefined))
    .find((directive) => directive === 'use client' || directive === 'use server');
}

/** Follows an import through re-exports and barrels to the variable that it names. */
export async function followImport(
  reader: Reader,
  importer: Module,
  imported: Import,
  seen = new Set<string>(),
  variable?: Variable,
): Promise<Export> {
  const { specifier, attributes, name } = imported;
  const origin = { importer, imported, variable };
  const target = await reader.project.target(specifier, importer.file, reader.resolve, attributes);
  if (target.kind !== 'project') {
    const isForeign = target.kind === 'builtin' || target.kind === 'package';
    return { kind: 'unknown', obstacle: target.kind, specifier, isForeign, origin, steps: [] };
  }
  const step = target.file;
  // Also where the name is not found here: an edit may add it.
  reader.watched.add(step);
  const module = reader.project.module(target.file);
  const unknown = (obstacle: ImportObstacle): Export => ({
    kind: 'unknown',
    obstacle,
    specifier,
    isForeign: false,
    origin,
    steps: [step],
  });
  if (!module) return unknown('unparsed');
  const boundary = reader.crossesBoundaries ? undefined : boundaryOf(module);
  if (boundary && boundary !== boundaryOf(importer)) return unknown(boundary);
  if (name === '*') return { kind: 'namespace', module, steps: [step] };
  const found = await findExport(reader, module, name, seen);
  return found ? { ...found, steps: [step, ...found.steps] } : unknown('not-exported');
}

export async function findExport(
  reader: Reader,
  module: Module,
  name: string,
  seen = new Set<string>(),
): Promise<Export | undefined> {
  const key = `${module.file}\0${name}`;
  if (seen.has(key)) return undefined;
  const isFirst = seen.size === 0;
  const found = await lookIn(reader, module, name, seen.add(key));
  // If the name is missing, an edit of any member of these barrels may add it, so they are all watched.
  for (const visited of isFirst && (!found || (found.kind === 'unknown' && found.obstacle === 'not-exported'))
    ? seen
    : []) {
    const [file] = visited.split('\0');
    const barrel = file === module.file ? module : reader.project.module(file);
    for (const member of barrel ? (await indexBarrel(reader, barrel)).files : []) reader.watched.add(member);
  }
  return found;
}

async function lookIn(reader: Reader, module: Module, name: string, seen: Set<string>): Promise<Export | undefined> {
  const { named, stars } = exportsOf(module);
  const origin = named.get(name);
  if (origin) {
    const imported = 'specifier' in origin ? origin : importOf(origin);
    if (imported) return followImport(reader, module, imported, seen, 'specifier' in origin ? undefined : origin);
    return { kind: 'variable', module, variable: origin as Variable, steps: [] };
  }
  if (name === 'default' || stars.length === 0) return undefined;
  const { byWord, barrels } = await indexBarrel(reader, module);
  // A name such as `'a-b'` is no word, so the index does not have it.
  const requests = name.match(WORD)?.[0] === name ? new Set([...(byWord.get(name) ?? []), ...barrels]) : stars;
  for (const request of requests) {
    const found = await followImport(reader, module, { ...request, name }, seen);
    if (found.kind !== 'unknown') return found;
  }
  return undefined;
}

const WORD = /[$\p{ID_Continue}]+/gu;
const HIDES_NAMES = /export\s*[*/]|\\[ux]/;

interface BarrelIndex {
  byWord: Map<string, ModuleRequest[]>;
  /** Members that may export a name which they do not spell: they have an `export *`, or an escape. */
  barrels: ModuleRequest[];
  files: string[];
}

const barrelIndexes = memo<[generation: object], WeakMap<Module, Promise<BarrelIndex>>>(() => new WeakMap());

/** Lists a barrel's members by the words in them, so that finding a name parses only those that spell it. */
function indexBarrel({ project, resolve }: Reader, barrel: Module): Promise<BarrelIndex> {
  const build = async (): Promise<BarrelIndex> => {
    const { stars } = exportsOf(barrel);
    const index: BarrelIndex = { byWord: new Map(), barrels: [], files: [] };
    const targets = await Promise.all(
      stars.map(({ specifier, attributes }) => project.target(specifier, barrel.file, resolve, attributes)),
    );
    targets.forEach((target, position) => {
      if (target.kind !== 'project') return;
      index.files.push(target.file);
      const text = project.text(target.file) ?? '';
      if (HIDES_NAMES.test(text)) index.barrels.push(stars[position]);
      for (const word of new Set(text.match(WORD))) {
        if (!index.byWord.get(word)?.push(stars[position])) index.byWord.set(word, [stars[position]]);
      }
    });
    return index;
  };
  const indexes = barrelIndexes(project.generation);
  if (!indexes.has(barrel)) indexes.set(barrel, build());
  return indexes.get(barrel)!;
}
