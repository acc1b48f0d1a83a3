// Rolldown makes a module's namespace by a call of a helper. Here it becomes a literal, which can be sliced like any other.
import { createRequire, isBuiltin } from 'node:module';
import type { Declared } from '../../analysis/code.ts';
import { importOf } from '../../modules/exports.ts';
import { isFunction, keyOf, type Node } from '../../parse/ast.ts';
import { entryOf } from '../../parse/memo.ts';
import { declarationOf, Module, type Variable } from '../../parse/module.ts';
import { syntaxOf } from '../../parse/syntax.ts';
import type { External } from '../bundler/imports.ts';
import type { Flat } from './flat.ts';

interface Namespace {
  home: Module;
  /** What each export is linked to. */
  members: Map<string, Node>;
  /** The namespaces that its `export *` lead to, where Rolldown could not list their names. */
  stars: Node[];
}

export class Namespaces {
  readonly #flat: Flat;
  readonly #runtime: Module | undefined;
  /** By Rolldown's variable. */
  readonly #standIns = new Map<Variable, Declared>();
  /** By the stand-in's variable. */
  readonly #namespaces = new Map<Variable, Namespace>();
  readonly #imports = new Map<string, Declared>();
  readonly #externals = new Map<Variable, External>();
  readonly #modules = new Set<Module>();

  constructor(flat: Flat, runtime: Module | undefined) {
    this.#flat = flat;
    this.#runtime = runtime;
  }

  made(module: Module): boolean {
    return this.#modules.has(module);
  }

  isNamespace(variable: Variable): boolean {
    return this.#namespaces.has(variable);
  }

  externalOf(variable: Variable): External | undefined {
    return this.#externals.get(variable);
  }

  /** The arguments of a statement that only calls one of Rolldown's helpers, and so is no part of the program. */
  helperArguments(node: Node): Node[] | undefined {
    const call =
      node.type === 'VariableDeclarator'
        ? node.init
        : node.type === 'ExpressionStatement'
          ? node.expression
          : undefined;
    const name = call?.type === 'CallExpression' && call.callee.type === 'Identifier' ? call.callee.name : '';
    return /^__(exportAll|reExport)\b/.test(name) && this.#runtime?.topLevel.has(name)
      ? (call as { arguments: Node[] }).arguments
      : undefined;
  }

  /** The literal for a variable that is a namespace. Any other is returned as it is. */
  standInFor(declared: Declared): Declared {
    const { module: home, variable } = declared;
    const [getters] = this.helperArguments(declarationOf(variable)!) ?? [];
    if (getters?.type !== 'ObjectExpression') return declared;
    return entryOf(this.#standIns, variable, () => {
      const members = new Map(
        getters.properties.flatMap((each) =>
          each.type === 'Property' && isFunction(each.value) ? [[keyOf(each)!, each.value.body] as const] : [],
        ),
      );
      const stars = home.program.body.flatMap((node) => {
        const [target, star] = this.helperArguments(node) ?? [];
        return star && home.variableAt(target) === variable ? star : [];
      });
      const properties = [
        ...stars.map((star) => `...${home.textOf(star)}`),
        ...Array.from(members, ([key, node]) => `get ${JSON.stringify(key)}(){return ${home.textOf(node)}}`),
      ];
      const standIn = this.#declare(home, `const ${variable.name}={__proto__:null,${properties}};`);
      this.#namespaces.set(standIn.variable, { home, members, stars });
      return standIn;
    });
  }

  /** The export `key`, where `holder` is the namespace of a module or of an external import. */
  memberOf(holder: Declared, key: string): Declared | undefined {
    const namespace = this.#namespaces.get(holder.variable);
    if (namespace?.members.has(key)) return this.#flat.at(namespace.members.get(key)!);
    const all = namespace && key === 'default' ? [] : this.#externalsOf(holder, new Set());
    const mayHaveIt = ({ obstacle, specifier }: External): boolean =>
      all.length === 1 ||
      obstacle !== 'builtin' ||
      (isBuiltin(specifier) && key in createRequire(import.meta.url)(specifier));
    const [first, ...others] = all.filter(mayHaveIt);
    if (!first) return undefined;
    const external = others.length > 0 ? { ...first, others } : first;
    return entryOf(this.#imports, JSON.stringify([external, key]), () => {
      const name = `_${key.replace(/[^\w$]/g, '_')}`;
      const imported = this.#declare(holder.module, `import { ${JSON.stringify(key)} as ${name} } from '';`);
      this.#externals.set(imported.variable, external);
      return imported;
    });
  }

  #externalsOf({ variable }: Declared, seen: Set<Variable>): External[] {
    if (importOf(variable)?.name === '*') return [this.#flat.externalOf(variable) ?? []].flat();
    const stars = seen.has(variable) ? [] : (this.#namespaces.get(variable)?.stars ?? []);
    seen.add(variable);
    return stars.flatMap((star) => this.#flat.at(star) ?? []).flatMap((star) => this.#externalsOf(star, seen));
  }

  #declare({ label, file }: Module, code: string): Declared {
    const module = new Module(label, { ...syntaxOf('namespace.js', code), file });
    this.#modules.add(module);
    return { module, variable: [...module.topLevel.values()][0] };
  }
}
