// Who reaches what. A statement reaches what it names, and what those declarations name, to any depth.
import { hoistedBy, type Code } from '../../analysis/code.ts';
import { isGlobalObject, isOfServer, isOnPages } from '../../analysis/globals.ts';
import { CALLED, CHANGED, isMark, readsAt, type Read } from '../../analysis/paths.ts';
import {
  contains,
  isCallable,
  isClass,
  isFunction,
  keyOf,
  memberChain,
  type Identifier,
  type Node,
} from '../../parse/ast.ts';
import { isDecorated } from '../../parse/erase-types.ts';
import { entryOf, memo } from '../../parse/memo.ts';
import { readsOf, type Module, type Variable } from '../../parse/module.ts';
import type { Declaration } from '../2-flatten/declarations.ts';
import type { Program } from '../2-flatten/program.ts';
import { mayHaveEffect, runsAtOnce, type Statement } from '../2-flatten/statements.ts';
import { usesOf, type Reference, type Uses } from '../2-flatten/uses.ts';
import { effectsIn, stateOf, type SharedState, type State } from './effects.ts';
import { handlerOf } from './handlers.ts';

/** The global object, where the code does not say which of its properties it is after. */
export const ANY_GLOBAL = 'global:*';

/** The property of the global object that a read of a global is after, unless every page has that. */
export function globalStateOf(program: Program, { name }: Identifier, [key]: Read): SharedState | undefined {
  const property = !isGlobalObject(name) ? name : key === undefined ? '*' : isMark(key) ? undefined : key;
  const isProvided =
    property === undefined ||
    isOnPages(property) ||
    isOfServer(property) ||
    program.context.options.globals.includes(property);
  return isProvided ? undefined : `global:${property}`;
}

function globalsIn(program: Program, { module }: Code, { globals }: Uses): State[] {
  return globals.flatMap((name) => {
    const reads = isGlobalObject(name.name) ? readsAt(module, name) : [[]];
    // As in `Object.assign(globalThis, …)`.
    if (reads.length === 1 && reads[0][0] === CHANGED) return ANY_GLOBAL;
    return reads.flatMap((read) => globalStateOf(program, name, read) ?? []);
  });
}

/** What a statement's decorators name. They are not in its tree, as no page could run them. */
export function decoratorsOf(program: Program, statement: Statement): Declaration[] {
  const { module, node } = statement;
  if (!usesOf(program, statement).ties.some((tie) => isDecorated(tie.node))) return [];
  const start = module.program.body.find((each) => contains(each, node))?.start ?? node.start;
  return Array.from(module.code.slice(start, node.end).matchAll(/@([\w$]+)/g)).flatMap(([, name]) => {
    const variable = module.topLevel.get(name);
    const declared = program.flat?.has(module) ? program.flat.lookUp(name) : variable && { module, variable };
    return declared ? program.declarationOf(declared) : [];
  });
}

/** The variables that a statement gives their first value, or declares for the scope around it. */
export function declaredBy(program: Program, { module, node }: Statement): Declaration[] {
  return variablesOf(module, node).map((variable) => program.declarationOf({ module, variable }));
}

const variablesOf = memo((module: Module, node: Node): Variable[] => {
  if (node.type === 'VariableDeclarator') return module.declaredBy(node);
  return isCallable(node) ? module.declaredBy(node).slice(0, 1) : hoistedBy(module, node);
});

/** What some code needs, to any depth. */
export class Closure {
  readonly declarations = new Map<Declaration, Reference[]>();
  readonly statements = new Set<Statement>();
  /** What of it can change. A function that is only called cannot. */
  readonly states = new Set<State>();
  readonly #program: Program;

  constructor(program: Program) {
    this.#program = program;
  }

  /** `follows` says whether to go on into a declaration's statement. */
  add(start: Code, passed = false, follows: (declaration: Declaration) => boolean = () => true): this {
    const program = this.#program;
    const waiting: [Code, Uses][] = [[start, usesOf(program, start, passed)]];
    for (const [code, uses] of waiting) {
      for (const state of globalsIn(program, code, uses)) this.states.add(state);
      for (const reference of uses.references) {
        const { declaration, module, use } = reference;
        // The page has its own, but a value may be derived from the server's.
        if (
          (reference.provided && ((passed && code === start) || !runsAtOnce(code.node, use))) ||
          handlerOf(program, declaration)
        )
          continue;
        entryOf(this.declarations, declaration, () => []).push(reference);
        const isCalled =
          declaration.fn && !declaration.isReassigned && readsAt(module, use).every(([key]) => key === CALLED);
        if (!declaration.literal && !declaration.obstacle && !isCalled && !reference.ownCall)
          this.states.add(stateOf(declaration));
        const { statement } = declaration;
        if (!statement || this.statements.has(statement) || !follows(declaration)) continue;
        this.statements.add(statement);
        // What one call gives may share what that call keeps, as in `const { get, set } = store()`.
        const siblings = declaredBy(program, statement);
        if (siblings.length > 1) for (const sibling of siblings) this.states.add(sibling);
        waiting.push([statement, usesOf(program, statement)]);
      }
    }
    return this;
  }

  /** Takes in a function's own members and prototype, where its text is there already. */
  addWhole(reference: Reference): void {
    const { declaration } = reference;
    entryOf(this.declarations, declaration, () => []).push(reference);
    this.states.add(declaration);
    if (declaration.statement) this.statements.add(declaration.statement);
  }
}

/** A class, or a function whose prototype its module names. What is given to it later is a part of it. */
export function isConstructor({ module, node }: Code): boolean {
  const [variable] = isFunction(node)
    ? module.declaredBy(node.id && node.type === 'FunctionDeclaration' ? node : node.parent)
    : [];
  return (
    isClass(node) ||
    (variable !== undefined && readsOf(variable).some((use) => memberChain(use).path[0] === 'prototype'))
  );
}

/** By what is named: the statements that name it. */
class Namers {
  readonly #program: Program;
  readonly #byState = new Map<State, Statement[]>();
  readonly #seen = new Set<Statement>();

  constructor(program: Program) {
    this.#program = program;
  }

  /** Takes in these statements, and all that they reach. */
  add(statements: Statement[]): this {
    const program = this.#program;
    const waiting = [...statements];
    for (const statement of waiting) {
      if (this.#seen.has(statement)) continue;
      this.#seen.add(statement);
      const uses = usesOf(program, statement);
      const scattered = declaredBy(program, statement).filter((declaration) => !declaration.statement);
      const named = new Set([
        ...uses.references.map(({ declaration }) => stateOf(declaration)),
        ...globalsIn(program, statement, uses),
        ...scattered,
        ...decoratorsOf(program, statement).map(stateOf),
      ]);
      for (const state of named) {
        entryOf(this.#byState, state, () => []).push(statement);
        if (typeof state === 'object' && state.statement) waiting.push(state.statement);
      }
    }
    return this;
  }

  /** Adds to `found` the statements that reach any of `states`. */
  reaching(states: Iterable<State>, found = new Set<Statement>()): Set<Statement> {
    const waiting = new Set(states);
    const globals = (): State[] =>
      [...this.#byState.keys()].filter((state) => typeof state === 'string' && state.startsWith('global:'));
    for (const state of waiting) {
      if (typeof state === 'string' && state.startsWith('global:'))
        for (const other of state === ANY_GLOBAL ? globals() : [ANY_GLOBAL as State]) waiting.add(other);
      for (const statement of this.#byState.get(state) ?? []) {
        if (found.has(statement)) continue;
        found.add(statement);
        for (const declaration of declaredBy(this.#program, statement)) waiting.add(declaration);
      }
    }
    return found;
  }
}

/** A `var` that is declared twice is assigned by each of its declarators. */
const isActive = (program: Program, statement: Statement): boolean =>
  mayHaveEffect(statement) ||
  (statement.node.type !== 'FunctionDeclaration' &&
    declaredBy(program, statement).some((each) => !each.statement && !each.obstacle));

/** Of the statements that may change something as the modules load, and of all in the site's own module. */
export const namersOf = memo((program: Program): Namers => {
  const { file } = program.context.module;
  const own = program.context.module;
  const inComponent = own.blocks ? program.localStatementsOf(own, own.program) : [];
  return new Namers(program).add([
    ...program.statements.filter((each) => each.module.file === file || isActive(program, each)),
    ...inComponent,
  ]);
});

/** All that has a bearing on a site's text, before anything is known of its values. */
export interface Survey {
  /** What the page would need if all of it shipped as code. */
  needed: Closure;
  /** The statements that may change that, or what its values are derived from. */
  candidates: Set<Statement>;
  /** What must be there to evaluate those, and the declarations of data. */
  evaluated: Closure;
  /** The statements and declarations that reach any of it. */
  reaching: Set<Statement>;
}

const LOGS = /^(log|info|warn|error|debug|trace)$/;

/** Whether a statement is one of our calls, or logs. Neither is set-up, whatever it does on the way. */
export function staysBehind(program: Program, statement: Statement): boolean {
  const { module, node } = statement;
  const { references, globals } = usesOf(program, statement);
  const call =
    node.type === 'ExpressionStatement' && node.expression.type === 'CallExpression' ? node.expression : undefined;
  // As in `render(() => script(…))`, where `render` is seen to call it.
  const isCalledBack = (name: Node): boolean =>
    effectsIn(program, statement).names.some((each) => each.node === name && !each.givenTo);
  const method = call?.callee.type === 'MemberExpression' ? keyOf(call.callee) : undefined;
  const isLogging =
    LOGS.test(method ?? '') || (call && globals.some((name) => name.name === 'console' && contains(call.callee, name)));
  return (
    isLogging ||
    program.sources.markOf({ module, node }) === 'server' ||
    references.some(
      ({ ownCall, node: name }) => ownCall?.site && (runsAtOnce(node, name) || (call && isCalledBack(name))),
    )
  );
}

export function survey(program: Program, site: Code, needed: Closure, marked: Statement[]): Survey {
  const evaluated = new Closure(program);
  const evaluate = (statement: Statement): void => void evaluated.add(statement).statements.add(statement);
  for (const { statement, fn, literal } of needed.declarations.keys())
    if (statement && !fn && !literal) evaluate(statement);
  const candidates = new Set(marked);
  marked.forEach(evaluate);

  const reaching = new Set<Statement>();
  const asked = new Set<State>();
  for (;;) {
    const states = [...needed.states, ...evaluated.states].filter((state) => !asked.has(state) && asked.add(state));
    if (states.length === 0) return { needed, candidates, evaluated, reaching };
    const namers = namersOf(program);
    const locals = states.filter((state) => typeof state === 'object' && state.isLocal) as Declaration[];
    // Inside a function, what comes after the call has not happened yet.
    const isBefore = ({ module, node }: Statement): boolean =>
      module !== site.module ||
      !contains(node.parent.type === 'VariableDeclaration' ? node.parent.parent : node.parent, site.node) ||
      node.end <= site.node.start;
    const beside = new Set(locals.flatMap((local) => program.statementsBeside(local)).filter(isBefore));
    namers.add([...beside]).reaching(states, reaching);
    const reachingLocals = locals.length > 0 ? namers.reaching(locals) : new Set();
    for (const statement of reaching) {
      const isInTurn = program.isLocal(statement)
        ? beside.has(statement) && reachingLocals.has(statement) && statement.node.type !== 'ReturnStatement'
        : true;
      if (candidates.has(statement) || !isInTurn || !isActive(program, statement) || staysBehind(program, statement))
        continue;
      candidates.add(statement);
      evaluate(statement);
    }
  }
}
