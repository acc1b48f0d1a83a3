import type { Context } from '../context.ts';
import type { Note } from '../messages/diagnostics.ts';
import { findSites, type CallSite } from '../sites/find.ts';
import { fixedNameOf } from '../sites/page-name.ts';
import { closest, contains, isCalled, isFunction, memberChain, thisUsesOf } from '../source/ast.ts';
import type { Callable, Identifier, Node } from '../source/ast.ts';
import { DEFAULT_EXPORT } from '../source/erase-types.ts';
import { entryOf } from '../source/memo.ts';
import { declarationOf, scopeNodeOf, type Module, type Variable } from '../source/module.ts';
import { bundlerSyntaxIn, outerOf } from '../source/outer.ts';
import { bindingOf, displayName, type Constant } from '../static/bindings.ts';
import type { Hazard } from '../static/follow-value.ts';
import { initialisationAt } from '../static/initialisation.ts';
import type { SourceFunction } from '../static/job.ts';
import { notPlainJavaScript, type Reason } from '../messages/reasons.ts';
import { describeHazard, isMutation, variableHazards } from '../static/hazards.ts';
import type { Evaluated, NotStatic } from '../static/run.ts';
import { definitionOf } from './definition.ts';
import { evaluateMember } from './member.ts';
import { readPaths } from '../source/read-paths.ts';
import { describeRefusal, type Refusal } from './refusal.ts';

/** An outer variable, as it will be declared in the script. */
export interface Name {
  /** As first spelled; `plan.ts` changes it where it would clash. */
  text: string;
  uses: { module: Module; node: Node }[];
  parts: Map<string, Part>;
}

/** One piece of a name that is shipped. */
type Piece = { path: string[] } & (
  | { kind: 'function' }
  | { kind: 'value'; value: Evaluated }
  /** `source` is the expression that reads it at the site. */
  | { kind: 'run-time'; source: string }
);
export type Part = Piece & { name: Name; functions: Shipped[] };

/** A function whose text goes to the page. */
export interface Shipped extends SourceFunction {
  /** `true` for a part that a class reads as soon as it is declared. */
  needs: Map<Part, boolean>;
  /** What stands in the text for each outer name: a declared name, or a handler's. */
  renames: Map<Node, Name | string>;
  notes: Note[];
}

/** Finds out what a site's functions take from outside themselves, and what of it can go along. */
export class OuterNames {
  readonly functions = new Map<Callable, Shipped>();
  readonly names = new Map<Variable, Name>();
  /** Names that the text leaves to the page, which nothing carried may hide. */
  readonly reserved = new Set<string>();
  /** By placeholder, the expressions for handlers whose names are only known at run time. */
  readonly handlers = new Map<string, string>();
  readonly #context: Context;
  readonly #site: CallSite;
  readonly #values = new Map<Variable, Map<string, Promise<Evaluated | NotStatic>>>();

  readonly #nameTasks: (() => Promise<void>)[] = [];
  readonly #valueTasks: (() => Promise<void>)[] = [];

  constructor(context: Context, site: CallSite) {
    this.#context = context;
    this.#site = site;
  }

  /** Adds these functions, and all that they need. */
  async ship(roots: SourceFunction[]): Promise<void> {
    for (const root of roots) this.#add(root);
    // Functions come first, since whether a value can go along depends on which functions do.
    for (let task; (task = this.#nameTasks.shift() ?? this.#valueTasks.shift());) await task();
    for (const fn of this.functions.values()) {
      for (const name of outerOf(fn.module, fn.node).names) {
        if (!fn.renames.has(name)) this.reserved.add(name.name);
      }
    }
  }

  #add(fn: SourceFunction): Shipped {
    return entryOf(this.functions, fn.node, () => {
      const shipped: Shipped = { ...fn, needs: new Map(), renames: new Map(), notes: [] };
      if (!this.#site.format.carries) return shipped;
      const { names, ties } = outerOf(fn.module, fn.node);
      for (const tie of ties) {
        const message = `${tie.what} does not reach the page with this function's text. Make what it gives a property, or write the function without it.`;
        shipped.notes.push({ source: fn.module, offset: tie.node.start, message });
      }
      const refused = new Set<string>();
      for (const name of names) {
        const refuse = (refusal: Refusal | undefined): void => {
          if (!refusal || refused.has(name.name)) return;
          refused.add(name.name);
          shipped.notes.push({ source: fn.module, offset: name.start, message: describeRefusal(name.name, refusal) });
        };
        this.#nameTasks.push(() => this.#carry(shipped, name, refuse));
      }
      return shipped;
    });
  }

  async #carry(fn: Shipped, name: Identifier, refuse: (refusal: Refusal | undefined) => void): Promise<void> {
    const { carry, globals } = this.#context.options;
    const variable = fn.module.variableAt(name);
    if (!variable || globals.includes(name.name)) return;
    const binding = await bindingOf(this.#context, fn.module, name);
    const { use } = binding;
    if (binding.kind === 'reassigned' || binding.kind === 'foreign') {
      return refuse({ kind: binding.kind, reason: binding.reason.text });
    }
    // A declaration's text binds its own name.
    const isSelf = declarationOf(variable) === fn.node;
    if (!carry && !isSelf) return refuse({ kind: 'off', reason: '`carry` is false' });
    if (binding.kind !== 'constant') {
      const otherwise: Refusal = { kind: 'run-time', reason: binding.reason.text };
      return refuse(this.#carryAtRunTime(fn, name, use, variable, readPaths(fn.module, use), otherwise));
    }

    const { constant, fn: definition, handler } = await definitionOf(this.#context, binding);
    if (handler) return refuse(this.#nameHandler(fn, name, use, handler));
    if (!definition)
      return void this.#valueTasks.push(async () => refuse(await this.#carryMembers(fn, name, use, constant)));
    const reason = this.#whyNotText(definition, constant, use);
    if (reason) return refuse({ kind: 'fixed', reason });
    if (!isSelf) this.#need(fn, use, constant.variable, { kind: 'function', path: [] }, [definition]);
  }

  async #carryMembers(fn: Shipped, name: Identifier, use: Node, constant: Constant): Promise<Refusal | undefined> {
    const unread: string[][] = [];
    let reason: Reason | undefined;
    for (const path of readPaths(fn.module, use)) {
      const failure = await this.#carryValue(fn, use, constant, path);
      if (failure !== undefined) unread.push(path);
      reason ??= failure;
    }
    if (reason === undefined) return undefined;
    const kind = reason.kind === 'escapes' || reason.kind === 'exported' ? 'unproven' : 'run-time';
    return this.#carryAtRunTime(fn, name, use, constant.variable, unread, { kind, reason: reason.text });
  }

  #carryAtRunTime(
    fn: Shipped,
    name: Identifier,
    use: Node,
    variable: Variable,
    paths: string[][],
    otherwise: Refusal,
  ): Refusal | undefined {
    const isReadable = this.#isReadableAtSite(fn.module, name);
    if (!isReadable && otherwise.kind === 'run-time') {
      return { kind: 'fixed', reason: `${otherwise.reason}, and it has no value where the call runs` };
    }
    if (!isReadable || this.#context.options.carry !== 'all') return otherwise;
    for (const path of paths) this.#need(fn, use, variable, { kind: 'run-time', path, source: sourceOfUse(use) });
    return undefined;
  }

  /** Why a function's text would not stand for it on the page, if so. */
  #whyNotText(fn: SourceFunction, { module, variable }: Constant, use: Node): string | undefined {
    const syntax = bundlerSyntaxIn(fn.module, fn.node);
    if (syntax) return `it has ${syntax.what} at ${fn.module.place(syntax.node)}`;
    // Properties that it was given later are not in its text.
    const write = isCalled(use) ? undefined : variableHazards(this.#context, module, variable).find(isMutation);
    return write && describeHazard(module, displayName(variable), write).text;
  }

  /** Returns the reason, where the member is not static. */
  async #carryValue(
    fn: Shipped,
    use: Node,
    constant: Constant,
    path: string[],
    seen = new Set<string>(),
  ): Promise<Reason | undefined> {
    const key = JSON.stringify(path);
    if (seen.has(key)) return undefined;
    seen.add(key);
    const known = entryOf(this.#values, constant.variable, () => new Map<string, Promise<Evaluated | NotStatic>>());
    const value = await entryOf(known, key, () =>
      evaluateMember(this.#context, constant, path, (module, hazard) => this.#isExcused(module, hazard)),
    );
    if ('reason' in value) return value.reason;
    const { depth, places } = value.member!;
    const functions = value.functions.map(({ id }) => value.job.functions.get(id)!);
    if (functions.some(({ module, node }) => bundlerSyntaxIn(module, node)))
      return notPlainJavaScript(fn.module.place(use));

    // A method is shipped with the members that it reads through `this`.
    const method = depth > 0 && places[0]?.path.length === 0 ? value.job.functions.get(places[0].id) : undefined;
    for (const sibling of method ? thisUsesOf(method.node).flatMap((self) => readPaths(method.module, self)) : []) {
      const reason = await this.#carryValue(fn, use, constant, [...path.slice(0, depth - 1), ...sibling], seen);
      if (reason !== undefined) return reason;
    }
    this.#need(fn, use, constant.variable, { kind: 'value', path: path.slice(0, depth), value }, functions);
    return undefined;
  }

  #need(fn: Shipped, use: Node, variable: Variable, piece: Piece, holds: SourceFunction[] = []): void {
    const name = entryOf(this.names, variable, (): Name => ({
      text: use.type === 'Identifier' ? use.name : variable.name.replace(DEFAULT_EXPORT, 'value'),
      uses: [],
      parts: new Map(),
    }));
    const part = entryOf(name.parts, JSON.stringify(piece.path), (): Part => ({
      ...piece,
      name,
      functions: holds.map((held) => this.#add(held)),
    }));
    name.uses.push({ module: fn.module, node: use });
    fn.renames.set(use, name);
    fn.needs.set(part, fn.needs.get(part) === true || runsWithClass(fn.node, use));
  }

  #nameHandler(fn: Shipped, name: Identifier, use: Node, handler: CallSite): Refusal | undefined {
    const fixed = fixedNameOf(this.#context, handler);
    if (fixed === undefined && !this.#isVisibleAtSite(fn.module, name)) {
      return {
        kind: 'fixed',
        reason: `it is a handler that only gets its name at run time, at ${handler.module.place(handler.call)}`,
      };
    }
    const source = sourceOfUse(use);
    const placeholder =
      fixed ?? [...this.handlers].find(([, each]) => each === source)?.[0] ?? `$$handler${this.handlers.size}$$`;
    if (fixed === undefined) this.handlers.set(placeholder, source);
    this.reserved.add(placeholder);
    // A variable of the function may have the handler's name.
    const hiding = fn.module.lookUp(placeholder, use);
    fn.renames.set(use, hiding && contains(fn.node, scopeNodeOf(hiding)) ? `globalThis.${placeholder}` : placeholder);
    return undefined;
  }

  /** The page gets a copy, so what code that is shipped might do with a value is no concern of the build. */
  #isExcused(module: Module, hazard: Hazard): boolean {
    if (isMutation(hazard)) return false;
    if (this.#site.hint === 'static') return true;
    if (hazard.exposure) return false;
    const sites = findSites(module, this.#context.options.replace);
    const isShipped = (node: Node): boolean =>
      node === this.#site.call ||
      (isFunction(node) && (this.functions.has(node) || closest(node, (call) => sites.has(call)) !== undefined));
    return closest(hazard.anchor, isShipped) !== undefined;
  }

  #isVisibleAtSite(module: Module, name: Identifier): boolean {
    return module === this.#site.module && module.lookUp(name.name, this.#site.call) === module.variableAt(name);
  }

  #isReadableAtSite(module: Module, name: Identifier): boolean {
    if (!this.#isVisibleAtSite(module, name)) return false;
    const variable = module.variableAt(name)!;
    const declaration = declarationOf(variable)!;
    const hasInitialiser = declaration.type === 'VariableDeclarator' && Boolean(declaration.init);
    return !hasInitialiser || initialisationAt(module, variable, this.#site.call) !== 'unknown';
  }
}

function runsWithClass(fn: Callable, use: Node): boolean {
  const waits = (node: Node): boolean => isFunction(node) || (node.type === 'PropertyDefinition' && !node.static);
  return !isFunction(fn) && closest(use, (node) => node === fn || waits(node)) === fn;
}

/** A name, or a namespace's member, as plain JavaScript on one line. */
function sourceOfUse(use: Node): string {
  let root = use;
  while (root.type === 'MemberExpression') root = root.object;
  let text = (root as Identifier).name;
  const { path } = memberChain(root);
  for (let node: Node = root; node !== use; node = node.parent) text += `[${JSON.stringify(path.shift())}]`;
  return text;
}
