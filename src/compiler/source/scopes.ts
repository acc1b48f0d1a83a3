import type { Program } from 'acorn';
import { analyze, type Reference, type Scope, type ScopeManager, type Variable } from 'eslint-scope';
import { countUpTo } from '../messages/lines.ts';
import { forEachChild, isFunction, type FunctionNode, type Node } from './ast.ts';

/** Past this many searches of the text for a name, analysing all that is left is the cheaper way. */
const MAX_SEARCHES = 16;

/**
 * The accessors are shared, and find their work under this key. V8 keeps an accessor in old space, so one that closed
 * over its tree would make the whole tree outlast every minor collection.
 */
const PENDING = Symbol();

const LAZY_REFERENCES = {
  get(this: { [PENDING]: () => Reference[] }): Reference[] {
    return this[PENDING]();
  },
};

const lazyPart = (key: 'params' | 'body'): PropertyDescriptor => ({
  get(this: FunctionNode & { [PENDING]: () => void }): unknown {
    this[PENDING]();
    return this[key];
  },
});
const LAZY_INSIDE = { params: lazyPart('params'), body: lazyPart('body') };

/**
 * A program's scopes, and its nodes' parents. Most of a file is top-level functions that have nothing to do with any
 * site, so each of those is analysed only once its insides are looked at, or the uses of a name that it spells.
 */
export class Scopes {
  readonly #code: string;
  readonly #manager: ScopeManager;
  readonly #top: Scope;
  readonly #references = new Map<unknown, Reference>();
  readonly #globals: Reference[];
  /** Of the functions that were put off, in source order. */
  readonly #starts: number[];
  readonly #functions: FunctionNode[];
  /** What finishes each of those that are still waiting. */
  readonly #waiting = new Map<Node, () => void>();
  /** The analysis of each of those that are done, under each node in it that has a scope or declares a name. */
  readonly #managers = new Map<unknown, ScopeManager>();
  /** The uses of each top-level variable that are known so far. */
  readonly #uses = new Map<Variable, Reference[]>();
  readonly #searched = new Set<string>();

  /** Without `isLazy` all is analysed at once, as a tree must be that has nodes from elsewhere than `code`. */
  constructor(program: Program, code: string, isLazy: boolean) {
    this.#code = code;
    this.#functions = isLazy ? program.body.flatMap(functionsOf) : [];
    this.#starts = this.#functions.map(({ start }) => start);
    const insides = this.#functions.map(({ params, body }) => ({ params, body }));
    for (const fn of this.#functions) Object.assign(fn, { params: [], body: { type: 'BlockStatement', body: [] } });
    this.#manager = this.#analyse(program);
    this.#top = this.#manager.acquire(program as never, true)!;
    this.#globals = this.#manager.globalScope!.through;
    this.#functions.forEach((fn, index) => this.#putOff(fn, insides[index]));
    for (const variable of this.#functions.length > 0 ? this.#top.variables : []) {
      const uses = variable.references;
      this.#uses.set(variable, uses);
      Reflect.set(variable, PENDING, () => (this.#finishWith(variable.name), uses));
      Object.defineProperty(variable, 'references', LAZY_REFERENCES);
    }
  }

  get topLevel(): Map<string, Variable> {
    return this.#top.set;
  }

  referenceAt(node: Node): Reference | undefined {
    return this.#references.get(node);
  }

  /** The uses of names that have no binding; with `name`, of that one. */
  globals(name?: string): Reference[] {
    if (name === undefined) this.#finishAll();
    else this.#finishWith(name);
    return name === undefined ? this.#globals : this.#globals.filter(({ identifier }) => identifier.name === name);
  }

  declaredBy(node: Node): Variable[] {
    this.#waiting.get(node)?.();
    const [outside, inside] = [this.#manager, this.#managers.get(node)].map((manager) =>
      manager?.getDeclaredVariables(node as never),
    );
    if (!inside) return outside!;
    // Analysed alone, a declared function gave its name a second variable.
    return node.type === 'FunctionDeclaration' && outside!.length > 0 ? [outside![0], ...inside.slice(1)] : inside;
  }

  /** The innermost scope that `node` opens. */
  scopeOf(node: Node): Scope | null {
    this.#waiting.get(node)?.();
    return (this.#managers.get(node) ?? this.#manager).acquire(node as never, true);
  }

  #analyse(root: Node): ScopeManager {
    link(root);
    const program = root.type === 'Program' ? root : { type: 'Program', body: [root] };
    const manager = analyze(program as never, {
      ecmaVersion: 2026,
      sourceType: 'module',
      fallback: (node) => Object.keys(node).filter((key) => key !== 'parent'),
      jsx: true,
      // Resolves names even beside a direct `eval`, which is dealt with separately.
      ignoreEval: true,
    });
    for (const scope of manager.scopes) {
      for (const reference of scope.references) this.#references.set(reference.identifier, reference);
    }
    return manager;
  }

  #putOff(fn: FunctionNode, inside: Pick<FunctionNode, 'params' | 'body'>): void {
    const finish = (): void => {
      this.#waiting.delete(fn);
      for (const [key, value] of Object.entries(inside)) Object.defineProperty(fn, key, { value, writable: true });
      this.#join(this.#analyse(fn));
    };
    this.#waiting.set(fn, finish);
    Reflect.set(fn, PENDING, finish);
    Object.defineProperties(fn, LAZY_INSIDE);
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
      const uses = reference.resolved ? this.#uses.get(reference.resolved)! : this.#globals;
      if (uses.length > 0 && startOf(uses.at(-1)!) > startOf(reference)) changed.add(uses);
      uses.push(reference);
    }
    for (const uses of changed) uses.sort((a, b) => startOf(a) - startOf(b));
  }

  /** Analyses the functions whose text has `name` in it. */
  #finishWith(name: string): void {
    if (this.#waiting.size === 0 || this.#searched.has(name)) return;
    // An escape can spell any name.
    if (this.#searched.add(name).size > MAX_SEARCHES || /\\u(\{|00[2-7])/.test(this.#code) || /[^\0-~]/.test(name))
      return this.#finishAll();
    for (let at = this.#code.indexOf(name); at >= 0; at = this.#code.indexOf(name, at + name.length)) {
      const fn: FunctionNode | undefined = this.#functions[countUpTo(this.#starts, at) - 1];
      if (fn && at < fn.end && at !== fn.id?.start) this.#waiting.get(fn)?.();
    }
  }

  #finishAll(): void {
    for (const finish of this.#waiting.values()) finish();
  }
}

const startOf = ({ identifier }: Reference): number => (identifier as unknown as Node).start;

/** The functions that a top-level statement declares, or gives to a variable. */
function functionsOf(statement: Node): FunctionNode[] {
  const node = ('declaration' in statement && statement.declaration) || statement;
  const values = node.type === 'VariableDeclaration' ? node.declarations.map(({ init }) => init) : [node];
  return values.filter((value) => value && isFunction(value)) as FunctionNode[];
}

function link(node: Node): void {
  forEachChild(node, (child) => {
    child.parent = node;
    link(child);
  });
  // The analyser tells a function's parameters from its body by these, and reads no other ranges.
  if (node.type === 'Identifier' || node.type.startsWith('JSXId')) node.range = [node.start, node.end];
  else if (isFunction(node)) node.body.range = [node.body.start, node.body.end];
}
