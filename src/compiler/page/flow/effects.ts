// What running a piece of code visibly does, through the calls that it makes.
import type { Context } from '../../context.ts';
import type { Path } from '../../evaluate/protocol.ts';
import {
  closest,
  contains,
  isCallable,
  isClass,
  isFunction,
  isWritten,
  keyOf,
  literalText,
  walk,
} from '../../parse/ast.ts';
import type { Callable, Identifier, Node, NodeOf } from '../../parse/ast.ts';
import { METHOD_FLOWS, MUTATORS } from '../../parse/built-ins.ts';
import { globalPathOf } from '../../analysis/known-values.ts';
import { memo } from '../../parse/memo.ts';
import { declarationOf, scopeNodeOf, type Module } from '../../parse/module.ts';
import { freeVariablesOf } from '../../analysis/free-variables.ts';
import { isDiscarded, perCompile, rootOf, stepAround, type Code } from '../code.ts';
import { meaningOf, type Named } from '../names/meaning.ts';
import { CHANGED } from './reads.ts';
import { activationOf, constructorOf, frameFor, MAX_CALL_DEPTH } from './frames.ts';
import type { Frame, Source, TracedFunction } from './frames.ts';
import { trace } from './trace.ts';
import { isImportMeta, usesOf } from '../names/uses.ts';

/** A change to a variable, or to the part of its value at `path`. `at` makes it, and `entry` leads there. */
export interface Change extends Named {
  path: Path;
  at: Code;
  entry: Code;
  /** A `guess` is a call whose result is not used, of a method that cannot be seen. A `lock` freezes or seals. */
  kind: 'write' | 'guess' | 'lock';
}

/** A global, an outer name or `import.meta` that is read. */
export interface Reading extends Code {
  entry: Node;
  /** Whether it is read by the constructor of another module's class. */
  isInInstance: boolean;
}

export interface Effects {
  changes: Change[];
  readings: Reading[];
}

const MAX_CALLS = 300;
const LOCKS = /^Object\.(freeze|seal|preventExtensions)$/;
/** Methods that call their callback before they return. */
export const ITERATORS =
  /^(forEach|map|flatMap|filter|find(Last)?(Index)?|some|every|reduce(Right)?|sort|from|replace(All)?)$/;
/** Names that tell a change, where the code behind them cannot be seen. */
const CHANGING_METHOD =
  /^(set|add|append|use|extend|register|define|remove|delete|clear|reset|update|enable|disable|config|locale|plugin|install)/;
/** These move an iterator, or a RegExp that keeps its position. */
const ADVANCING_METHOD = /^(next|exec|test)$/;
const CHANGING_FUNCTION = /^(merge|extend|assign|defaults|mixin|set)([A-Z]|$)/;

/** What evaluating a step does, or what calling a function does if `root` is its body. */
export const effectsOf = perCompile(async (context, module: Module, root: Node): Promise<Effects> => {
  const run = new Run(context, { module, node: root });
  await run.code({ module, node: root }, undefined, undefined);
  return run.effects;
});

/** The names and calls that evaluating `root` meets. A function's body and an instance's fields wait. */
const operationsOf = memo((module: Module, root: Node): Node[] => {
  const found: Node[] = [];
  walk(root, (node) => {
    const { parent } = node;
    const isField = parent?.type === 'PropertyDefinition' && parent.value === node && !parent.static;
    if (isFunction(node) || (isField && node !== root)) return false;
    const isWrite = node.type === 'MemberExpression' && isWritten(node);
    if (isWrite || module.referenceAt(node) || isImportMeta(node) || /^(Call|New|TaggedTemplate)Exp/.test(node.type))
      found.push(node);
    return true;
  });
  return found;
});

/** How the running code was reached. */
interface Way {
  entry: Node;
  isInInstance: boolean;
}

class Run {
  readonly effects: Effects = { changes: [], readings: [] };
  readonly #context: Context;
  readonly #module: Module;
  readonly #root: Node;
  #callsLeft = 0;

  constructor(context: Context, { module, node }: Code) {
    this.#root = node;
    this.#context = context;
    this.#module = module;
  }

  async code({ module, node: root }: Code, frame: Frame | undefined, from: Way | undefined): Promise<void> {
    const step = stepAround(module.program, root) ?? root;
    const { dead } = await usesOf(this.#context, { module, node: step });
    for (const node of operationsOf(module, root)) {
      if (dead.some((branch) => contains(branch, node))) continue;
      if (!from) this.#callsLeft = MAX_CALLS;
      const way = from ?? { entry: node, isInInstance: false };
      const source = { module, node, path: [], frame };
      if (node.type === 'CallExpression' || node.type === 'NewExpression') await this.#call(source, node, way);
      else if (node.type === 'TaggedTemplateExpression') await this.#tag(source, node.tag, way);
      else if (node.type === 'MemberExpression') await this.#write(source, node, way);
      else await this.#name(source, way);
    }
  }

  async #name(source: Source, way: Way): Promise<void> {
    const { module, node, frame } = source;
    const variable = module.variableAt(node);
    const activation = variable && activationOf(variable, frame);
    const reference = module.referenceAt(node);
    const isOwn =
      variable &&
      module === this.#module &&
      variable.scope.type !== 'module' &&
      contains(this.#root, scopeNodeOf(variable));
    if (!activation && !isOwn && !reference?.init) this.effects.readings.push({ module, node, ...way });
    if (!variable || !reference!.isWrite()) return;
    if (!activation)
      this.#record((await meaningOf(this.#context, module, node as Identifier))!, [], source, way, 'write');
    else if (activation.isKept && activation.frame.owner)
      for (const owner of sharersOf(activation.frame.owner)) this.#record(owner, [null], source, way, 'write');
  }

  async #tag(source: Source, tag: Node, way: Way): Promise<void> {
    const { frame, node: call } = source;
    for (const fn of (await trace(this.#context, { ...source, node: tag })).functions) {
      await this.#enter(
        fn,
        { call, args: [], closure: fn.closure, owner: frame?.owner, depth: (frame?.depth ?? 0) + 1 },
        way,
      );
    }
  }

  async #write(source: Source, target: NodeOf<'MemberExpression'>, way: Way): Promise<void> {
    const key = keyOf(target);
    await this.#change(source, target.object, key ?? null, way);
    for (const setter of key === undefined ? [] : (await trace(this.#context, source)).accessors) {
      if (setter.kind !== 'set' || setter.key !== key || setter.rest > 0) continue;
      const { frame } = source;
      const self = { ...source, node: target.object };
      const depth = (frame?.depth ?? 0) + 1;
      await this.#enter(
        setter,
        { call: target, args: [], self, closure: setter.closure, owner: frame?.owner, depth },
        way,
      );
    }
  }

  async #change(
    at: Source,
    holder: Node,
    key: string | null,
    way: Way,
    kind: Change['kind'] | 'handover' = 'write',
  ): Promise<void> {
    // An index or a length bears on every read of a list.
    const step = kind === 'lock' ? CHANGED : key === 'length' || /^\d+$/.test(key ?? '') ? null : key;
    const { variables, keysInUrl } = await trace(this.#context, { ...at, node: holder });
    for (const found of variables) {
      if (kind === 'handover' && found.variable.scope.type === 'module') continue;
      const inUrl = keysInUrl !== undefined && [...found.path.slice(0, found.path.length - keysInUrl), null];
      const inBuffer = found.path.at(-1) === 'buffer' && [...found.path.slice(0, -1), null];
      const path = found.isClosure ? found.path : inUrl || inBuffer || [...found.path, step];
      for (const each of found.isClosure ? sharersOf(found) : [found])
        this.#record(each, path, at, way, kind === 'handover' ? 'write' : kind);
    }
  }

  #record({ module, variable, foreign }: Named, path: Path, at: Code, { entry }: Way, kind: Change['kind']): void {
    this.effects.changes.push({
      module,
      variable,
      foreign,
      path,
      at,
      entry: { module: this.#module, node: entry },
      kind,
    });
  }

  async #call(source: Source, call: NodeOf<'CallExpression' | 'NewExpression'>, way: Way): Promise<void> {
    const { callee } = call;
    const [first, second] = call.arguments;
    const global = globalPathOf(source.module, callee);
    if (first && global && LOCKS.test(global)) return this.#change(source, first, null, way, 'lock');
    if (first && global && MUTATORS.test(global)) {
      const isSpelled =
        /assign|Properties/.test(global) && call.arguments.length === 2 && second.type === 'ObjectExpression';
      const keys = isSpelled
        ? second.properties.map((property) => (property.type === 'Property' ? keyOf(property) : undefined))
        : [second && literalText(second)];
      for (const key of keys) await this.#change(source, first, key ?? null, way);
      return;
    }

    const callees = global === undefined ? await trace(this.#context, { ...source, node: callee }) : undefined;
    for (const fn of callees?.functions ?? []) await this.#enter(fn, frameFor(fn, source), way);
    const method = callee.type === 'MemberExpression' ? (keyOf(callee) ?? '') : '';
    const mayBeBuiltIn = callees?.isOpen && METHOD_FLOWS.get(method)?.mutates;
    if ((callees?.functions.length && !mayBeBuiltIn) || call.type === 'NewExpression') return;

    const isDropped = isResultDropped(call, source.frame);
    const name = callee.type === 'Identifier' ? callee.name : method;
    if (first && !global && CHANGING_FUNCTION.test(name) && isDropped && isOfPackage(callees!.variables)) {
      await this.#change(source, first, null, way);
    }
    // A function's own object that is handed over for no result is most likely being filled.
    for (const argument of !global && !METHOD_FLOWS.has(method) && isDropped ? call.arguments : []) {
      const scope = source.module.variableAt(rootOf(argument))?.scope.type;
      if (scope && scope !== 'module' && !source.frame) await this.#change(source, argument, null, way, 'handover');
    }
    if (callee.type !== 'MemberExpression') return;
    const filled = method === 'encodeInto' ? second : method === 'getRandomValues' ? first : undefined;
    if (filled) await this.#change(source, filled, null, way);
    if (method === 'call' || method === 'apply') {
      const at = (node: Node): Source => ({ ...source, node });
      for (const fn of (await trace(this.#context, at(callee.object))).functions) {
        const args = method === 'call' ? call.arguments.slice(1).map(at) : [];
        await this.#enter(fn, { ...frameFor(fn, source, args), self: first && at(first) }, way);
      }
    } else if (ITERATORS.test(method)) {
      await this.#iterate(source, call, callee.object, method, way);
    }
    const flow = METHOD_FLOWS.get(method);
    if (global !== undefined || method === 'call' || method === 'apply') return;
    // A package's `add` or `set` whose result is used most often gives a new value.
    const mutates = flow?.mutates && (isDropped || !callees!.isOfPackage);
    if (mutates || (isDropped && CHANGING_METHOD.test(method))) {
      await this.#change(source, callee.object, null, way);
    } else if (!flow && (isDropped || ADVANCING_METHOD.test(method))) {
      await this.#change(source, callee.object, null, way, 'guess');
    }
  }

  async #iterate(source: Source, call: NodeOf<'CallExpression'>, list: Node, method: string, way: Way): Promise<void> {
    const item = { ...source, node: method === 'from' ? call.arguments[0] : list, path: [null] };
    const start = call.arguments[1] && { ...source, node: call.arguments[1] };
    const args = method.startsWith('reduce') ? [start, item] : [item];
    const callback = call.arguments[/^(from|replace)/.test(method) ? 1 : 0];
    const functions = callback ? (await trace(this.#context, { ...source, node: callback })).functions : [];
    for (const fn of functions) await this.#enter(fn, frameFor(fn, source, args), way);
    if (
      functions.length === 0 &&
      callback?.type === 'MemberExpression' &&
      CHANGING_METHOD.test(keyOf(callback) ?? '')
    ) {
      await this.#change(source, callback.object, null, way);
    }
  }

  async #enter({ module, node }: TracedFunction, frame: Frame, from: Way): Promise<void> {
    if (frame.depth > MAX_CALL_DEPTH || --this.#callsLeft < 0) return;
    const isConstructed = frame.call!.type === 'NewExpression' || isClass(node);
    const way = { ...from, isInInstance: from.isInInstance || (isConstructed && module !== this.#module) };
    const fn = constructorOf(node);
    const inner = { ...frame, fn };
    for (const part of [...fieldsOf(node), ...(fn && isFunction(fn) ? [...fn.params, fn.body] : [])]) {
      await this.code({ module, node: part }, inner, way);
    }
    if (fn || !isClass(node) || !node.superClass) return;
    for (const base of (await trace(this.#context, { module, node: node.superClass, path: [] })).functions) {
      await this.#enter(base, { ...frame, closure: base.closure, depth: frame.depth + 1 }, way);
    }
  }
}

/** Whether a call's result is not used, also where a function returns it to a caller that does not use it. */
function isResultDropped(call: Node, frame: Frame | undefined): boolean {
  const isReturned = call.parent.type === 'ReturnStatement' || call.parent.type === 'ArrowFunctionExpression';
  return isDiscarded(call) || (isReturned && frame?.call !== undefined && isDiscarded(frame.call));
}

/** The variables that one call gave, as in `const { get, set } = store()`, share what that call keeps. */
function sharersOf(owner: Named): Named[] {
  const { module, variable } = owner;
  const node = declarationOf(variable);
  return node?.type === 'VariableDeclarator'
    ? module.declaredBy(node).map((each) => ({ module, variable: each }))
    : [owner];
}

function fieldsOf(node: Callable): Node[] {
  const members = isClass(node) ? node.body.body : [];
  return members.flatMap((member) => (member.type === 'PropertyDefinition' && !member.static && member.value) || []);
}

/** Whether a callee is a package's own function, as against a method of some value. */
function isOfPackage(variables: (Named & { path: Path })[]): boolean {
  return variables.length === 1 && variables[0].foreign !== undefined;
}

/** Whether a change only fills a cache, so that the page can do without it. */
export function isCacheFill({ at: { module, node }, variable }: Change): boolean {
  // What is made from the old value is a count.
  const isFresh = (value: Node | undefined): boolean =>
    !value || !freeVariablesOf(module, value).names.some(({ name }) => name === variable.name);
  if (node.type === 'CallExpression')
    return node.callee.type === 'MemberExpression' && keyOf(node.callee) === 'set' && isFresh(node.arguments[1]);
  const { parent } = node;
  if (parent.type !== 'AssignmentExpression' || !isFresh(parent.right)) return false;
  if (parent.operator !== '=') return parent.operator === '??=' || parent.operator === '||=';
  const guard = closest(parent, (each) => isCallable(each) || each.type === 'IfStatement');
  return (node.type === 'MemberExpression' && node.computed) || guard?.type === 'IfStatement';
}
