// Walks from some of a site's functions to all that they need, and records what the page is to get.
import { noteAt, type Note } from '../../messages/diagnostics.ts';
import * as notes from '../../messages/notes.ts';
import * as refusals from '../../messages/refusals.ts';
import type { Refusal } from '../../messages/refusals.ts';
import { findSites, type CallSite } from '../../sites/find.ts';
import { portableArgumentOf } from '../../sites/portable.ts';
import { closest, contains, type Identifier, type Node } from '../../parse/ast.ts';
import { entryOf } from '../../parse/memo.ts';
import { declarationOf } from '../../parse/module.ts';
import type { LoadChange } from '../flow/changes.ts';
import { declaredByStep, hoistedBy, rootOf, type Code } from '../code.ts';
import { callOf, forwardedRead, type Decisions } from './decisions.ts';
import { declarationFor, type Declaration } from '../names/declarations.ts';
import type { Demand } from './demand.ts';
import { handlerName, handlerOf, sourceOfUse, type HandlerName } from './handlers.ts';
import { meaningOf } from '../names/meaning.ts';
import { importFor } from '../packages/bundle.ts';
import { CALLED, CHANGED, expand, keysOf, PRESENCE, readsAt, type Read } from '../flow/reads.ts';
import { isReadableAt, missingKeys, prefersRunTime } from './run-time-values.ts';
import { usesOf, type Uses } from '../names/uses.ts';

/** A function that is passed to a site. With `forward`, a name or a member of one that stands for its value. */
export interface Root extends Code {
  forward?: Read;
  /** Whether its text can be left to the runtime, should the name be refused. */
  isOptional?: boolean;
  /** Whether it may well stay on the server, or never be called, so that what it lacks is only worth a notice. */
  mayBeUnused?: boolean;
}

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
export type Binding = Declaration | HandlerName | { kind: 'run-time'; source: string } | { kind: 'identity' };

export interface Settings {
  recipient: notes.Recipient;
  carry: 'static' | 'all' | false;
  /** The functions that are passed to the site, as against carried with them. */
  passed: Set<Node>;
  /** The text of a call of ours inside page code, where it folds. */
  foldedText: (site: CallSite) => Promise<string | undefined>;
}

export class Selection {
  /** Declarations, pieces of code and parts of values: whatever decides that a fragment of text is written. */
  readonly marks = new Set<unknown>();
  /** Each declaration that ships, with its reads and the first use that asked for it. */
  readonly declarations = new Map<Declaration, { reads: Read[]; use: Code }>();
  readonly demands = new Map<Demand, { declaration: Declaration; holder: Declaration | Node; keys: string[] }>();
  readonly shipped = new Map<Node, Shipped>();
  /** The declarations and statements that the page runs. */
  readonly steps = new Map<Node, Code>();
  readonly bindings = new Map<Node, Code & { binding: Binding }>();
  readonly runTimeValues = new Map<string, RunTimeValue>();
  readonly notes: Note[] = [];
  /** The roots whose names are refused. */
  readonly unserved = new Set<Node>();
  readonly #decisions: Decisions;
  readonly #settings: Settings;
  readonly #asked = new Map<Declaration, Map<string, Refusal | undefined>>();
  readonly #tasks: (() => Promise<void>)[] = [];

  constructor(decisions: Decisions, settings: Settings) {
    this.#decisions = decisions;
    this.#settings = settings;
  }

  /** Whether its code names nothing around it but globals. */
  get isSelfContained(): boolean {
    return [...this.shipped.values()].every(({ uses }) => uses.names.length === 0);
  }

  async add(roots: Root[], needs: Iterable<readonly [Declaration, { reads: Read[]; use: Code }]> = []): Promise<this> {
    for (const root of roots) this.#ship(root, root.forward, root);
    for (const [declaration, { reads, use }] of needs)
      for (const read of reads) await this.#need(declaration, read, use);
    for (const task of this.#tasks) await task();
    this.#tasks.length = 0;
    return this;
  }

  #ship({ module, node }: Code, forward?: Read, root?: Root): void {
    if (this.marks.has(node) && !forward) return;
    this.marks.add(node);
    this.#tasks.push(async () => {
      const uses = await usesOf(this.#decisions.context, { module, node }, this.#settings.passed.has(node));
      this.shipped.set(node, { module, node, uses });
      const refused = new Set<string>();
      for (const name of uses.names) {
        const refusal = await this.#bind({ module, node: name }, node, name === rootOf(node) ? forward : undefined);
        if (!refusal || refused.has(name.name)) continue;
        refused.add(name.name);
        if (root?.forward) this.unserved.add(node);
        const message = notes.cannotCarry(name.name, refusal, this.#settings.recipient);
        // The function's own text may be all that it needs.
        if (root?.isOptional) message.level = 'notice';
        this.notes.push(noteAt(module, name, message));
      }
    });
  }

  /** Ships what one use of a name needs. `within` is the piece of code that has the use. */
  async #bind(name: Code<Identifier>, within: Node, forward: Read | undefined): Promise<Refusal | undefined> {
    const decisions = this.#decisions;
    const { context, site, loaded } = decisions;
    const { module, node } = name;
    // The page's own is not carried, but other values may be derived from the server's.
    if ((loaded && context.options.globals.includes(node.name)) || (await this.#isInOwnCall(name, within)))
      return undefined;
    const meaning = (await meaningOf(context, module, node))!;
    const declaration = declarationFor(context, meaning);
    const use = { module, node: meaning.use };
    const bind = (binding: Binding): undefined => void this.bindings.set(use.node, { ...use, binding });
    const reads = forward ? [forwardedRead(meaning, forward)] : readsAt(module, use.node);

    // A function declaration's text binds its own name.
    const isSelf = declarationOf(meaning.variable) === within && !declaration.isReassigned;
    const { carry } = this.#settings;
    if (isSelf && (!carry || reads.every(([key]) => key === CALLED))) return undefined;
    if (!carry) return declaration.obstacle ?? refusals.carryOff();
    const handler = await handlerOf(context, meaning);
    if (handler) {
      const named = handlerName(context, site, name, use.node, handler);
      return named ? bind(named) : refusals.unnamedHandler(handler.module.place(handler.call));
    }
    const serverOnly = decisions.whyServerOnly(meaning);
    if (serverOnly && (loaded || declaration.obstacle)) return serverOnly;

    const source = sourceOfUse(use.node);
    const readLater = (read: Read, keys: string[] = []): void => {
      const path = (read.at(-1) === PRESENCE ? read : keysOf(read)).slice(keys.length);
      const value = { source, name: node.name, declaration: keys.length > 0 ? declaration : undefined, keys, path };
      const key = JSON.stringify([source, keys, path]);
      this.runTimeValues.set(key, value);
      this.marks.add(key);
    };
    const mayBeRead = carry === 'all' && loaded && isReadableAt(site, name, declaration);
    if (mayBeRead && (await prefersRunTime(decisions, declaration, reads, (each) => this.marks.has(each)))) {
      for (const read of reads) readLater(read.at(-1) === CHANGED ? [...keysOf(read), PRESENCE] : read);
      return bind({ kind: 'run-time', source });
    }

    let firstRefusal: Refusal | undefined;
    for (const read of reads) {
      const refusal = await this.#need(declaration, read, use);
      const keys = refusal && mayBeRead ? missingKeys(decisions, declaration, read) : [];
      if (keys.length === 0) firstRefusal ??= refusal;
      else {
        await this.#need(declaration, [...keys.slice(0, -1), PRESENCE], use);
        readLater(read, keys);
      }
    }
    bind(declaration);
    return firstRefusal;
  }

  /** Whether a name needs nothing, since it is the callee of `portable`, or is in a call of ours that folds. */
  async #isInOwnCall({ module, node }: Code, within: Node): Promise<boolean> {
    const { context, folded } = this.#decisions;
    const call = callOf(node);
    if (call?.type === 'CallExpression' && portableArgumentOf(module, call)) {
      this.bindings.set(call.callee, { module, node: call.callee, binding: { kind: 'identity' } });
      return true;
    }
    // A call's callee comes first among its names.
    const site = call && findSites(module, context.options.replace).get(call);
    const text =
      site && !this.#decisions.loaded && !folded.has(call) ? await this.#settings.foldedText(site) : undefined;
    if (text !== undefined) folded.set(call!, text);
    return folded.size > 0 && closest(node, (each) => folded.has(each) && contains(within, each)) !== undefined;
  }

  async #need(declaration: Declaration, read: Read, use: Code): Promise<Refusal | undefined> {
    const asked = entryOf(this.#asked, declaration, () => new Map<string, Refusal | undefined>());
    const key = JSON.stringify(read);
    if (asked.has(key)) return asked.get(key);
    const decisions = this.#decisions;
    const reads =
      declaration.obstacle || declaration.isBundled ? [read] : await expand(decisions.context, declaration, read);
    // A value shows what its methods read. Of code, that can only be told from the source.
    const needed = decisions.valueFor(declaration, read) ? [read] : reads;
    let refusal = declaration.obstacle;
    for (const each of decisions.loaded ? needed : []) refusal ??= await decisions.whyRefused(declaration, each);
    asked.set(key, refusal);
    if (refusal) return refusal;

    this.marks.add(declaration);
    entryOf(this.declarations, declaration, () => ({ reads: [], use })).reads.push(...reads);
    for (const each of needed) {
      const demand = decisions.valueFor(declaration, each);
      if (demand) this.#take(demand, declaration, declaration, [], use);
      else await this.#needCode(declaration, each, use);
    }
    return undefined;
  }

  #take(demand: Demand, declaration: Declaration, holder: Declaration | Node, keys: string[], use: Code): void {
    if (this.demands.has(demand)) return;
    this.demands.set(demand, { declaration, holder, keys });
    for (const mark of demand.marks) this.marks.add(mark);
    for (const fn of demand.functions) this.#ship(fn);
    for (const named of demand.named)
      this.#tasks.push(async () => void (await this.#need(named.declaration, named.read, use)));
  }

  async #needCode(declaration: Declaration, read: Read, use: Code, entries?: Node[]): Promise<void> {
    const decisions = this.#decisions;
    const { module, step } = declaration;
    if (decisions.loaded) decisions.asCode.add(declaration);
    if (declaration.isBundled) this.marks.add(JSON.stringify(importFor(declaration, read)));
    if (step) this.steps.set(step.node, step);
    for (const piece of await decisions.piecesOf(declaration, read, entries)) {
      if (piece.kind === 'code') this.#ship({ module, node: piece.node }, piece.forward);
      else if (piece.kind === 'value') {
        this.marks.add(piece.node);
        this.#take(decisions.valueFor(declaration, piece.read, piece.keys)!, declaration, piece.node, piece.keys, use);
      } else {
        this.marks.add(piece.node);
        if (decisions.loaded && piece.node.type === 'Property') decisions.asCode.add(piece.node);
      }
      if (piece.node === step!.node) this.#declareAll(step!, use);
    }
    for (const setUp of await decisions.setUpsOf(declaration, read))
      this.#tasks.push(() => this.#needSetUp(setUp, use));
  }

  async #needSetUp({ step, entry }: LoadChange, use: Code): Promise<void> {
    const { context } = this.#decisions;
    const [variable] = declaredByStep(step);
    const declaration = variable && declarationFor(context, { module: step.module, variable });
    if (declaration?.step?.node !== step.node) {
      this.steps.set(step.node, step);
      this.#ship(step);
      return this.#declareAll(step, use);
    }
    if (this.marks.has(entry)) return;
    this.marks.add(entry).add(declaration);
    entryOf(this.declarations, declaration, () => ({ reads: [], use }));
    await this.#needCode(declaration, [PRESENCE], use, [entry.node]);
  }

  /** A step that ships as it stands declares all of its variables, needed or not. */
  #declareAll(step: Code, use: Code): void {
    const { context, loaded, asCode } = this.#decisions;
    const { module, node } = step;
    for (const variable of [...declaredByStep(step), ...hoistedBy(module, node)]) {
      const declaration = declarationFor(context, { module, variable });
      if (loaded) asCode.add(declaration);
      this.marks.add(declaration);
      entryOf(this.declarations, declaration, () => ({ reads: [], use }));
      for (const name of variable.identifiers as Node[]) {
        if (
          contains(node, name) &&
          name.end > name.start &&
          node.type !== 'ClassDeclaration' &&
          node.type !== 'FunctionDeclaration'
        ) {
          this.bindings.set(name, { module, node: name, binding: declaration });
        }
      }
    }
  }
}
