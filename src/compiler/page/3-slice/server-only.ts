// What may not be taken from the server: names of server-only modules, and server actions.
import { bindingOf } from '../../analysis/bindings.ts';
import type { Code } from '../../analysis/code.ts';
import { exposureOf } from '../../analysis/exposure.ts';
import * as refusals from '../../messages/refusals.ts';
import type { Refusal } from '../../messages/refusals.ts';
import { isServerOnly, isServerSpecifier, saysUseServer } from '../../modules/server-only.ts';
import { isFunction, walk, type Node } from '../../parse/ast.ts';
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

  /** Why a name may not be taken from where it is declared, if so. */
  whyNot({ node, declaration }: Reference): Refusal | undefined {
    const { flat, context } = this.#program;
    const { module, variable, name, source } = declaration;
    if (source && isServerSpecifier(source.specifier)) return refusals.serverOnly(name, source.specifier);
    // A namespace's members are each asked about.
    const isOwn = !source && !flat?.namespaces.isNamespace(variable) && this.isClosed(module.file);
    const file = isOwn ? module.file : this.#barrels.get(node);
    return file && !this.isMarkedPublic(declaration)
      ? refusals.serverOnly(name, context.project.label(file))
      : undefined;
  }
}

/** The server action that a piece of code is or holds, if any. */
export const actionIn = memo((module: Module, root: Node): Node | undefined => {
  if (!module.code.includes('use server')) return undefined;
  let action = isFunction(root) && isExportedAction(module, root) ? (root as Node) : undefined;
  walk(root, (node) => {
    if (isFunction(node) && node.body.type === 'BlockStatement' && saysUseServer(node.body.body)) action ??= node;
  });
  return action;
});

/** What a `'use server'` module exports can be called from the browser, and runs on the server. */
function isExportedAction(module: Module, fn: Node): boolean {
  const declaration = fn.type === 'FunctionDeclaration' ? fn : fn.parent;
  if (!saysUseServer(module.program.body) || !/^(Function|Variable)Declarat/.test(declaration.type)) return false;
  return exposureOf(module, module.declaredBy(declaration)[0])?.by === 'export';
}
