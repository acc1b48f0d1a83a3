// Follows an expression back to where its value may come from. It reports what the source shows, and proves nothing.
import type { Context } from '../../context.ts';
import type { Path } from '../../evaluate/protocol.ts';
import { portableArgumentOf } from '../../sites/portable.ts';
import { closest, isCallable, isClass, isFunction, keyOf, returnsOf, thisOwner, thisUsesOf } from '../../parse/ast.ts';
import type { ClassNode, Identifier, Node, NodeOf } from '../../parse/ast.ts';
import { globalPathOf, valueOf } from '../../analysis/known-values.ts';
import { declarationOf, identifierOf, referencesOf, type Module, type Variable } from '../../parse/module.ts';
import { additionsTo, pathInPattern } from './additions.ts';
import type { Code } from '../code.ts';
import { activationOf, constructorOf, frameFor, MAX_CALL_DEPTH } from './frames.ts';
import type { Frame, Source, TracedFunction } from './frames.ts';
import { meaningOf, type Named } from '../names/meaning.ts';

export interface Traced {
  /** The variables on the way. `isClosure`: the value is state that the variable's functions keep. */
  variables: (Named & { path: Path; isClosure?: boolean })[];
  functions: TracedFunction[];
  /** The getters and setters on the way, each with how many keys of the path follow it. */
  accessors: (TracedFunction & { key: string | undefined; kind: 'get' | 'set'; rest: number })[];
  /** Whether the value may also come from somewhere that cannot be followed. */
  isOpen: boolean;
  /** Whether a package may have made it. */
  isOfPackage?: boolean;
  /** Where it is part of a URL, whose parts change together: how many keys lead from that to it. */
  keysInUrl?: number;
}

const MAX_STEPS = 400;
const MAX_PATH = 8;
const SAME_VALUE = /^Object\.(freeze|seal|preventExtensions|assign|definePropert(y|ies))$/;
const SAME_ITEMS = /^(Set|Map|WeakMap|Array\.from|Object\.(values|entries|fromEntries|create))$/;
const VIEW = /^(DataView|\w+\d(Clamped)?Array)$/;
const GIVES_ITEM = /^(at|get|find|findLast|pop|shift)$/;
const GIVES_ITEMS = /^(slice|concat|filter|flat|values|sort|reverse|toSorted|toReversed|splice)$/;

/** With `isDeep`, also all that the value holds. */
export async function trace(context: Context, source: Source, isDeep = false): Promise<Traced> {
  const tracer = new Tracer(context, isDeep);
  await tracer.visit(source);
  return tracer.found;
}

/** The same for a variable's value. */
export async function traceVariable(context: Context, named: Named, path: Path, isDeep = false): Promise<Traced> {
  const tracer = new Tracer(context, isDeep);
  await tracer.visitVariable(named, path, undefined);
  return tracer.found;
}

class Tracer {
  readonly found: Traced = { variables: [], functions: [], accessors: [], isOpen: false };
  readonly #context: Context;
  readonly #isDeep: boolean;
  readonly #seen = new Map<unknown, { key: string; frame?: Frame }[]>();
  readonly #budget: { steps: number };

  constructor(context: Context, isDeep: boolean, budget = { steps: MAX_STEPS }) {
    this.#context = context;
    this.#isDeep = isDeep;
    this.#budget = budget;
  }

  async visit(source: Source): Promise<void> {
    const { module, node, path, frame } = source;
    if (node.type === 'Literal' || !this.#isNew(node, path, frame)) return;
    const visit = async (parts: (Node | null | undefined)[], next = path): Promise<void> => {
      for (const part of parts) if (part) await this.visit({ module, node: part, path: next, frame });
    };
    if (isCallable(node)) {
      if (path.length === 0) this.found.functions.push({ module, node, closure: frame });
      return isClass(node) && path.length > 0 ? this.#visitClass({ ...source, node }) : undefined;
    }
    switch (node.type) {
      case 'Identifier':
        return this.#visitName(module, node, path, frame);
      case 'ThisExpression': {
        let each = frame;
        while (each && each.fn !== thisOwner(node)) each = each.closure;
        return each?.self ? this.#visitPart(each.self, path) : this.#open();
      }
      case 'Super': {
        const owner = closest(node, isClass);
        const isOfInstance = path.length > 0 && !closest(node, (each) => 'static' in each && each.static);
        return visit([owner?.superClass], isOfInstance ? ['prototype', ...path] : path);
      }
      case 'MemberExpression':
        return visit([node.object], [keyOf(node) ?? null, ...path]);
      case 'ObjectExpression':
        for (const property of path.length > 0 || this.#isDeep ? node.properties : []) {
          if (property.type === 'SpreadElement') await visit([property.argument], path.length > 0 ? path : [null]);
          else if (keyOf(property) === '__proto__') await visit([property.value]);
          else await this.#visitMember(source, property);
        }
        return;
      case 'ArrayExpression':
        if (path.length === 0 ? !this.#isDeep : path[0] !== null && !/^\d+$/.test(path[0])) return this.#open(path);
        if (path[0] && node.elements.every((each) => each?.type !== 'SpreadElement')) {
          return visit([node.elements[Number(path[0])]], path.slice(1));
        }
        return visit(node.elements, path.slice(1));
      case 'SpreadElement':
        return visit([node.argument], [null, ...path]);
      case 'ConditionalExpression':
        return visit([node.consequent, node.alternate]);
      case 'LogicalExpression':
        return visit([node.left, node.right]);
      case 'SequenceExpression':
        return visit(node.expressions.slice(-1));
      case 'AssignmentExpression':
        return visit(node.operator === '=' ? [node.right] : [node.left, node.right]);
      case 'ChainExpression':
        return visit([node.expression]);
      case 'AwaitExpression':
        return visit([node.argument]);
      case 'CallExpression':
      case 'NewExpression':
        return this.#visitCall(source, node);
      default:
        return this.#open(path);
    }
  }

  async visitVariable(named: Named, path: Path, from: Frame | undefined): Promise<void> {
    const { module, variable } = named;
    const activation = activationOf(variable, from);
    if (!this.#isNew(variable, path, activation?.frame)) return;
    if (!activation) this.found.variables.push({ ...named, path });
    else if (activation.isKept && activation.frame.owner) {
      this.found.variables.push({ ...activation.frame.owner, path: [null], isClosure: true });
    }
    const frame = activation?.frame ?? { args: [], owner: named, depth: from?.depth ?? 0 };
    const visit = (node: Node, next: Path): Promise<void> => this.visit({ module, node, path: next, frame });

    const declaration = declarationOf(variable);
    if (named.foreign) this.found.isOfPackage = true;
    if (!declaration || named.foreign) this.#open();
    else if (variable.defs[0].type === 'Parameter') await this.#visitParameter(variable, path, activation?.frame);
    else if (isCallable(declaration)) await visit(declaration, path);
    for (const reference of named.foreign ? [] : referencesOf(variable)) {
      const value = reference.isWrite() && (reference.writeExpr as Node | null);
      if (value) await visit(value, [...pathInPattern(identifierOf(reference), value), ...path]);
    }
    for (const { at, value, isItem } of path.length > 0 || this.#isDeep ? additionsTo(module, variable) : []) {
      // An item is no method of its list.
      if (isItem && /\D/.test(path[at.length - 1] ?? '')) continue;
      const isOnTheWay = at.every((key, index) => key === null || (path[index] ?? key) === key);
      if (isOnTheWay && (this.#isDeep || at.length <= path.length)) await visit(value, path.slice(at.length));
    }
  }

  #open(path?: Path): void {
    this.found.isOpen ||= path?.length !== 0;
  }

  #isNew(subject: unknown, path: Path, frame: Frame | undefined): boolean {
    if (--this.#budget.steps < 0 || path.length > MAX_PATH) return (this.#open(), false);
    const key = JSON.stringify(path);
    const seen = this.#seen.get(subject) ?? [];
    if (seen.some((each) => each.key === key && each.frame?.call === frame?.call)) return false;
    this.#seen.set(subject, [...seen, { key, frame }]);
    return true;
  }

  #visitPart(source: Source, path: Path): Promise<void> {
    return this.visit({ ...source, path: [...source.path, ...path] });
  }

  async #visitName(module: Module, name: Identifier, path: Path, frame: Frame | undefined): Promise<void> {
    const meaning = await meaningOf(this.#context, module, name);
    if (!meaning) return this.#open();
    // A namespace's member is part of the name.
    for (let node: Node = name; node !== meaning.use; node = node.parent) path = path.slice(1);
    return this.visitVariable(meaning, path, frame);
  }

  async #visitParameter(variable: Variable, path: Path, frame: Frame | undefined): Promise<void> {
    if (!frame?.fn || !isFunction(frame.fn)) return this.#open();
    const name = variable.identifiers[0] as Node;
    const index = frame.fn.params.findIndex(({ start, end }) => start <= name.start && name.end <= end);
    const isRest = frame.fn.params[index].type === 'RestElement';
    const inner = [...pathInPattern(name, frame.fn.body), ...path];
    for (const argument of frame.args.slice(index, isRest ? undefined : index + 1)) {
      if (argument && (!isRest || inner.length > 0)) await this.#visitPart(argument, isRest ? inner.slice(1) : inner);
    }
  }

  /** One property of an object literal, or one member of a class, where the path's first key may be its key. */
  async #visitMember({ module, path, frame }: Source, member: Node): Promise<void> {
    if (member.type !== 'Property' && member.type !== 'MethodDefinition' && member.type !== 'PropertyDefinition')
      return;
    const { value } = member;
    const key = keyOf(member as NodeOf<'Property'>);
    const isPrivate = member.key.type === 'PrivateIdentifier';
    if (!value || (typeof path[0] === 'string' && (isPrivate || (key ?? path[0]) !== path[0]))) return;
    if (!('kind' in member) || (member.kind !== 'get' && member.kind !== 'set') || !isFunction(value)) {
      return this.visit({ module, node: value, path: path.slice(1), frame });
    }
    this.found.accessors.push({
      module,
      node: value,
      closure: frame,
      key,
      kind: member.kind,
      rest: Math.max(0, path.length - 1),
    });
    for (const node of returnsOf(value)) await this.visit({ module, node, path: path.slice(1), frame });
  }

  async #visitClass(source: Source & Code<ClassNode>): Promise<void> {
    const { node, path } = source;
    const isOfInstance = path[0] === 'prototype';
    const own = isOfInstance ? path.slice(1) : path;
    const members =
      own.length > 0 ? node.body.body.filter((each) => 'key' in each && each.static !== isOfInstance) : [];
    for (const member of members) await this.#visitMember({ ...source, path: own }, member);
    const isOverridden = members.some((member) => keyOf(member as never) === own[0]);
    if (node.superClass && !isOverridden) await this.visit({ ...source, node: node.superClass });
  }

  async #visitCall(source: Source, call: NodeOf<'CallExpression' | 'NewExpression'>): Promise<void> {
    const { module, path, frame } = source;
    const { callee } = call;
    const visit = async (parts: Node[], next = path): Promise<void> => {
      for (const node of parts) await this.visit({ module, node, path: next, frame });
    };
    const same = portableArgumentOf(module, call);
    if (same) return visit([same]);
    const global = globalPathOf(module, callee);
    const isInside = path.length > 0 || this.#isDeep;
    if (global !== undefined) {
      if (SAME_VALUE.test(global)) return visit(call.arguments.slice(0, isInside ? undefined : 1));
      if (global === 'URL') this.found.keysInUrl = path.length;
      if (VIEW.test(global))
        await visit(
          call.arguments.slice(0, 1).filter((each) => isBuffer(module, each)),
          [],
        );
      if (isInside && SAME_ITEMS.test(global)) {
        await visit(call.arguments.slice(0, 1), [null, ...path.slice(1)]);
        if (/Map|Entries/.test(global)) await visit(call.arguments.slice(0, 1), [null, '1', ...path.slice(1)]);
      }
      return this.#open();
    }

    const callees = await this.#functionsOf({ ...source, node: callee, path: [] });
    this.found.isOfPackage ||= callees.isOfPackage;
    if (call.type === 'NewExpression') return isInside ? this.#visitInstance(source, callee, callees) : undefined;
    for (const fn of callees.functions) await this.#visitResult(fn, frameFor(fn, source), path);
    if (callees.functions.length > 0 && !callees.isOpen) return;
    this.#open();
    if (callee.type !== 'MemberExpression') return;
    const method = keyOf(callee) ?? '';
    if (GIVES_ITEM.test(method)) await visit([callee.object], [null, ...path]);
    if (GIVES_ITEMS.test(method) && isInside) await visit([callee.object], [null, ...path.slice(1)]);
    if (method !== 'map' || !isInside || !call.arguments[0]) return;
    const item = { ...source, node: callee.object, path: [null] };
    for (const fn of (await this.#functionsOf({ ...source, node: call.arguments[0], path: [] })).functions) {
      await this.#visitResult(fn, frameFor(fn, source, [item]), path.slice(1));
    }
  }

  async #visitResult({ module, node: fn }: TracedFunction, frame: Frame, path: Path): Promise<void> {
    if (!isFunction(fn) || frame.depth > MAX_CALL_DEPTH) return this.#open();
    for (const node of returnsOf(fn)) await this.visit({ module, node, path, frame });
  }

  /** An instance has its class's members, and what its constructor gives to `this`. */
  async #visitInstance(source: Source, callee: Node, classes: Traced): Promise<void> {
    const { path } = source;
    if (classes.isOpen) this.#open();
    if (path.length > 0) await this.visit({ ...source, node: callee, path: ['prototype', ...path] });
    for (const made of classes.functions) {
      const node = constructorOf(made.node);
      const frame = node && frameFor({ ...made, node }, source);
      for (const self of frame && frame.depth <= MAX_CALL_DEPTH ? thisUsesOf(node) : []) {
        const target = self.parent;
        const assignment = target.parent;
        if (target.type !== 'MemberExpression' || assignment.type !== 'AssignmentExpression') continue;
        if (assignment.left !== target || (path[0] && path[0] !== keyOf(target))) continue;
        await this.visit({ module: made.module, node: assignment.right, path: path.slice(1), frame });
      }
    }
  }

  async #functionsOf(source: Source): Promise<Traced> {
    const tracer = new Tracer(this.#context, false, this.#budget);
    await tracer.visit(source);
    return tracer.found;
  }
}

function isBuffer(module: Module, node: Node): boolean {
  const variable = module.variableAt(node);
  const value = variable ? valueOf(variable) : node;
  if (value?.type === 'MemberExpression') return keyOf(value) === 'buffer';
  return value?.type === 'NewExpression' && globalPathOf(module, value.callee) === 'ArrayBuffer';
}
