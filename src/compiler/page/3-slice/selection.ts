// Walks from some of a site's functions to all that they need, and records what the page is to get.
import type { Code } from '../../analysis/code.ts';
import { isGlobalObject } from '../../analysis/globals.ts';
import { CALLED, CHANGED, keysOf, PRESENCE, type Read } from '../../analysis/paths.ts';
import type { Note } from '../../messages/diagnostics.ts';
import * as notes from '../../messages/notes.ts';
import * as refusals from '../../messages/refusals.ts';
import type { Refusal } from '../../messages/refusals.ts';
import { closest, contains, keyOf, walk, type Node } from '../../parse/ast.ts';
import { entryOf } from '../../parse/memo.ts';
import { declarationOf } from '../../parse/module.ts';
import type { Root } from '../1-entries/roots.ts';
import type { Declaration } from '../2-flatten/declarations.ts';
import type { Statement } from '../2-flatten/statements.ts';
import { usesOf, type Reference, type Uses } from '../2-flatten/uses.ts';
import type { Decisions } from './decisions.ts';
import type { Demand } from './demand.ts';
import type { Target, SharedState } from './effects.ts';
import { handlerName, handlerOf, visibleAt, type HandlerName } from './handlers.ts';
import type { Forward, Part } from './literals.ts';
import { readsOf } from './obstacles.ts';
import { ANY_GLOBAL, declaredBy, globalStateOf, isConstructor } from './reach.ts';
import { isReadableAt, missingKeys, prefersRunTime } from './run-time-values.ts';
import type { SetUp } from './set-up.ts';

export interface Shipped extends Code {
  uses: Uses;
}

/** A value that is read when the site runs: a whole name, or the member at `keys` of a declaration that ships. */
export interface RunTimeValue {
  source: string;
  name: string;
  declaration?: Declaration;
  keys: string[];
  /** The members that are read from there. */
  path: string[];
}

/** What a use of a name becomes in the text. */
export type Substitute =
  Declaration | HandlerName | { kind: 'run-time'; source: string } | { kind: 'text'; text: string };

export interface Settings {
  recipient: notes.Recipient;
  carry: 'static' | 'all' | false;
  /** The functions that are passed to the site, as against carried with them. */
  passed: Set<Node>;
  /** Those of them that are declared by a name, which is therefore written with their text. */
  passedAs: Map<Declaration, Root>;
}

/** What is read of a declaration, and the first use that asked for it. */
export interface Need {
  reads: Read[];
  use: Code;
}

export class Selection {
  /** Declarations, pieces of code and parts of values: whatever decides that a fragment of text is written. */
  readonly marks = new Set<unknown>();
  readonly declarations = new Map<Declaration, Need>();
  readonly demands = new Map<Demand, { declaration: Declaration; holder: Declaration | Node; keys: string[] }>();
  readonly shipped = new Map<Node, Shipped>();
  /** The declarations and statements that the page runs. */
  readonly statements = new Set<Statement>();
  /** By the node that is replaced. `within` is the piece of code that has it. */
  readonly substitutes = new Map<Node, Code & { substitute: Substitute; within: Node }>();
  readonly runTimeValues = new Map<string, RunTimeValue>();
  /** The packages and the properties of the global object that it uses, each with a use. */
  readonly shared = new Map<Target, Code>();
  /** The set-up that it needs and that the page could not run. */
  readonly lacks: SetUp[] = [];
  readonly notes: Note[] = [];
  /** The roots whose names are refused. */
  readonly unserved = new Set<Node>();
  readonly #decisions: Decisions;
  readonly #settings: Settings;
  readonly #asked = new Map<Declaration, Set<string>>();
  readonly #setUps = new Map<Statement, boolean>();
  readonly #tasks: (() => void)[] = [];

  constructor(decisions: Decisions, settings: Settings) {
    this.#decisions = decisions;
    this.#settings = settings;
  }

  add(roots: Root[], needs: Iterable<readonly [Declaration, Need]> = []): this {
    for (const root of roots) this.#ship(root, root.forward && { nodes: [root.node], read: root.forward }, root);
    for (const [declaration, root] of this.#settings.passedAs) {
      const isSetUp = this.#decisions.setUpsOf(declaration).length > 0;
      if (isSetUp && roots.includes(root) && isConstructor(root)) this.#need(declaration, [], root);
    }
    for (const [declaration, { reads, use }] of needs) for (const read of reads) this.#need(declaration, read, use);
    if (roots.length > 0 && this.#settings.carry)
      for (const statement of this.#decisions.marked) this.#shipStatement(statement, statement);
    do {
      // A list, so that a long chain of names takes no stack.
      for (const task of this.#tasks) task();
      this.#tasks.length = 0;
      if (this.shared.has(ANY_GLOBAL)) this.#useNamedGlobals();
    } while (this.#tasks.length > 0);
    return this;
  }

  #ship({ module, node }: Code, forward?: Forward, root?: Root): void {
    if (this.marks.has(node) && !forward?.nodes.length) return;
    this.marks.add(node);
    this.#tasks.push(() => {
      const { program, folded } = this.#decisions;
      const uses = usesOf(program, { module, node }, this.#settings.passed.has(node));
      this.shipped.set(node, { module, node, uses });
      const isFolded = (use: Node): boolean =>
        folded.size > 0 && closest(use, (call) => folded.has(call) && contains(node, call)) !== undefined;
      const refused = new Set<string>();
      for (const reference of uses.references.filter(({ use }) => !isFolded(use))) {
        const refusal = this.#bind(reference, node, forward);
        if (!refusal || refused.has(reference.node.name)) continue;
        refused.add(reference.node.name);
        if (root?.forward) this.unserved.add(node);
        const source = program.sources.sourceOf(reference)?.node;
        const message = notes.cannotCarry(
          source?.type === 'Identifier' ? source.name : reference.declaration.name,
          refusal,
          this.#settings.recipient,
        );
        // The function's own text may be all that it needs.
        this.notes.push(
          program.sources.noteAt(reference, root?.isOptional ? { ...message, level: 'notice' } : message),
        );
      }
      for (const name of this.#settings.carry ? uses.globals : []) {
        const reads = isGlobalObject(name.name) ? readsOf({ module, node: name, use: name }, forward) : [[]];
        for (const state of reads.flatMap((read) => globalStateOf(program, name, read) ?? []))
          this.#use(state, { module, node: name });
      }
    });
  }

  /** Ships what one use of a name needs. `within` is the piece of code that has the use. */
  #bind(reference: Reference, within: Node, forward: Forward | undefined): Refusal | undefined {
    const decisions = this.#decisions;
    const { program, site, serverOnly } = decisions;
    const { module, node, use, declaration, ownCall, provided } = reference;
    const bind = (substitute: Substitute, at = use): undefined =>
      void this.substitutes.set(at, { module, node: at, substitute, within });
    if (provided) return bind({ kind: 'text', text: provided });
    // `Object(fn)` is `fn`, as `portable(fn)` is.
    if (ownCall && !ownCall.site)
      return bind({ kind: 'text', text: 'Object' }, (ownCall.node as { callee: Node }).callee);
    const reads = readsOf(reference, forward);
    const { carry, passed } = this.#settings;
    // A function declaration's text binds its own name.
    const variable = module.variableAt(node);
    const isSelf = variable && declarationOf(variable) === within && passed.has(within) && !declaration.isReassigned;
    if (isSelf && (!carry || reads.every(([key]) => key === CALLED))) return undefined;
    if (!carry)
      return declaration.isUnlinked ? refusals.carryOff() : (declaration.obstacle?.(reference) ?? refusals.carryOff());

    const handler = handlerOf(program, declaration);
    const visible = handler || carry === 'all' ? visibleAt(program, site, reference) : undefined;
    if (handler) {
      const named = handlerName(program.context, site, visible, handler);
      return named ? bind(named) : refusals.unnamedHandler(handler.module.place(handler.call));
    }
    const closed = serverOnly.whyNot(reference);
    if (closed) return closed;

    const readLater = (read: Read, keys: string[] = []): void => {
      const { source, name } = visible!;
      const path = (read.at(-1) === PRESENCE ? read : keysOf(read)).slice(keys.length);
      const key = JSON.stringify([source, keys, path]);
      this.runTimeValues.set(key, {
        source,
        name: name.node.name,
        declaration: keys.length > 0 ? declaration : undefined,
        keys,
        path,
      });
      this.marks.add(key);
    };
    const mayBeRead = visible && isReadableAt(site, visible.name, declaration);
    if (mayBeRead && prefersRunTime(decisions, reference, visible.name, reads, (each) => this.marks.has(each))) {
      for (const read of reads) readLater(read.at(-1) === CHANGED ? [...keysOf(read), PRESENCE] : read);
      return bind({ kind: 'run-time', source: visible.source });
    }
    let firstRefusal: Refusal | undefined;
    for (const read of reads) {
      const refusal =
        (passed.has(within) || mayBeRead ? decisions.obstacles.whyVolatile(declaration, read) : undefined) ??
        this.#need(declaration, read, reference);
      const keys = refusal && mayBeRead ? missingKeys(decisions, declaration, read) : [];
      if (keys.length === 0) firstRefusal ??= refusal;
      else {
        this.#need(declaration, [...keys.slice(0, -1), PRESENCE], reference);
        readLater(read, keys);
      }
    }
    bind(declaration);
    return firstRefusal;
  }

  #need(declaration: Declaration, given: Read, use: Code): Refusal | undefined {
    const decisions = this.#decisions;
    const reads = declaration.obstacle ? [given] : decisions.expand(declaration, given);
    for (const read of reads) {
      const refusal = decisions.obstacles.whyRefused(declaration, read, use);
      if (refusal) return refusal;
    }
    const asked = entryOf(this.#asked, declaration, () => new Set<string>());
    const need = this.#declare(declaration, use);
    for (const read of reads.filter((each) => asked.size < asked.add(JSON.stringify(each)).size)) {
      need.reads.push(read);
      const demand = decisions.valueFor(declaration, read);
      if (demand) this.#take(demand, declaration, declaration, [], use);
      else if (declaration.imported) this.#use(`package:${declaration.imported.package}`, use);
      else {
        this.#shipParts(declaration, decisions.partsOf(declaration, read), use);
        for (const setUp of decisions.setUpsOf(declaration, read)) this.#tasks.push(() => this.#needSetUp(setUp, use));
      }
    }
    return undefined;
  }

  #declare(declaration: Declaration, use: Code): Need {
    this.marks.add(declaration);
    return entryOf(this.declarations, declaration, () => ({ reads: [], use }));
  }

  #take(demand: Demand, declaration: Declaration, holder: Declaration | Node, keys: string[], use: Code): void {
    if (this.demands.has(demand)) return;
    this.demands.set(demand, { declaration, holder, keys });
    for (const mark of demand.marks) this.marks.add(mark);
    for (const fn of demand.functions.values()) this.#ship(fn);
    for (const named of demand.named) this.#tasks.push(() => void this.#need(named.declaration, named.read, use));
  }

  #shipParts(declaration: Declaration, parts: Part[], use: Code): void {
    const decisions = this.#decisions;
    const { module, statement } = declaration;
    decisions.asCode.add(declaration);
    if (statement) this.#use(statement, use);
    for (const part of parts) {
      if (part.node === statement!.node && !declaration.fn) this.#shipStatement(statement!, use);
      else if (part.kind === 'code')
        this.#ship(this.#settings.passedAs.get(declaration) ?? { module, node: part.node }, part.forward);
      else this.marks.add(part.node);
      if (part.kind === 'value')
        this.#take(decisions.valueFor(declaration, part.read, part.keys)!, declaration, part.node, part.keys, use);
      else if (part.node.type === 'Property') decisions.asCode.add(part.node);
    }
  }

  /** The page has this now, and so needs all of its set-up. */
  #use(target: Statement | SharedState, use: Code): void {
    if (typeof target === 'string' ? this.shared.has(target) : this.statements.has(target)) return;
    if (typeof target === 'string') this.shared.set(target, use);
    else this.statements.add(target);
    for (const setUp of this.#decisions.setUpsOf(target)) this.#tasks.push(() => this.#needSetUp(setUp, use));
  }

  /** Code that has the global object by another name is taken to read the properties that it spells anywhere. */
  #useNamedGlobals(): void {
    const wanted = this.#decisions.setUps.flatMap(({ target }) =>
      typeof target === 'string' && !this.shared.has(target) && target.startsWith('global:') ? target : [],
    );
    for (const { module, node: root } of wanted.length > 0 ? [...this.shipped.values()] : []) {
      walk(root, (node) => {
        const state = node.type === 'MemberExpression' && wanted.find((each) => each === `global:${keyOf(node)}`);
        if (state) this.#use(state, { module, node });
      });
    }
  }

  #needSetUp(setUp: SetUp, use: Code): void {
    const decisions = this.#decisions;
    const { statement } = setUp;
    const isShipped = entryOf(this.#setUps, statement, () => {
      const parts = decisions.partsAsSetUp(statement);
      if (decisions.program.sources.markOf(statement) !== 'page' && decisions.obstacles.whyNotRun(statement, parts))
        return false;
      if (parts[0]?.node === statement.node) this.#shipStatement(statement, use);
      else {
        const [declaration] = declaredBy(decisions.program, statement);
        this.#declare(declaration, use);
        this.#shipParts(declaration, parts, use);
      }
      return true;
    });
    if (!isShipped) this.lacks.push(setUp);
  }

  /** A statement that ships as it stands declares all of its variables, needed or not. */
  #shipStatement(statement: Statement, use: Code): void {
    const { program, asCode } = this.#decisions;
    const { module, node } = statement;
    this.#use(statement, use);
    this.#ship(statement);
    const isNamedByItself = node.type === 'ClassDeclaration' || node.type === 'FunctionDeclaration';
    for (const declaration of declaredBy(program, statement)) {
      asCode.add(declaration);
      this.#declare(declaration, use);
      const names = declaration.variable.identifiers as Node[];
      for (const name of isNamedByItself ? [] : names.filter((each) => contains(node, each) && each.end > each.start)) {
        this.substitutes.set(name, { module, node: name, substitute: declaration, within: node });
      }
    }
  }
}
