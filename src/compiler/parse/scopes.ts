// A module's scopes and references. Its top-level functions are analysed only when they are asked about.
import type { Program } from 'acorn';
import type { Reference, Scope, ScopeManager, Variable as AnalysedVariable } from 'eslint-scope';
import { countUpTo } from '../messages/lines.ts';
import { analyse } from './analyse.ts';
import { isFunction, type FunctionNode, type Node } from './ast.ts';
import { LazyBlock, link } from './link.ts';

/** Past this many searches of the text for a name, analysing all that is left is the cheaper way. */
const MAX_SEARCHES = 16;

/** Without `references`, which lacks the uses in functions that are not analysed yet. `referencesOf` has them all. */
export type Variable = Omit<AnalysedVariable, 'references'>;

/** The key under which the top-level scope has its `Scopes`. */
const OWNER = Symbol();

/** Every use of a variable. */
export function referencesOf(variable: Variable): Reference[] {
  (variable.scope as { [OWNER]?: Scopes })[OWNER]?.finishWith(variable.name);
  return (variable as AnalysedVariable).references;
}

/**
 * A program's scopes, and its nodes' parents. Most of a file is top-level functions that have nothing to do with any
 * site, so each of those is analysed only once a node in it is asked about, or the uses of a name that it spells.
 */
export class Scopes {
  readonly #code: string;
  readonly #manager: ScopeManager;
  readonly #top: Scope;
  readonly #references = new Map<unknown, Reference>();
  readonly #globals: Reference[];
  /** The top-level functions whose analysis is deferred, and their offsets, in source order. */
  readonly #starts: number[];
  readonly #functions: FunctionNode[];
  /** Those that are not analysed yet. */
  readonly #waiting: Set<Node>;
  /** For each node that opens a scope or declares a name in a deferred function: that function's analysis. */
  readonly #managers = new Map<unknown, ScopeManager>();
  readonly #searched = new Set<string>();

  /** `isLazy` defers the functions. It must be off if the tree has nodes that `code` does not spell, as that is searched. */
  constructor(program: Program, code: string, isLazy: boolean) {
    this.#code = code;
    // A search of the text would miss an ASCII name that is spelled with an escape. Other names are never searched for.
    this.#functions = isLazy && !/\\u(\{|00[2-7])/.test(code) ? program.body.flatMap(functionsOf) : [];
    this.#starts = this.#functions.map(({ start }) => start);
    this.#waiting = new Set(this.#functions);
    for (const fn of this.#functions) putOffLinking(fn);
    link(program);
    this.#manager = this.#analyse(program);
    this.#top = Object.assign(this.#manager.acquire(program as never, true)!, { [OWNER]: this });
    this.#globals = this.#manager.globalScope!.through;
  }

  get topLevel(): Map<string, Variable> {
    return this.#top.set;
  }

  referenceAt(node: Node): Reference | undefined {
    if (node.type !== 'Identifier' && (node.type as string) !== 'JSXIdentifier') return undefined;
    if (!this.#references.has(node)) this.#finishAround(node);
    return this.#references.get(node);
  }

  /** The uses of names that have no binding; with `name`, of that one. */
  globals(name?: string): Reference[] {
    if (name === undefined) this.#finishAll();
    else this.finishWith(name);
    return name === undefined ? this.#globals : this.#globals.filter(({ identifier }) => identifier.name === name);
  }

  declaredBy(node: Node): Variable[] {
    this.#finishAround(node);
    const outside = this.#manager.getDeclaredVariables(node as never);
    const inside = this.#managers.get(node)?.getDeclaredVariables(node as never);
    if (!inside) return outside;
    // Analysed alone, a declared function gave its name a second variable.
    return node.type === 'FunctionDeclaration' && outside.length > 0 ? [outside[0], ...inside.slice(1)] : inside;
  }

  /** The innermost scope that `node` opens. */
  scopeOf(node: Node): Scope | null {
    this.#finishAround(node);
    return (this.#managers.get(node) ?? this.#manager).acquire(node as never, true);
  }

  #analyse(root: Node): ScopeManager {
    const manager = analyse(root, this.#waiting);
    for (const scope of manager.scopes) {
      for (const reference of scope.references) this.#references.set(reference.identifier, reference);
    }
    return manager;
  }

  #finish(fn: Node): void {
    if (this.#waiting.delete(fn)) this.#join(this.#analyse(fn));
  }

  #finishAround(node: Node): void {
    for (let each = node; each && this.#waiting.size > 0; each = each.parent) this.#finish(each);
  }

  /** Makes a function that was analysed as a program of its own a part of this one. */
  #join(manager: ScopeManager): void {
    const [global, own, ...scopes] = manager.scopes;
    scopes[0].upper = this.#top;
    for (const { block, variables } of scopes) {
      this.#managers.set(block, manager);
      for (const { defs } of variables) {
        for (const { node, parent } of defs) this.#managers.set(node, manager).set(parent, manager);
      }
    }
    const changed = new Set<Reference[]>();
    for (const reference of [...global.through, ...own.variables.flatMap(({ references }) => references)]) {
      reference.resolved = this.#top.set.get(reference.identifier.name) ?? null;
      const uses = reference.resolved?.references ?? this.#globals;
      if (uses.length > 0 && startOf(uses.at(-1)!) > startOf(reference)) changed.add(uses);
      uses.push(reference);
    }
    for (const uses of changed) uses.sort((a, b) => startOf(a) - startOf(b));
  }

  /** Analyses the functions whose text has `name` in it. */
  finishWith(name: string): void {
    if (this.#waiting.size === 0 || this.#searched.has(name)) return;
    if (this.#searched.add(name).size > MAX_SEARCHES || /[^\0-~]/.test(name)) return this.#finishAll();
    for (let at = this.#code.indexOf(name); at >= 0; at = this.#code.indexOf(name, at + name.length)) {
      const fn: FunctionNode | undefined = this.#functions[countUpTo(this.#starts, at) - 1];
      if (fn && at < fn.end && at !== fn.id?.start) this.#finish(fn);
    }
  }

  #finishAll(): void {
    for (const fn of this.#waiting) this.#finish(fn);
  }
}

const startOf = ({ identifier }: Reference): number => (identifier as unknown as Node).start;

/** The functions that a top-level statement declares, or gives to a variable. */
function functionsOf(statement: Node): FunctionNode[] {
  const node = ('declaration' in statement && statement.declaration) || statement;
  const values = node.type === 'VariableDeclaration' ? node.declarations.map(({ init }) => init) : [node];
  return values.filter((value) => value && isFunction(value)) as FunctionNode[];
}

function putOffLinking(fn: FunctionNode): void {
  const { body } = fn;
  if (body.type === 'BlockStatement' && !(body instanceof LazyBlock))
    fn.body = new LazyBlock(body.start, body.end, () => body.body);
}
