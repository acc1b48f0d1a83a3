// Phase 2: the site's module and all that loads with it, as one list of statements in one scope.
// The imports are flattened by Rolldown. The module itself is taken from its source, so that sites which import the same
// files share that work, and a site that needs none of them needs no bundler.
import { bindingOf } from '../../analysis/bindings.ts';
import { blockOf, isModuleLevel, type Code, type Declared } from '../../analysis/code.ts';
import type { Resolve } from '../../analysis/origins/origin.ts';
import { perCompile, type Context } from '../../context.ts';
import * as refusals from '../../messages/refusals.ts';
import { importOf, requestOf } from '../../modules/exports.ts';
import { isServerOnly } from '../../modules/server-only.ts';
import { isComponent } from '../../parse/component.ts';
import { closest, isCalled, isWritten, keyOf, type Identifier, type Node } from '../../parse/ast.ts';
import { generatedKind } from '../../parse/erase-types.ts';
import { entryOf, memo } from '../../parse/memo.ts';
import { declarationOf, readsOf, type Module, type Variable } from '../../parse/module.ts';
import { edgeOf, type Edge, type External } from '../bundler/imports.ts';
import { declareImport, declareVariable, literalOf, spellingOf, type Declaration } from './declarations.ts';
import type { Flat } from './flat.ts';
import { flatten } from './flatten.ts';
import { SourceMap } from './source-map.ts';
import { statementsIn, type Statement } from './statements.ts';

/** Each `import` and `export … from` of the site's module that loads something. */
type OwnImports = Map<Node, Edge>;

export class Program {
  readonly context: Context;
  readonly flat: Flat | undefined;
  readonly sources: SourceMap;
  /** Why there is no flat program, where one was asked for. */
  readonly #problem: string | undefined;
  readonly #imports: OwnImports;
  /** The namespace that each import of a project file gives. */
  readonly #namespaces: Map<Node, Declared | undefined>;
  readonly #declarations = new Map<Variable, Declaration>();
  readonly #ranks: Map<Module, number>;
  #statements: Statement[] | undefined;

  constructor(context: Context, imports: OwnImports, flat?: Flat | string) {
    this.context = context;
    [this.flat, this.#problem] = typeof flat === 'string' ? [undefined, flat] : [flat, undefined];
    this.sources = new SourceMap(context, this.flat);
    this.#imports = imports;
    const flattened = [...imports].filter(([, edge]) => typeof edge === 'string');
    this.#namespaces = new Map(flattened.map(([node], index) => [node, this.flat?.imported[index]]));
    this.#ranks = new Map(this.flat?.modules.map((module, index) => [module, index]));
  }

  /** Whether it is the site's module alone. */
  get isOwn(): boolean {
    return !this.flat && !this.#problem;
  }

  /** Whether any of the project's files loads with the site's module, and has not been looked at. */
  get hasUnlinkedImports(): boolean {
    return this.isOwn && this.#namespaces.size > 0;
  }

  /** The modules as they run. */
  get modules(): Module[] {
    const own = this.context.module;
    return [...(this.flat?.modules ?? []), ...(this.flat?.isExposed(own.file) ? [] : [own])];
  }

  /** Those that run once, as the modules load. */
  get statements(): Statement[] {
    return (this.#statements ??= this.modules.flatMap((module) =>
      [...statementsIn(module, module.program).values()].filter(
        (statement) => !this.isLocal(statement) && !this.flat?.namespaces.helperArguments(statement.node),
      ),
    ));
  }

  /** The packages that are imported for their effects alone. */
  get effectImports(): External[] {
    const own = [...this.#imports].flatMap(([node, edge]) =>
      typeof edge !== 'string' && node.type === 'ImportDeclaration' && node.specifiers.length === 0 ? edge : [],
    );
    return [...(this.flat?.effectImports ?? []), ...own].filter(({ obstacle }) => obstacle === 'package');
  }

  /** Whether a statement runs for each call of a function, or each instance of a component. */
  isLocal({ module, node }: Statement): boolean {
    if (!statementsIn(module, module.program).has(node)) return true;
    return (
      module.blocks !== undefined &&
      !module.blocks.some(({ start, end, isShared }) => isShared && start <= node.start && node.end <= end)
    );
  }

  /** Sorts statements as they run: module by module, and last those inside functions. */
  readonly inOrder = (a: Statement, b: Statement): number =>
    this.#rankOf(a) - this.#rankOf(b) || a.node.start - b.node.start;

  #rankOf({ module, node }: Statement): number {
    const rank = this.#ranks.get(module);
    if (rank !== undefined) return rank;
    if (this.sources.isFlat(module)) return -1;
    let depth = 0;
    for (let each = node.parent; each; each = each.parent)
      if (each.type === 'BlockStatement' || each.type === 'SwitchCase') depth++;
    return this.#ranks.size + depth;
  }

  /** What a use of a name stands for. Nothing for a global. */
  declarationAt(module: Module, name: Identifier): { declaration: Declaration; use: Node } | undefined {
    let declared = this.#linked(module, name);
    if (!declared) return undefined;
    let use: Node = name;
    // A namespace's member is a part of the name.
    while (
      this.flat?.namespaces.isNamespace(declared.variable) &&
      use.parent.type === 'MemberExpression' &&
      use.parent.object === use
    ) {
      const key: string | undefined = isWritten(use.parent) ? undefined : keyOf(use.parent);
      const member: Declared | undefined = key === undefined ? undefined : this.flat.namespaces.memberOf(declared, key);
      if (!member) break;
      [declared, use] = [member, use.parent];
    }
    return { declaration: this.declarationOf(declared), use };
  }

  readonly resolve: Resolve = (module, name) => {
    const found = this.declarationAt(module, name);
    if (!found) return undefined;
    const { declaration, use } = found;
    const { variable, imported, isUnlinked, literal } = declaration;
    if (literal) return { ...literal.at, use };
    return {
      module: declaration.module,
      variable,
      use,
      opaque: imported ? 'package' : isUnlinked || importOf(variable) ? 'unknown' : undefined,
    };
  };

  #linked(module: Module, name: Identifier): Declared | undefined {
    const { flat } = this;
    let variable = module.variableAt(name) ?? (module.referenceAt(name) ? undefined : module.lookUp(name.name, name));
    if (flat?.has(module) && (!variable || variable.scope.type === 'module')) return flat.lookUp(name.name);
    if (!variable) return undefined;
    // Inside a class, its name is a variable of its own.
    const node = declarationOf(variable);
    if (node?.type === 'ClassDeclaration') [variable] = module.declaredBy(node);
    if (!flat || !isModuleLevel({ module, variable })) return { module, variable };
    if (flat.isExposed(module.file)) return flat.exposedAs(module.file, variable.name) ?? { module, variable };
    const namespace = node && this.#namespaces.get(node.parent);
    const imported = namespace && importOf(variable)!.name;
    return (
      (imported === '*' ? namespace : imported && flat.namespaces.memberOf(namespace!, imported)) || {
        module,
        variable,
      }
    );
  }

  declarationOf(declared: Declared): Declaration {
    return entryOf(this.#declarations, declared.variable, () => this.#declare(declared));
  }

  /** The same, where that has been asked for before. */
  knownDeclarationOf(variable: Variable): Declaration | undefined {
    return this.#declarations.get(variable);
  }

  #declare(declared: Declared): Declaration {
    const { module, variable } = declared;
    const { flat, sources } = this;
    const isFlat = sources.isFlat(module);
    const name = spellingOf(declared, isFlat);
    const imported = importOf(variable);
    const edge = isFlat
      ? imported && flat!.externalOf(variable)
      : imported && this.#imports.get(declarationOf(variable)!.parent);
    if (typeof edge === 'object') return declareImport(declared, name, edge, sources);
    // Oxc's emit of a whole module is the only exact one of an enum or a namespace.
    const isEmitted =
      variable.defs.some(
        ({ node }) => node.type === 'VariableDeclarator' && node.init && generatedKind(node.init as Node),
      ) && !module.blocks;
    const isOwn = module === this.context.module && !imported && !isEmitted;
    if (isFlat || isOwn || !isModuleLevel(declared)) return declareVariable(declared, name, sources);
    const unlinked = { module, variable, name, isLocal: false, isReassigned: false, isUnlinked: true };
    const refusal = (use: Code): refusals.Refusal =>
      this.#problem
        ? refusals.notFlattened(this.#problem)
        : refusals.importNotRead(name, sources.placeOf(use), 'not-exported', imported?.specifier ?? module.label);
    return { ...unlinked, obstacle: refusal };
  }

  /** Links an import of a constant that is spelled out, for which no bundler is needed. Returns whether it is one. */
  async linkConstant(declaration: Declaration, use: Code<Identifier>): Promise<boolean> {
    const { context } = this;
    const binding = isCalled(use.node) ? undefined : await bindingOf(context, use.module, use.node);
    const isPlain = binding?.use === use.node && !binding.foreign && !binding.module.file.endsWith('.json');
    const isPublic = isPlain && ![...binding.steps, binding.module.file].some((file) => isServerOnly(context, file));
    const literal = isPublic && !hasConditionalStep(declaration) ? literalOf(binding) : undefined;
    if (literal) Object.assign(declaration, { literal, isUnlinked: false, obstacle: undefined });
    return literal !== undefined;
  }

  /** The statements of the block that declares a local variable. */
  statementsBeside({ module, variable }: Declaration): Statement[] {
    return this.localStatementsOf(module, blockOf(variable));
  }

  localStatementsOf(module: Module, block: Node): Statement[] {
    return [...statementsIn(module, block).values()].filter((statement) => this.isLocal(statement));
  }

  /** The module's statement that a node is in. */
  topStatementAround({ module, node }: Code): Statement | undefined {
    const statements = statementsIn(module, module.program);
    return statements.get(node) ?? statements.get(closest(node, (each) => statements.has(each))!);
  }
}

const hasConditionalStep = ({ variable }: Declaration): boolean =>
  importOf(variable)?.specifier.startsWith('#') ?? false;

const ownImportsOf = perCompile(async (context, module: Module): Promise<OwnImports> => {
  const isTypeScript = /\.[cm]?tsx?$/.test(module.file);
  const loads = module.program.body.filter((node) => {
    if (!('source' in node) || !node.source) return false;
    // TypeScript drops an import of which only types are used.
    const hasNames =
      node.type === 'ImportDeclaration' && (node.specifiers.length > 0 || module.textOf(node).includes('{'));
    return !isTypeScript || !hasNames || module.declaredBy(node).some((variable) => readsOf(variable).length > 0);
  });
  const edges = await Promise.all(
    loads.map((node) => {
      const { specifier, attributes } = requestOf(node as Parameters<typeof requestOf>[0]);
      return edgeOf(context, specifier, module.file, attributes);
    }),
  );
  return new Map(loads.map((node, index) => [node, edges[index]]));
});

/** For a site that names nothing of its module, whose imports then need not be resolved. */
export const bareProgramOf = memo((context: Context): Program => new Program(context, new Map()));

/** The site's module alone. */
export const ownProgramOf = perCompile(
  async (context, module: Module) => new Program(context, await ownImportsOf(context, module)),
);

const flatPrograms = perCompile<[undefined], Map<string, Promise<Program>>>(() => new Map());

/** The site's module with all that it imports. Code from the source of the `exposed` modules may be used in it too. */
export function flatProgramOf(context: Context, exposed: Module[]): Promise<Program> {
  const { module } = context;
  return entryOf(flatPrograms(context, undefined), exposed.map(({ file }) => file).join('\0'), async () => {
    const own = await ownImportsOf(context, module);
    const imports = [...own].flatMap(([node, file]) =>
      typeof file === 'string'
        ? { specifier: String((node as { source: { value: unknown } }).source.value), importer: module.file, file }
        : [],
    );
    const flat = await flatten(context, { imports, exposed });
    // A module that is imported by what it imports must be linked with the rest.
    const isInCycle =
      typeof flat !== 'string' &&
      !exposed.includes(module) &&
      !isComponent(module.file) &&
      flat.files.includes(module.file);
    return isInCycle ? flatProgramOf(context, [...exposed, module]) : new Program(context, own, flat);
  });
}
