// What running a piece of code may change, through the calls that it makes. It stands in where code cannot be run to
// find out: a statement that needs a browser or a server, and a function that the server calls later.
import { isClass, isFunction, isWritten, literalText, walk } from '../parse/ast.ts';
import type { Callable, Identifier, Node, NodeOf } from '../parse/ast.ts';
import { entryOf, memo } from '../parse/memo.ts';
import type { Module, Variable } from '../parse/module.ts';
import { isDiscarded, isImportMeta, type Code, type Declared } from './code.ts';
import { callbacksOf, frameFor, targetsOf, type CallCode, type Target } from './origins/calls.ts';
import { constructorOf, fieldsOf, instanceOf, keyAt, visibleKeys } from './origins/objects.ts';
import type { Frame, Origin, Resolve } from './origins/origin.ts';
import { activationOf, keeperOf, Origins } from './origins/origins.ts';
import { CHANGED, isIndex, type Path } from './paths.ts';

/** How the running code was reached. */
interface Way {
  /** The operation of the root that led to it. */
  entry: Node;
  /** Set inside a function that does not run now, but was given to this unknown one, or put into this list. */
  givenTo?: Origin;
  /** The outermost call on the way whose result is not used. A callback starts anew. */
  forEffect?: Node;
}

export interface Change extends Way {
  /** A variable and a path into its value, the state that a variable's functions keep, or a global's dotted name. */
  target: (Declared & { path: Path; isClosure?: boolean }) | { global: string };
  /**
   * A `write` is seen. A `handover` gives the value to a function that cannot be seen, for its effect. A `call` runs a
   * package's function for its result.
   */
  kind: 'write' | 'handover' | 'call';
  at: Code;
  /** For the last two kinds: the function, and its name at the call. */
  callee?: Origin;
  calleeName?: string;
  /** Whether the value is what a method was called on. */
  isReceiver?: boolean;
  /** For a write: whether the source does not show the object, which may then have a setter. */
  isBlind?: boolean;
  /** Whether the value is a function, which a callee would most likely just call. */
  isFunction?: boolean;
}

export interface Effects {
  changes: Change[];
  /** Each name and `import.meta` that is evaluated. */
  names: (Code & Way)[];
  /** Each call of what a package gives. */
  packageCalls: Omit<Change, 'target'>[];
  /** Whether all of the code was followed. */
  isComplete: boolean;
}

export interface Surroundings {
  resolve: Resolve;
  /** Whether code never runs, or runs only as text on a page. */
  isSkipped: (code: Code) => boolean;
}

/** The effects of evaluating a statement, or of calling a function. */
export function effectsOf(surroundings: Surroundings, code: Code, isCalled = false): Effects {
  const run = new Run(surroundings);
  if (isCalled) run.call(code);
  else run.evaluate(code, undefined, undefined);
  return run.result;
}

/** The names, writes and calls that evaluating `root` meets. A function's body and an instance's fields wait. */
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

class Run {
  readonly #changes: Change[] = [];
  readonly #names: Effects['names'] = [];
  readonly #packageCalls: Effects['packageCalls'] = [];
  readonly #recorded = new Map<Node, Map<Variable, Set<string>>>();
  readonly #origins: Origins;
  readonly #isSkipped: Surroundings['isSkipped'];

  constructor({ resolve, isSkipped }: Surroundings) {
    this.#origins = new Origins(resolve);
    this.#isSkipped = isSkipped;
  }

  get result(): Effects {
    return {
      changes: this.#changes,
      names: this.#names,
      packageCalls: this.#packageCalls,
      isComplete: !this.#origins.isExhausted,
    };
  }

  call(code: Code): void {
    for (const fn of this.#origins.of(code)) this.#enter(fn, frameFor(fn, undefined, code.node, undefined), undefined);
  }

  evaluate({ module, node: root }: Code, frame: Frame | undefined, from: Way | undefined): void {
    for (const node of operationsOf(module, root)) {
      if (!this.#origins.spend()) return;
      const code = { module, node };
      if (this.#isSkipped(code)) continue;
      const way = from ?? { entry: node };
      if (node.type === 'CallExpression' || node.type === 'NewExpression') this.#call({ module, node }, frame, way);
      else if (node.type === 'MemberExpression') this.#write({ module, node }, frame, way);
      else if (node.type !== 'TaggedTemplateExpression') this.#name(code, frame, way);
      else
        for (const fn of this.#origins.of({ module, node: node.tag }, frame))
          this.#enter(fn, frameFor(fn, [], node, frame), way);
    }
  }

  #name(at: Code, frame: Frame | undefined, way: Way): void {
    const reference = at.module.referenceAt(at.node);
    if (reference?.init) return;
    this.#names.push({ ...at, ...way });
    const declared = reference?.isWrite() && this.#origins.resolve(at.module, at.node as Identifier);
    if (!declared) return;
    const activation = activationOf(declared.variable, frame);
    const keeper = activation && keeperOf(activation, frame);
    const target = keeper ? { ...keeper, path: [], isClosure: true } : { ...declared, path: [] };
    if (keeper || !activation) this.#changes.push({ target, kind: 'write', at, ...way });
  }

  #write(at: Code<NodeOf<'MemberExpression'>>, frame: Frame | undefined, way: Way): void {
    const key = keyAt(at.node);
    for (const holder of this.#origins.of({ module: at.module, node: at.node.object }, frame)) {
      const setters = key === null ? [] : this.#origins.members(holder, key).filter(({ part }) => part === 'set');
      for (const setter of setters)
        this.#enter(
          setter,
          frameFor(setter, undefined, at.node, frame, () => [holder]),
          way,
        );
      // An index, a length or a private field bears on every read of the object.
      const isWhole = key === null || key === 'length' || key[0] === '#' || isIndex(key);
      const isBlind = holder.kind === 'absent' || holder.kind === 'unknown';
      this.#change(holder, isWhole ? null : key, { kind: 'write', at, isBlind, ...way });
    }
  }

  #change(value: Origin, key: string | null, change: Omit<Change, 'target'>): void {
    if (value.kind === 'primitive') return;
    for (const { declared, path, isClosure } of value.via) {
      const whole = isClosure ? [] : [...path, key];
      if (declared && this.#isNew(declared.variable, change, `${isClosure}${JSON.stringify(whole)}`))
        this.#changes.push({ ...change, target: { ...declared, path: whole, isClosure } });
    }
    const name = value.kind === 'global' && [value.name, key].filter(Boolean).join('.');
    if (name) this.#changes.push({ ...change, target: { global: name } });
  }

  /** A value comes by many ways, and a function is entered from many calls, which mostly come to the same. */
  #isNew(variable: Variable, { at, entry, givenTo, forEffect, kind }: Omit<Change, 'target'>, place: string): boolean {
    const byVariable = entryOf(this.#recorded, at.node, () => new Map<Variable, Set<string>>());
    const known = entryOf(byVariable, variable, () => new Set<string>());
    return (
      known.size <
      known.add(`${kind} ${entry.start} ${entry.end} ${givenTo?.node.start} ${forEffect?.start} ${place}`).size
    );
  }

  #call(at: CallCode, frame: Frame | undefined, from: Way): void {
    const isForEffect = !from.forEffect && at.node.callee.type !== 'Super' && isDiscarded(at.node);
    const way = isForEffect ? { ...from, forEffect: at.node } : from;
    for (const target of targetsOf(this.#origins, at, frame)) {
      if (target.kind === 'built-in') this.#callBuiltIn(at, target, frame, way);
      else if (target.kind === 'unknown') this.#callUnknown(at, target, frame, way);
      else if (at.node.type !== 'NewExpression') this.#enter(target.fn, target.frame, way);
      else {
        const instance = instanceOf(this.#origins, at, [target.fn], target.frame);
        this.#enter(target.fn, { ...target.frame, self: () => [instance] }, way);
      }
    }
  }

  #callBuiltIn(at: CallCode, target: Target & { kind: 'built-in' }, frame: Frame | undefined, way: Way): void {
    const { flow, subject, args, name } = target;
    for (const callback of callbacksOf(this.#origins, target, at.node, frame))
      this.#enter(callback.fn, callback.frame, way);
    if (name === 'Promise') for (const fn of subject) this.#enter(fn, frameFor(fn, undefined, at.node, frame), way);
    if (!flow?.mutates && !flow?.locks) return;
    const [, second] = at.node.arguments;
    let keys: Path = [flow.locks ? CHANGED : (name.includes('.') && second && literalText(second)) || null];
    if (flow.stores === 'members') keys = args.flatMap((values) => values().flatMap(visibleKeys));
    for (const value of subject) {
      for (const key of keys) this.#change(value, key, { kind: 'write', at, ...way });
      if (flow.stores === 'items') this.#defer(args, value, at.node, frame, way);
    }
  }

  #callUnknown(
    at: CallCode,
    { callee, method, args }: Target & { kind: 'unknown' },
    frame: Frame | undefined,
    way: Way,
  ): void {
    const isForEffect = isDropped(at.node, frame);
    const calleeName = method ?? (at.node.callee.type === 'Identifier' ? at.node.callee.name : undefined);
    const change = { kind: isForEffect ? 'handover' : 'call', at, callee, calleeName, ...way } as const;
    if (isForEffect || callee.kind === 'package')
      this.#change(callee.holder ?? callee, null, { ...change, isReceiver: true });
    if (callee.maker) this.#packageCalls.push(change);
    // What a literal holds is handed over with it.
    const given = new Set(args.flatMap((values) => values()));
    for (const value of given) {
      const isFresh = value.kind === 'object' && value.via.length === 0 && this.#origins.spend();
      for (const key of isFresh ? visibleKeys(value) : [])
        for (const part of this.#origins.members(value, key)) given.add(part);
      const isFunction = value.kind === 'function' && !isClass(value.node);
      if (isForEffect && value.kind !== 'global') this.#change(value, null, { ...change, isFunction });
    }
    this.#defer([() => [...given]], callee, at.node, frame, way);
  }

  #defer(args: (() => Origin[])[], givenTo: Origin, call: Node, frame: Frame | undefined, way: Way): void {
    for (const fn of args.flatMap((values) => values())) {
      if (!isClass(fn.node))
        this.#enter(fn, frameFor(fn, undefined, call, frame), { givenTo, ...way, forEffect: undefined });
    }
  }

  #enter(fn: Origin, frame: Frame | undefined, way: Way | undefined): void {
    if (fn.kind !== 'function' || !frame || this.#isSkipped(fn)) return;
    const { module } = fn;
    const node = fn.node as Callable;
    for (const { value } of isClass(node) ? fieldsOf(node) : [])
      if (value) this.evaluate({ module, node: value }, frame, way);
    const own = constructorOf(node);
    if (own && isFunction(own)) {
      const inner = own === node ? frame : { ...frame, fn: own, caller: frame };
      for (const part of [...own.params, own.body]) this.evaluate({ module, node: part }, inner, way);
    } else {
      for (const base of fn.prototypes!())
        this.#enter(base, frameFor(base, frame.args, frame.call!, frame, frame.self), way);
    }
  }
}

/** Whether a call's result is not used, also where a function returns it to a caller that does not use it. */
function isDropped(call: Node, frame: Frame | undefined): boolean {
  if (isDiscarded(call)) return true;
  const isReturned = call.parent.type === 'ReturnStatement' || call.parent.type === 'ArrowFunctionExpression';
  return isReturned && frame?.call?.type === 'CallExpression' && isDropped(frame.call, frame.caller);
}
