// Has the realm run the declarations that page code needs, so that their values can ship in their place.
import { Script } from 'node:vm';
import { writeExpression } from '../../../runtime/serialize/serialize.ts';
import type { Context } from '../../context.ts';
import { evaluate } from '../../evaluate/evaluator.ts';
import type { Heap, LoadJob, LoadRead, LoadStep } from '../../evaluate/heap.ts';
import type { Failure } from '../../evaluate/protocol.ts';
import { functionIdOf, unitCodeOf } from '../../evaluate/unit-code.ts';
import * as reasons from '../../messages/reasons.ts';
import { notEvaluated, type Refusal } from '../../messages/refusals.ts';
import { findSites, type CallSite } from '../../sites/find.ts';
import { portableArgumentOf } from '../../sites/portable.ts';
import { contains, isCallable, isCalled, isWritten, memberChain, type Identifier, type Node } from '../../parse/ast.ts';
import { isStaticBuiltIn } from '../../parse/built-ins.ts';
import { generatedKind } from '../../parse/erase-types.ts';
import { entryOf } from '../../parse/memo.ts';
import type { Module, Variable } from '../../parse/module.ts';
import { freeVariablesOf } from '../../analysis/free-variables.ts';
import { PRESENCE, readPaths } from '../../analysis/read-paths.ts';
import { changesByFunctions, isFixed } from '../flow/changes.ts';
import {
  declaredByStep,
  hoistedBy,
  isMergedPart,
  perCompile,
  placeOf,
  type Code,
  type SourceFunction,
} from '../code.ts';
import type { Declaration } from '../names/declarations.ts';
import { jsonOf, NOT_JSON } from '../names/defines.ts';
import { effectsOf } from '../flow/effects.ts';
import { meaningOf } from '../names/meaning.ts';
import { whyServerOnly } from '../names/server-only.ts';
import { usesOf } from '../names/uses.ts';

/** The values of some declarations, once their modules have loaded. */
export interface Loaded {
  heap: Heap;
  /** The declaration in each cell, and the cell of each. */
  declarations: Declaration[];
  cells: Map<Variable, number>;
  /** By id: each function that the evaluated code can make, and the step that it is written in. */
  functions: Map<string, SourceFunction & { step: Node }>;
  /** Whether no function changes any of it, so that a getter always gives what it gave. */
  isSteady?: boolean;
  /** Set where the evaluation as a whole gave no answer. */
  failure?: Refusal;
}

export interface LoadRequest {
  declarations: Declaration[];
  /** In the order in which they run. */
  steps: Code[];
  /** The server-only files whose values may be read. */
  openFiles: string[];
  /** The text of a call of ours that has been folded. */
  folded: Map<Node, string>;
}

const results = perCompile<[undefined], Map<string, Promise<Loaded>>>(() => new Map());

/** Sites that need the same steps share one evaluation. */
export function load(context: Context, request: LoadRequest): Promise<Loaded> {
  const { declarations, steps, openFiles, folded } = request;
  const ids = [
    ...steps,
    ...declarations.map(({ module, variable }) => ({ module, node: variable.identifiers[0] as Node })),
  ];
  const key = JSON.stringify([
    ids.map(({ module, node }) => functionIdOf(module, node)),
    openFiles,
    [...folded.values()],
  ]);
  return entryOf(results(context, undefined), key, () => evaluateSteps(context, request));
}

/** The text of a constant that is spelled out, which needs no evaluation. */
export function spelledValue({ step, isReassigned }: Declaration): string | undefined {
  if (isReassigned || step?.node.type !== 'VariableDeclarator' || step.node.id.type !== 'Identifier') return undefined;
  const { init } = step.node;
  return init?.type === 'Literal' && !init.regex ? writeExpression(init.value) : undefined;
}

async function evaluateSteps(context: Context, request: LoadRequest): Promise<Loaded> {
  const { declarations, steps } = request;
  const { timeout, maxMemoryMb, maxInlineBytes } = context.options;
  const cells = new Map(declarations.map(({ variable }, cell) => [variable, cell]));
  const heap: Heap = { kind: 'loaded', cells: [], objects: [] };
  const loaded: Loaded = { heap, declarations, cells, functions: new Map() };
  if (declarations.length === 0) return loaded;

  const job: LoadJob = {
    cells: cells.size,
    steps: [],
    maxLength: maxInlineBytes,
    maxBufferBytes: maxMemoryMb * 2 ** 20,
  };
  const code: string[] = [];
  for (const step of steps) {
    const { module, node } = step;
    const isStatement = node.type !== 'VariableDeclarator' && !isCallable(node);
    const own = isStatement ? hoistedBy(module, node) : declaredByStep(step);
    const reads = await readsOf(context, request, cells, step, isStatement ? own : []);
    // An abstract class and a namespace can only be declarations.
    const isDeclaration =
      node.type === 'ClassDeclaration' || (node.type === 'VariableDeclarator' && node.init && generatedKind(node.init));
    const unit = unitCodeOf(
      module,
      node,
      [...reads.keys()],
      isStatement || isDeclaration ? own.map(({ name }) => name) : undefined,
    );
    for (const fn of unit.functions) loaded.functions.set(functionIdOf(module, fn), { module, node: fn, step: node });
    const changed = (await effectsOf(context, module, node)).changes.filter(({ variable }) => !own.includes(variable));
    const loadStep: LoadStep = {
      reads: [...reads.values()],
      declares: own.map((variable) => cells.get(variable) ?? -1),
      changes: [...new Set(changed.flatMap(({ variable }) => cells.get(variable) ?? []))],
    };
    job.steps.push(loadStep);
    // Alone, it would not have what it adds to.
    code.push(isMergedPart(module, node) ? 'throw 0;' : unit.body);
  }

  const run = (bodies: string[]): Promise<Heap | Failure> =>
    evaluate<Heap>({ job: JSON.stringify(job), code: bodies, timeout }, maxMemoryMb);
  let result = await run(code);
  // A step with syntax that this engine lacks is left to the page, and spoils no other.
  if (result.kind === 'threw') result = await run(code.map((body) => (compiles(body) ? body : 'throw 0;')));
  if (result.kind === 'loaded') {
    const hasResults = result.objects.some(({ members }) => members.some((member) => 'result' in member));
    return { ...loaded, heap: result, isSteady: hasResults && (await neverChange(context, declarations)) };
  }
  // Shipping the code in its place would publish what the values were derived from.
  const place = placeOf(steps.at(-1)!);
  const reason =
    result.kind === 'limit'
      ? reasons.overLimit(place, result.option, context.options[result.option])
      : reasons.crashed(place, 'message' in result ? result.message : result.kind);
  return { ...loaded, failure: notEvaluated(reason) };
}

async function neverChange(context: Context, declarations: Declaration[]): Promise<boolean> {
  for (const declaration of declarations.filter((each) => !isFixed(each, []))) {
    if (declaration.isReassigned || (await changesByFunctions(context, declaration, () => true)).length > 0)
      return false;
  }
  return true;
}

function compiles(body: string): boolean {
  try {
    return Boolean(new Script(`'use strict'; (function () {${body}\n})`));
  } catch {
    return false;
  }
}

/** What takes the place of each outer name in a step. `own` are variables that the step keeps to itself. */
async function readsOf(
  context: Context,
  { openFiles, folded }: LoadRequest,
  cells: Map<Variable, number>,
  step: Code,
  own: Variable[],
): Promise<Map<Node, LoadRead>> {
  const { module, node } = step;
  const { names, globals, replacements } = await usesOf(context, step);
  const reads = new Map<Node, LoadRead>();
  const stop = { stop: true } as const;
  for (const [call, value] of folded)
    if (contains(node, call) && sitesOf(context, module).has(call)) reads.set(call, { value });
  for (const replacement of replacements) {
    const value = jsonOf(replacement.text);
    reads.set(replacement.node, value === NOT_JSON ? stop : { value });
  }
  for (const name of globals) if (!isAllowed(module, name)) reads.set(name, stop);
  // Also those in dead branches, which would not compile.
  for (const tie of freeVariablesOf(module, node).ties) reads.set(tie.node, stop);

  for (const name of names) {
    const { end } = memberChain(name);
    const call = isCalled(end) ? end.parent : undefined;
    const site = call && sitesOf(context, module).get(call);
    if (site) reads.set(end, site.format.handler || site.hint === 'runtime' ? stop : { format: site.format.id });
    else if (call && portableArgumentOf(module, call)) reads.set(end, { identity: true });
    else if (!own.includes(module.variableAt(name)!)) {
      const meaning = (await meaningOf(context, module, name))!;
      const isOpen = (file: string): boolean => file === module.file || openFiles.includes(file);
      const cell = whyServerOnly(context, meaning, isOpen) ? undefined : cells.get(meaning.variable);
      reads.set(meaning.use, cell === undefined ? stop : { cell, isWritten: isWritten(meaning.use) });
    }
  }
  return reads;
}

const sitesOf = (context: Context, module: Module): ReadonlyMap<Node, CallSite> =>
  findSites(module, context.options.replace);

function isAllowed(module: Module, name: Identifier): boolean {
  // The realm's URL classes stand in for their instances only.
  const isStandIn = name.name.startsWith('URL') && !/^(New|Binary|Unary)Expression$/.test(name.parent.type);
  const isKnown = ([member]: string[]): boolean => isStaticBuiltIn(name.name, member === PRESENCE ? undefined : member);
  return !isStandIn && !isWritten(name) && readPaths(module, name).every(isKnown);
}
