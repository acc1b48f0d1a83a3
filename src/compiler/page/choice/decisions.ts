// For each declaration that a site's functions need: its set-up, and whether it ships as a value, as code, or not at all.
import type { Context } from '../../context.ts';
import { functionIdOf } from '../../evaluate/unit-code.ts';
import * as reasons from '../../messages/reasons.ts';
import * as refusals from '../../messages/refusals.ts';
import type { Refusal } from '../../messages/refusals.ts';
import { findSites, type CallSite } from '../../sites/find.ts';
import { portableArgumentOf } from '../../sites/portable.ts';
import { closest, contains, isCalled, isJsx, memberChain, type Identifier, type Node } from '../../parse/ast.ts';
import { isDecorated } from '../../parse/erase-types.ts';
import { entryOf } from '../../parse/memo.ts';
import { runsWith } from '../../analysis/free-variables.ts';
import { changesByFunctions, foreignLoadChanges, isFixed, ownLoadChanges, type LoadChange } from '../flow/changes.ts';
import { homeOf, rootOf, type Code } from '../code.ts';
import { declarationFor, type Declaration } from '../names/declarations.ts';
import { replacementAt } from '../names/defines.ts';
import { demandOf, memberSlot, membersOf, type Demand, type Slot } from './demand.ts';
import { effectsOf, type Reading } from '../flow/effects.ts';
import { isOfLanguage, whyCallDiffers, whyDiffers, whyPackageDiffers } from '../names/globals.ts';
import { spelledValue, type Loaded } from './load.ts';
import { meaningOf, type Meaning } from '../names/meaning.ts';
import { bundle, importFor } from '../packages/bundle.ts';
import { passThroughsIn } from './pass-through.ts';
import { aliasedGlobal, piecesOf, type Piece } from './pieces.ts';
import { CALLED, overlaps, readsAt, type Read } from '../flow/reads.ts';
import { actionIn, isMarkedPublic, isServerOnly, whyServerOnly } from '../names/server-only.ts';
import { isImportMeta, usesOf } from '../names/uses.ts';

/** The reads of a name that a forwarding piece, such as `a.b` in `const c = a.b`, makes. */
export function forwardedRead({ use }: Meaning, forward: Read): Read {
  return [...memberChain(use).path, ...forward];
}

export class Decisions {
  readonly context: Context;
  readonly site: Code;
  /** The server-only files that hold the site, or a function passed to it. */
  readonly openFiles: string[];
  /** The text of each call of ours, in what ships, that folds. */
  readonly folded = new Map<Node, string>();
  /** The declarations, and members of literals, that ship as code. It only grows. */
  readonly asCode = new Set<Declaration | Node>();
  /** The calls by which other modules' declarations change a declaration, where those count as its set-up. */
  readonly borrowedSetUps = new Map<Declaration, Set<LoadChange>>();
  /** The calls that are written as their argument. */
  readonly passedThrough = new Map<Node, Node>();
  /** Until it is set, all is taken to be code, which finds all that the values may be derived from. */
  loaded: Loaded | undefined;
  readonly #stepRefusals = new Map<Node, Promise<Refusal | undefined>>();
  #cleared = new Set<string>();

  constructor(context: Context, site: Code, passed: Code[]) {
    this.context = context;
    this.site = site;
    const files = new Set([site, ...passed].map(({ module }) => module.file));
    this.openFiles = [...files].filter((file) => isServerOnly(context, file));
  }

  /** Starts a new pass: what was cleared as a value may since have become code. */
  forgetClearances(): void {
    this.#cleared = new Set();
  }

  async setUpsOf(declaration: Declaration, read: Read): Promise<LoadChange[]> {
    if (isFixed(declaration, read)) return [];
    const changes = [
      ...(await ownLoadChanges(this.context, declaration)),
      ...(this.borrowedSetUps.get(declaration) ?? []),
    ];
    const setUps: LoadChange[] = [];
    for (const change of changes) {
      if (overlaps(change.path, read) && (await this.#isSetUp(declaration, change.step))) setUps.push(change);
    }
    return setUps;
  }

  async #isSetUp({ isLocal, variable }: Declaration, step: Code): Promise<boolean> {
    const { module, node } = this.site;
    // Inside a function, what comes after the call has not happened yet.
    if (isLocal && module === step.module && contains(homeOf(variable), node) && step.node.end > node.start)
      return false;
    return !(await entryOf(this.#stepRefusals, step.node, () =>
      this.#whyNotRun(step, step, undefined, new Set(), true),
    ));
  }

  slotOf(declaration: Declaration, keys: string[] = []): Slot | undefined {
    const { heap, cells } = this.loaded!;
    const text = spelledValue(declaration);
    if (text !== undefined) return { id: `=${functionIdOf(declaration.module, declaration.step!.node)}`, value: text };
    const index = cells.get(declaration.variable);
    const cell = heap.cells[index ?? -1];
    if (!cell || (cell.isInDoubt && keys.length === 0)) return undefined;
    let slot: Slot = { id: `=${index}`, value: cell.value };
    for (const key of keys) {
      const member = typeof slot.value === 'number' ? membersOf(heap.objects[slot.value]).get(key) : undefined;
      if (!member || !('value' in member)) return undefined;
      slot = memberSlot(slot.value as number, key, member.value);
    }
    return slot;
  }

  /** What a read needs of a declaration's loaded value, or of its member at `keys`, where that can ship. */
  valueFor(declaration: Declaration, read: Read, keys: string[] = []): Demand | undefined {
    if (!this.loaded || (keys.length === 0 && (declaration.fn || this.asCode.has(declaration)))) return undefined;
    const slot = this.slotOf(declaration, keys);
    return slot && demandOf(this.loaded, slot, read);
  }

  async piecesOf(declaration: Declaration, read: Read, entries?: Node[], hasValues = true): Promise<Piece[]> {
    const setUps = hasValues && this.loaded && !declaration.fn ? await this.setUpsOf(declaration, []) : [];
    // A member that is set up later does not start as it ends.
    const isValue = (property: Node, keys: string[], inner: Read): boolean =>
      hasValues &&
      !this.asCode.has(property) &&
      !setUps.some(({ path }) => overlaps(path, keys)) &&
      this.valueFor(declaration, inner, keys) !== undefined;
    // Evaluating a declaration takes all of its calls, so none is cut until that is done.
    const passedThrough = hasValues && !this.loaded ? undefined : await passThroughsIn(this.context, declaration);
    for (const [call, argument] of passedThrough ?? []) this.passedThrough.set(call, argument);
    return piecesOf(declaration, read, { isValue, entries, passedThrough });
  }

  whyServerOnly(meaning: Meaning): Refusal | undefined {
    return whyServerOnly(this.context, meaning, (file) => this.openFiles.includes(file));
  }

  /** Why a read of a declaration can be served neither by its value nor by its code, if so. */
  async whyRefused(declaration: Declaration, read: Read): Promise<Refusal | undefined> {
    const seen = new Set<string>();
    const refusal = await this.#whyRefused(declaration, read, seen, false);
    if (!refusal) for (const key of seen) this.#cleared.add(key);
    return refusal;
  }

  /** `bySource`: judge without the loaded values, as they depend on the answer. */
  async #whyRefused(
    declaration: Declaration,
    read: Read,
    seen: Set<string>,
    bySource: boolean,
  ): Promise<Refusal | undefined> {
    const { context } = this;
    const { module, variable, name, place, step, fn, isLocal, obstacle } = declaration;
    if (obstacle) return obstacle;
    const key = JSON.stringify([functionIdOf(module, variable.identifiers[0] as Node), read]);
    if (seen.has(key) || (!bySource && this.#cleared.has(key))) return undefined;
    seen.add(key);
    if (declaration.isBundled) {
      // A file of the project that is no ES module ships whole, which a function may need but a setting does not.
      const { obstacle: kind, imported } = declaration.foreign!;
      if (kind !== 'package' && read.at(-1) !== CALLED)
        return refusals.importNotRead(name, place, kind, imported.specifier);
      const built = await bundle(context, [importFor(declaration, read)]);
      return 'kind' in built ? built : undefined;
    }

    const isPlain = fn || spelledValue(declaration) !== undefined;
    if (!bySource && !isPlain && this.loaded!.failure) return this.loaded!.failure;
    const changing = isLocal && !isPlain && !bySource && (await this.changingInputOf(declaration));
    if (changing) return refusals.runTimeValue(changing);
    if (!bySource && this.valueFor(declaration, read)) return undefined;

    for (const piece of await this.piecesOf(declaration, read, undefined, !bySource)) {
      if (piece.kind !== 'code') continue;
      const refusal = await this.#whyNotRun(step!, { module, node: piece.node }, piece.forward, seen, bySource);
      if (refusal) return refusal;
    }
    if (bySource || fn) return undefined;
    if (isLocal && !(await this.#isSelfContained(step!))) return refusals.localDeclaration(name, place);
    const isPublic =
      !isServerOnly(context, module.file) || isMarkedPublic({ module, node: variable.identifiers[0] as Node });
    return isPublic ? undefined : refusals.serverOnly(name, module.label);
  }

  /** Why the page could not run a piece of a step as it loads, if so. */
  async #whyNotRun(
    step: Code,
    piece: Code,
    forward: Read | undefined,
    seen: Set<string>,
    bySource: boolean,
  ): Promise<Refusal | undefined> {
    const { context } = this;
    const { module, node: root } = piece;
    const action = actionIn(module, root);
    if (action) return action;
    for (const { node, what } of (await usesOf(context, piece)).ties) {
      if (isJsx(node) || isDecorated(node)) return refusals.notPlainJavaScript(what, module.place(node));
      if (!isImportMeta(node) && runsWith(root, node))
        return refusals.runTimeValue(reasons.onlyKnownAtRunTime(what, module.place(node)));
    }

    for (const reading of (await effectsOf(context, module, step.node)).readings) {
      if (!contains(root, reading.entry) || (!bySource && closest(reading.node, (call) => this.folded.has(call))))
        continue;
      const { module: from, node } = reading;
      if (!from.variableAt(node)) {
        const differs =
          !replacementAt(context.defines, from, node, false) && whyDiffers(context, reading, reading.isInInstance);
        if (differs) return refusals.differsAtLoad(differs);
        continue;
      }
      const call = callOf(node);
      const site = call && this.#siteAt(reading, call);
      if (site?.format.handler || (site && bySource))
        return refusals.runTimeValue(reasons.makesHandler(from.place(node)));
      if ((call && portableArgumentOf(from, call)) || context.options.globals.includes((node as Identifier).name))
        continue;

      const meaning = (await meaningOf(context, from, node as Identifier))!;
      const aliased = isCalled(meaning.use) && !reading.isInInstance && aliasedGlobal(declarationFor(context, meaning));
      const differs = aliased
        ? whyCallDiffers(aliased, from.place(node))
        : !reading.isInInstance && whyPackageDiffers(from, meaning);
      if (differs) return refusals.differsAtLoad(differs);
      const reads = forward && node === rootOf(root) ? [forwardedRead(meaning, forward)] : readsAt(from, meaning.use);
      for (const read of reads) {
        const refusal =
          this.whyServerOnly(meaning) ??
          (await this.#whyRefused(declarationFor(context, meaning), read, seen, bySource));
        if (refusal) return refusal;
      }
    }
    return undefined;
  }

  /** Whether a step inside a function gives the same at each call: it has no way to a request, a package or the host. */
  async #isSelfContained({ module, node }: Code): Promise<boolean> {
    for (const reading of (await effectsOf(this.context, module, node)).readings) {
      const name = reading.node as Identifier;
      const meaning = await meaningOf(this.context, reading.module, name);
      const input = meaning && declarationFor(this.context, meaning);
      const isValue = (read: Read): boolean => this.valueFor(input!, read) !== undefined;
      if (input ? !input.fn && !readsAt(reading.module, meaning.use).every(isValue) : !isOfLanguage(name.name))
        return false;
    }
    return true;
  }

  #siteAt({ module }: Reading, call: Node): CallSite | undefined {
    return findSites(module, this.context.options.replace).get(call);
  }

  /** Why a declaration may get another value on the server than at build time: it is made from state that changes. */
  async changingInputOf(declaration: Declaration, seen = new Set([declaration])): Promise<reasons.Reason | undefined> {
    const { context } = this;
    const { module, step } = declaration;
    for (const reading of step ? (await effectsOf(context, module, step.node)).readings : []) {
      const meaning = reading.node.type === 'Identifier' && (await meaningOf(context, reading.module, reading.node));
      if (!meaning) continue;
      const input = declarationFor(context, meaning);
      for (const read of readsAt(reading.module, meaning.use)) {
        if (input === declaration || isFixed(input, read)) continue;
        const setUps = await this.setUpsOf(input, read);
        const atLoad = [...(await ownLoadChanges(context, input)), ...(await foreignLoadChanges(context, input))];
        const changes = [
          ...atLoad.filter((each) => !setUps.includes(each)),
          ...(await changesByFunctions(context, input, () => true)),
        ];
        const change = changes.find(({ path, kind }) => kind === 'write' && overlaps(path, read));
        if (change) return reasons.mutated(input.name, change.at.module.place(change.at.node));
      }
      const further = input.isLocal && !seen.has(input) && (await this.changingInputOf(input, seen.add(input)));
      if (further) return further;
    }
    return undefined;
  }
}

/** The call whose callee starts with this name. */
export function callOf(name: Node): Node | undefined {
  const { end } = memberChain(name);
  return isCalled(end) ? end.parent : undefined;
}
