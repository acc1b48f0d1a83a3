// Has the observer run the statements that bear on a site, and reads its answer in the program's own terms.
import { Script } from 'node:vm';
import { volatilityOf } from '../../analysis/built-ins.ts';
import type { Code } from '../../analysis/code.ts';
import { dottedNames, jsonOf, NOT_JSON } from '../../analysis/defines.ts';
import { isOfLanguage, isOfNetwork, isOnPages, pageGlobals } from '../../analysis/globals.ts';
import { PRESENCE, readsAt, type Path } from '../../analysis/paths.ts';
import { evaluate } from '../../evaluate/evaluator.ts';
import { observedCodeOf } from '../../evaluate/observed-code.ts';
import {
  TRACE,
  type Cause,
  type Heap,
  type Input,
  type ObserverJob,
  type Step,
} from '../../evaluate/observer/protocol.ts';
import type { Failure } from '../../evaluate/protocol.ts';
import { functionIdOf } from '../../evaluate/unit-code.ts';
import * as reasons from '../../messages/reasons.ts';
import { notEvaluated } from '../../messages/refusals.ts';
import { isCalled, isWritten, memberChain, type Identifier, type Node, type NodeOf } from '../../parse/ast.ts';
import { isStaticBuiltIn } from '../../parse/built-ins.ts';
import { entryOf, memo } from '../../parse/memo.ts';
import { Module } from '../../parse/module.ts';
import { syntaxOf } from '../../parse/syntax.ts';
import type { Declaration } from '../2-flatten/declarations.ts';
import type { Program } from '../2-flatten/program.ts';
import { makesFunction, type Statement } from '../2-flatten/statements.ts';
import { usesOf, type Reference } from '../2-flatten/uses.ts';
import type { PackageBundle } from '../bundler/package-bundle.ts';
import { handlerOf } from './handlers.ts';
import { Observation } from './observation.ts';
import type { Packages } from './packages.ts';
import { actionIn, type ServerOnly } from './server-only.ts';

export interface ObserveRequest {
  statements: Statement[];
  /** Those of them that are not to be run, and count as statements that could not be. */
  skipped: ReadonlySet<Statement>;
  /** Those whose values are wanted, which may therefore make calls of ours. */
  needed: ReadonlySet<Statement>;
  described: Declaration[];
  /** What a statement is taken to change, if it cannot be evaluated. */
  assumed: Map<Statement, [Declaration, Path][]>;
  packages: Packages | undefined;
  serverOnly: ServerOnly;
  /** The text of each call of ours that has been folded. */
  folded: Map<Node, string>;
}

const stop = (kind: Cause['kind'] = 'other', name?: string): Input => ({ stop: { kind, name } });
const STOPS = `${TRACE}.stop();`;

/** Sites that need the same statements share one evaluation, and those that do are compiled one after the other. */
const heaps = memo<[generation: object], Map<string, Promise<Heap | Failure>>>(() => new Map());
const MAX_KEPT = 16;

export async function observe(program: Program, request: ObserveRequest): Promise<Observation> {
  const { project, options } = program.context;
  const { timeout, maxMemoryMb, maxInlineBytes } = options;
  const statements = request.statements.toSorted(
    (a, b) => Number(makesFunction(b)) - Number(makesFunction(a)) || program.inOrder(a, b),
  );
  const builder = new JobBuilder(program, request);
  const packages = request.packages?.bundle && runnable(request.packages.bundle);
  const steps = [builder.packagesStep(packages), ...statements.map((statement) => builder.step(statement))];
  const described = request.described.map((declaration) => builder.cellOf(declaration));
  const declarations = [undefined, ...builder.cells.keys()];
  const observation = (heap?: Heap): Observation => new Observation(statements, declarations, request.described, heap);
  if (statements.length === 0) return observation();

  const hoisted = [...builder.cells].flatMap(([declaration, cell]) => (isHoisted(declaration) ? cell : []));
  const limits = { maxLength: maxInlineBytes, maxBufferBytes: maxMemoryMb * 2 ** 20 };
  const job = JSON.stringify({
    cells: declarations.length,
    hoisted,
    steps,
    described,
    ...limits,
  } satisfies ObserverJob);
  const codes = [packages, ...statements.map((statement) => (request.skipped.has(statement) ? undefined : statement))];
  const run = async (): Promise<Heap | Failure> => {
    const bodies = codes.map((code, index) =>
      code ? observedCodeOf(code.module, code.node).body : index > 0 ? STOPS : 'return [];',
    );
    const result = await evaluate<Heap>({ context: 'observer', job, code: bodies, timeout }, maxMemoryMb);
    if (result.kind !== 'threw') return result;
    // A statement with syntax that this engine lacks is left to the page, and spoils no other.
    return evaluate<Heap>(
      { context: 'observer', job, code: bodies.map((body) => (compiles(body) ? body : STOPS)), timeout },
      maxMemoryMb,
    );
  };
  const known = heaps(project.generation);
  const pending = entryOf(known, `${codes.map((code) => code && functionIdOf(code.module, code.node))}${job}`, run);
  if (known.size > MAX_KEPT) known.delete(known.keys().next().value!);
  const result = await pending;
  if (result.kind === 'observed') return observation(result);
  const place = program.sources.placeOf(statements.findLast((each) => request.needed.has(each)) ?? statements.at(-1)!);
  const reason =
    result.kind === 'limit'
      ? reasons.overLimit(place, result.option, options[result.option])
      : reasons.crashed(place, 'message' in result ? result.message : result.kind);
  return Object.assign(observation(), { failure: notEvaluated(reason) });
}

/** A `var` is `undefined` until it is assigned. */
const isHoisted = ({ variable, obstacle }: Declaration): boolean =>
  !obstacle && variable.defs.every(({ parent }) => (parent as { kind?: string } | null)?.kind === 'var');

function compiles(body: string): boolean {
  try {
    return Boolean(new Script(`'use strict'; (function () {${body}\n})`));
  } catch {
    return false;
  }
}

/** Rewriting a larger bundle would cost more than its outcome is worth. */
const MAX_RUNNABLE = 400_000;

const runnable = memo(({ code }: PackageBundle): Code | undefined => {
  try {
    const module =
      code.length < MAX_RUNNABLE
        ? new Module('packages', syntaxOf('packages.js', `const packages = ${code}`))
        : undefined;
    return module && { module, node: (module.program.body[0] as NodeOf<'VariableDeclaration'>).declarations[0] };
  } catch {
    // CommonJS need not be strict code.
    return undefined;
  }
});

class JobBuilder {
  /** Cell 0 is the packages' bundle. */
  readonly cells = new Map<Declaration, number>();
  readonly #program: Program;
  readonly #request: ObserveRequest;
  #hasPackages = false;

  constructor(program: Program, request: ObserveRequest) {
    this.#program = program;
    this.#request = request;
  }

  cellOf(declaration: Declaration): number {
    return entryOf(this.cells, declaration, () => this.cells.size + 1);
  }

  packagesStep(code: Code | undefined): Step {
    if (!code) return { inputs: [], declares: [], assumed: [] };
    this.#hasPackages = true;
    const inputs = observedCodeOf(code.module, code.node).inputs.map(({ node }): Input => {
      // A package asks what it runs on. It is not on Node, and what only a browser can answer is left to one.
      const isAbsent = node.type === 'Identifier' && node.parent.type === 'UnaryExpression' && !isOnPages(node.name);
      return isAbsent ? { value: undefined } : this.#global(code.module, node, false);
    });
    return { inputs, declares: [0], assumed: [], hostGlobals: [...pageGlobals()] };
  }

  step(statement: Statement): Step {
    const program = this.#program;
    const { module, node } = statement;
    const code = observedCodeOf(module, node);
    const uses = usesOf(program, statement);
    const known = new Map<Node, Input>();
    for (const reference of uses.references) known.set(reference.node, this.#reference(statement, reference));
    for (const name of uses.globals) known.set(name, this.#global(module, name, true));
    for (const { node: replaced, text } of uses.replacements) {
      let start = replaced;
      while (start.type === 'MemberExpression') start = start.object;
      const [value, under] = [jsonOf(text), memberChain(start).path.slice(0, depthOf(start, replaced))];
      if (value !== NOT_JSON) known.set(start, { value, under });
    }
    const inputs = code.inputs.map(({ node: name, isWritten }): Input => {
      const input = known.get(name);
      if (!isWritten) return input ?? stop();
      const declaration = name.type === 'Identifier' ? program.declarationAt(module, name)?.declaration : undefined;
      return declaration && !declaration.obstacle && (!input || 'cell' in input)
        ? { cell: this.cellOf(declaration), isWritten }
        : stop();
    });
    const declarations = code.declares.map((variable) => program.declarationOf({ module, variable }));
    const declares = declarations.map((declaration) => this.cellOf(declaration));
    const [{ fn, name, variable } = {}] = declarations;
    const renamed = fn && name !== variable!.name ? ([variable!.name, name!] as const) : undefined;
    const assumed = (this.#request.assumed.get(statement) ?? []).map(([each, path]): [number, Path] =>
      each.imported ? [0, []] : [this.cellOf(each), path],
    );
    return { inputs, declares, assumed, renamed };
  }

  #reference(statement: Statement, reference: Reference): Input {
    const { serverOnly, folded, packages, needed } = this.#request;
    const { module, node, use, declaration, ownCall } = reference;
    const { path } = memberChain(node);
    if (ownCall) {
      const { site } = ownCall;
      if (folded.has(ownCall.node)) return { returns: folded.get(ownCall.node)!, under: path };
      if (!site) return { identity: true, under: path };
      const isWanted = needed.has(statement) && !site.format.handler && site.hint !== 'runtime';
      return isWanted ? { format: site.format.id, under: path } : stop('own-call');
    }
    const isSameFile = declaration.module.file === module.file && !declaration.source;
    const isAction = declaration.fn && actionIn(this.#program, declaration.module, declaration.fn);
    if (declaration.obstacle || isAction || (!isSameFile && serverOnly.whyNot(reference))) return stop();
    if (handlerOf(this.#program, declaration)) return stop('own-call');
    const under = use === node ? undefined : path.slice(0, depthOf(node, use));
    const value = declaration.statement || !declaration.literal ? NOT_JSON : jsonOf(declaration.literal.text);
    if (value !== NOT_JSON) return { value, under };
    const cell = this.cellOf(declaration);
    if (!declaration.imported) return { cell, path: pathReadAt(use), under };
    const exports = this.#hasPackages ? packages!.exports.get(declaration) : undefined;
    return exports ? { cell, exports: exports.map(({ keys, index }) => [keys, index]), under } : stop('package');
  }

  #global(module: Module, node: Node, isOfProject: boolean): Input {
    if (node.type !== 'Identifier' || isWritten(node)) return stop();
    const { name } = node;
    const dotted = dottedNames(node).at(-1)!;
    const volatility = name !== 'Date' && name !== 'Math' && isCalled(dotted.node) && volatilityOf(dotted.name);
    if (volatility) return stop(volatility, dotted.name);
    if (
      isOfNetwork(name) &&
      node.parent.type !== 'UnaryExpression' &&
      readsAt(module, node).some((read) => read.at(-1) !== PRESENCE)
    )
      return stop('network');
    if (name === 'globalThis' || name === 'self') return { global: [] };
    if (name === 'console') return { global: [name] };
    if (!isOfLanguage(name) || /^(Intl|Text\w+)$/.test(name)) return stop();
    return isOfProject && dependsOnEngine(module, node) ? stop() : { global: [name, ...pathReadAt(node)] };
  }
}

/** How many members lead from `start` to `end`. */
function depthOf(start: Node, end: Node): number {
  let depth = 0;
  for (let node = start; node !== end; node = node.parent) depth++;
  return depth;
}

/** The members that a use spells out. A method is given its whole holder, and a member that is assigned is not read. */
function pathReadAt(use: Node): string[] {
  const { path, end } = memberChain(use);
  return isCalled(end) ? path.slice(0, -1) : path;
}

/** Whether code tests for what not every engine has, or uses a class that is only a stand-in here. */
function dependsOnEngine(module: Module, name: Identifier): boolean {
  if (name.name.startsWith('URL') && !/^(New|Binary|Unary)Expression$/.test(name.parent.type)) return true;
  return readsAt(module, name).some(
    (read) => read.length > 1 && read.at(-1) === PRESENCE && (read.length > 2 || !isStaticBuiltIn(name.name, read[0])),
  );
}
