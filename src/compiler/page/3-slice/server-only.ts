// What may not be taken from the server: names of server-only modules, and server functions.
import { bindingOf } from '../../analysis/bindings.ts';
import type { Code } from '../../analysis/code.ts';
import {
  clientHalfOf,
  makesServerFunctions,
  mayHoldServerFunction,
  serverFunctionIn,
  type ImportNamed,
} from '../../analysis/server-functions.ts';
import * as refusals from '../../messages/refusals.ts';
import type { Refusal } from '../../messages/refusals.ts';
import { importOf } from '../../modules/exports.ts';
import { isServerOnly, isServerSpecifier, serverExportsOf } from '../../modules/server-only.ts';
import { isCalled, memberChain, type Node } from '../../parse/ast.ts';
import { memo } from '../../parse/memo.ts';
import { declarationOf, type Module } from '../../parse/module.ts';
import type { Declaration } from '../2-flatten/declarations.ts';
import type { Program } from '../2-flatten/program.ts';
import type { Reference } from '../2-flatten/uses.ts';

export class ServerOnly {
  readonly #program: Program;
  /** The files that hold the site, or a function passed to it. What is declared in them was meant for the page. */
  readonly #openFiles: Set<string>;
  /** For a use of an import: the server-only barrel that it leads through. Rolldown's output has no barrels. */
  readonly #barrels = new Map<Node, string>();

  constructor(program: Program, open: Code[]) {
    this.#program = program;
    this.#openFiles = new Set(open.map(({ module }) => module.file));
  }

  isServerOnly(file: string): boolean {
    return isServerOnly(this.#program.context, file);
  }

  isClosed(file: string): boolean {
    return !this.#openFiles.has(file) && this.isServerOnly(file);
  }

  async followBarrels(references: Reference[]): Promise<void> {
    const { context, flat, sources } = this.#program;
    if (!flat?.files.some((file) => this.isClosed(file))) return;
    for (const reference of references.filter(({ module, declaration }) => module.file !== declaration.module.file)) {
      const source = sources.sourceOf(reference);
      const binding =
        source?.node.type === 'Identifier' ? await bindingOf(context, source.module, source.node) : undefined;
      const barrel = binding?.steps.find((file) => this.isClosed(file));
      if (barrel) this.#barrels.set(reference.node, barrel);
    }
  }

  isMarkedPublic({ module, variable, imported }: Declaration): boolean {
    const node = declarationOf(variable);
    return node !== undefined && !imported && this.#program.sources.markOf({ module, node }) === 'page';
  }

  /** So the observer never runs such a call, and nothing can be built on what it gives. */
  #makesServerFunction({ module, node, declaration }: Reference): boolean {
    const { name, source } = declaration.imported!;
    let end = memberChain(node).end;
    while (isCalled(end)) end = end.parent;
    const exported = name === '*' ? memberChain(node).path[0] : name;
    return makesServerFunctions(exported, source.specifier) || actionIn(this.#program, module, end) === end;
  }

  #isServerExport({ module, name, isLocal, source }: Declaration): boolean {
    return (
      !isLocal && !source && serverExportsOf(this.#program.context, module.file).some((each) => each.name === name)
    );
  }

  /** Why a name may not be taken from where it is declared, if so. */
  whyNot(reference: Reference): Refusal | undefined {
    const { node, declaration } = reference;
    const { flat, context, sources } = this.#program;
    const { module, variable, name, source, imported } = declaration;
    if (source && isServerSpecifier(source.specifier)) return refusals.serverOnly(name, source.specifier);
    if (imported && this.#makesServerFunction(reference)) return refusals.serverFunction(sources.placeOf(reference));
    if (this.#isServerExport(declaration) && !this.isMarkedPublic(declaration))
      return refusals.serverFunction(sources.placeOf({ module, node: declarationOf(variable)! }));
    // A namespace's members are each asked about.
    const isOwn = !source && !flat?.namespaces.isNamespace(variable) && this.isClosed(module.file);
    const file = isOwn ? module.file : this.#barrels.get(node);
    return file && !this.isMarkedPublic(declaration)
      ? refusals.serverOnly(name, context.project.label(file))
      : undefined;
  }
}

const mayHold = memo((program: Program, module: Module) =>
  mayHoldServerFunction(module.code + program.sources.textOf(module)),
);

/** The flat program has all of its imports at its head. */
const importsOf =
  ({ flat }: Program): ImportNamed =>
  (name) => {
    const variable = flat?.lookUp(name)?.variable;
    const [imported, external] = variable ? [importOf(variable), flat!.externalOf(variable)] : [];
    return imported && external && { name: imported.name, specifier: external.specifier };
  };

/** The server function that a piece of code is or holds, if any. */
export const actionIn = memo((program: Program, module: Module, root: Node): Node | undefined =>
  mayHold(program, module)
    ? serverFunctionIn({ module, node: root }, program.sources.isFlat(module) ? importsOf(program) : undefined)
    : undefined,
);

/** What the page has in place of a call that makes a function for each side, if it is one. */
export function pageHalfOf(program: Program, code: Code): Node | undefined {
  return mayHold(program, code.module)
    ? clientHalfOf(code, program.sources.isFlat(code.module) ? importsOf(program) : undefined)
    : undefined;
}
