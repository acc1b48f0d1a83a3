// Builds the realm's job for a call: one unit of code for each declaration that it reads, with that one's escapes.
import type { Context } from '../../context.ts';
import { functionIdIn, type FunctionFacts, type Read, type Risk, type Unit } from '../../evaluate/protocol.ts';
import type { Reason } from '../../messages/reasons.ts';
import type { CallSite } from '../../sites/find.ts';
import { closest, contains, isCallable, isClass, type Callable, type Node } from '../../parse/ast.ts';
import { enumMembersOf, isEnum } from '../../parse/erase-types.ts';
import { textOutsideFunctions } from '../../parse/excerpt.ts';
import { entryOf, memo } from '../../parse/memo.ts';
import { scopeNodeOf, type Module, type Variable } from '../../parse/module.ts';
import { freeVariablesOf } from '../../analysis/free-variables.ts';
import { displayName, type Constant } from '../constants.ts';
import type { Escape } from '../escapes/follow-value.ts';
import { describeEscape, thisEscapes, variableRisks } from '../escapes/of-variables.ts';
import { functionIdOf, unitCodeOf, type UnitCode } from '../../evaluate/unit-code.ts';
import { inputsOf, type Input } from './inputs.ts';

/** A function as its author wrote it. */
export interface SourceFunction {
  module: Module;
  node: Callable;
}

export interface UnitSource {
  module: Module;
  node: Node;
  /** What it declares, slot by slot. */
  variables: Variable[];
}

/** The call whose arguments are evaluated. */
export interface Root {
  module: Module;
  node: Node;
}

export function siteKeyOf({ module, call }: CallSite): string {
  return functionIdOf(module, call);
}

/** From this many characters of code on, it pays to have the realm keep a declaration. */
const LARGE = 1500;

interface Prepared extends UnitCode {
  key: number;
  reads: Node[];
  wasSent: boolean;
}

let unitsPrepared = 0;
const lastPrepared = memo<[Node], { unit?: Prepared }>(() => ({}));

/** A unit's code, made once for all the sites that read it. That of a class depends on a tsconfig, which may change. */
function prepare(module: Module, node: Node, inputs: Input[]): Prepared {
  const last = lastPrepared(node);
  const { unit } = last;
  const isSame =
    unit?.reads.length === inputs.length && inputs.every((input, index) => input.node === unit.reads[index]);
  if (isSame && !unit.functions.some(isClass)) return unit;
  const reads = inputs.map((input) => input.node);
  return (last.unit = { ...unitCodeOf(module, node, reads), key: unitsPrepared++, reads, wasSent: false });
}

/** Gathers the declarations that a root may read, nearest first, into the form that the realm takes. */
export class JobBuilder {
  readonly units: Unit[] = [];
  readonly code: string[] = [];
  readonly facts: Record<string, FunctionFacts> = {};
  readonly sources: UnitSource[] = [];
  readonly functions = new Map<string, SourceFunction>();
  readonly sites = new Map<string, CallSite>();
  readonly reasons: (() => Reason)[] = [];
  readonly #context: Context;
  readonly #isExcused: (module: Module, escape: Escape) => boolean;
  readonly #large = new Map<number, Prepared>();
  readonly #indexes = new Map<Node, number>();

  constructor(context: Context, isExcused: (module: Module, escape: Escape) => boolean) {
    this.#context = context;
    this.#isExcused = isExcused;
  }

  /** Declarations past `maxUnits` are left out; the realm says so if it comes to need one. */
  async build(root: Root, maxUnits: number): Promise<this> {
    this.sources.push({ module: root.module, node: root.node, variables: [] });
    while (this.units.length < this.sources.length) {
      // What the root itself names is all but sure to be needed.
      await this.#add(this.sources[this.units.length], this.units.length === 0 ? Infinity : maxUnits);
    }
    const reads = this.units.flatMap((unit) => unit.reads);
    const namesMember = (unit: number, [key]: string[]): boolean =>
      enumMembersOf(this.sources[unit].node).some(({ name }) => name === key);
    const readFreely = new Set(
      reads.flatMap((read) => ('unit' in read && !namesMember(read.unit, read.path) ? read.unit : [])),
    );
    this.sources.forEach(({ module, node, variables }, unit) => {
      // TypeScript lets no module assign to an enum's member, and compilers inline them. One may add to the object.
      const isSealed = isEnum(node) && !readFreely.has(unit);
      this.units[unit].risks = variables.map((variable) => {
        const escapes = variableRisks(this.#context, module, variable);
        return this.#risksOf(
          module,
          displayName(variable),
          escapes.filter(({ exposure }) => !(isSealed && exposure === 'export')),
        );
      });
    });
    return this;
  }

  /** The units and their code, to send. Large code is sent only once, unless `isComplete` says that the realm has lost it. */
  pack(isComplete: boolean): { units: Unit[]; code: string[] } {
    const [units, code] = [[...this.units], [...this.code]];
    for (const [unit, prepared] of this.#large) {
      const hasCode = isComplete || !prepared.wasSent;
      units[unit] = { ...units[unit], keep: { key: prepared.key, hasCode } };
      if (!hasCode) code[unit] = '';
      prepared.wasSent = true;
    }
    return { units, code };
  }

  /** The source of the units, and of those of their functions that have one of these markers. */
  sourceRun(markers: string[]): string[] {
    const called = markers.flatMap((marker) => this.functions.get(functionIdIn(marker)) ?? []);
    const bodies = called.map(({ module, node }) => ({ module, node: node.body }));
    return [...this.sources, ...bodies].map(({ module, node }) => textOutsideFunctions(module, node));
  }

  async #add({ module, node }: UnitSource, maxUnits: number): Promise<void> {
    const inputs = await inputsOf(this.#context, module, node);
    const prepared = prepare(module, node, inputs);
    const { body, stops, functions } = prepared;
    if (this.units.length > 0 && body.length >= LARGE) this.#large.set(this.units.length, prepared);
    const reads = inputs.map((input): Read => {
      if (input.kind === 'constant') return this.#readOf(input.constant, input.path, maxUnits);
      if (input.kind === 'stop') return { stop: this.#reason(() => input.reason) };
      const site = siteKeyOf(input.site);
      this.sites.set(site, input.site);
      return { format: input.site.format.id, site };
    });
    for (const stop of stops) reads.push({ stop: this.#reason(() => stop) });
    this.units.push({ reads, risks: [] });
    this.code.push(body);
    for (const fn of functions) {
      const id = functionIdOf(module, fn);
      this.functions.set(id, { module, node: fn });
      const thisRisks = this.#risksOf(module, 'an object with methods', thisEscapes(this.#context, module, fn));
      this.facts[id] = { hasState: hasState(module, node, fn), thisRisks };
    }
  }

  #readOf({ module, declaration, variable }: Constant, path: string[], maxUnits: number): Read {
    if (!this.#indexes.has(declaration) && this.sources.length >= maxUnits) return { omitted: true };
    const unit = entryOf(this.#indexes, declaration, () => {
      const variables = declaration.type === 'VariableDeclarator' ? module.declaredBy(declaration) : [variable];
      return this.sources.push({ module, node: declaration, variables }) - 1;
    });
    return { unit, slot: Math.max(0, this.sources[unit].variables.indexOf(variable)), path };
  }

  #risksOf(module: Module, name: string, escapes: Escape[]): Risk[] {
    const risks = new Map<string, Risk>();
    for (const escape of escapes) {
      if (this.#isExcused(module, escape)) continue;
      const { kind, path, method, anchor } = escape;
      const owner = closest(anchor, (node) => isCallable(node) || this.#indexes.has(node));
      const unless = owner?.type === 'VariableDeclarator' ? this.#indexes.get(owner) : undefined;
      entryOf(risks, JSON.stringify([kind, path, method, unless]), () => {
        return { kind, path, method, unless, reason: this.#reason(() => describeEscape(module, name, escape)) };
      });
    }
    return [...risks.values()];
  }

  #reason(describe: () => Reason): number {
    return this.reasons.push(describe) - 1;
  }
}

/** Whether a function holds on to anything made while its unit was evaluated. */
function hasState(module: Module, unit: Node, fn: Callable): boolean {
  if (isClass(fn)) return true;
  const { names, ties } = freeVariablesOf(module, fn);
  const isOfUnit = (node: Node | undefined): boolean =>
    node !== undefined && node.type !== 'Program' && contains(unit, node);
  const variables = names.flatMap((name) => module.variableAt(name) ?? []);
  return (
    variables.some((variable) => isOfUnit(scopeNodeOf(variable))) ||
    (ties.length > 0 && isOfUnit(closest(fn, isCallable)))
  );
}
