import type { ObjectExpression, Property } from 'acorn';
import type { Mark } from '../../runtime/compiled/marks.ts';
import type { Context } from '../context.ts';
import type { Note } from '../diagnostics.ts';
import type { Path } from '../evaluate/protocol.ts';
import type { CallSite } from '../sites/find.ts';
import { functionKeyOf } from '../sites/page-name.ts';
import { isCallable, isCalled, isFunction, keyOf, methodOf, returnsOf, walk } from '../source/ast.ts';
import type { Callable, Identifier, Node, NodeOf } from '../source/ast.ts';
import { entryOf } from '../source/memo.ts';
import { declarationOf, identifierOf, readsOf, type Variable } from '../source/module.ts';
import { bundlerSyntaxIn } from '../source/outer.ts';
import { bindingOf, type Constant } from '../static/bindings.ts';
import type { SourceFunction } from '../static/job.ts';
import { globalPathOf, localFunction, valueOf } from '../static/known-calls.ts';
import { isPrimitive } from '../static/risks.ts';
import { definitionOf } from './definition.ts';
import { evaluateMember } from './member.ts';

/**
 * Where generated code ties a live function to its text. `value` wraps an expression. The others keep the name that
 * a function takes from its place: `member` wraps one property of a literal, `named` what is given to a variable.
 */
export interface Marking {
  node: Node;
  style: 'value' | 'member' | { named: string };
  mark: Mark;
}

const MAX_PATH = 12;
/** Calls whose result holds what their arguments hold. */
const COLLECTORS = /^(Map|Set|Array\.(of|from)|Object\.(freeze|seal|assign|fromEntries|values|entries))$/;
const MAPPERS = /^(map|flatMap|from|reduce)$/;
const ADDERS = /^(push|unshift|add|set|concat)$/;

/**
 * Finds the functions that may end up in a site's value. Finding too many is harmless: each is marked where it is
 * made or named, and its text is only used if that very function is written.
 */
export class VisibleFunctions {
  readonly functions = new Map<Callable, SourceFunction>();
  /** Those that are not merely passed to some call on the way. */
  readonly likely = new Set<Callable>();
  readonly markings: Marking[] = [];
  readonly notes: Note[] = [];
  readonly #context: Context;
  readonly #site: CallSite;
  readonly #seen = new Map<Node, Set<string>>();

  constructor(context: Context, site: CallSite) {
    this.#context = context;
    this.#site = site;
  }

  /** Looks at the part of `node`'s value that `path` leads to. */
  async visit(node: Node | null | undefined, path: Path = [], isLikely = true): Promise<void> {
    if (!node) return;
    if (path.length > MAX_PATH) path = [];
    const states = entryOf(this.#seen, node, () => new Set<string>());
    if (states.size === states.add(JSON.stringify([path, isLikely])).size) return;
    const visitAll = async (nodes: (Node | null)[], nextPath = path): Promise<void> => {
      for (const next of nodes) await this.visit(next, nextPath, isLikely);
    };

    if (isCallable(node)) return path.length === 0 ? this.#markInPlace(node, isLikely) : undefined;
    switch (node.type) {
      case 'Identifier':
        return this.#visitName(node, path, isLikely);
      case 'MemberExpression':
        return visitAll([node.object], [keyOf(node) ?? null, ...path]);
      case 'ObjectExpression':
        return this.#visitObject(node, path, isLikely);
      case 'ArrayExpression':
        return path[0] === 'length' ? undefined : visitAll(node.elements, path.slice(1));
      case 'SpreadElement':
        return visitAll([node.argument], path.length > 0 ? [null, ...path] : []);
      case 'ConditionalExpression':
        return visitAll([node.consequent, node.alternate]);
      case 'LogicalExpression':
        return visitAll([node.left, node.right]);
      case 'SequenceExpression':
        return visitAll(node.expressions.slice(-1));
      case 'AssignmentExpression':
        return visitAll([node.right]);
      case 'ChainExpression':
        return visitAll([node.expression]);
      case 'AwaitExpression':
        return visitAll([node.argument]);
      case 'CallExpression':
      case 'NewExpression':
        return this.#visitCall(node, path, isLikely);
    }
  }

  async #visitObject({ properties }: ObjectExpression, path: Path, isLikely: boolean): Promise<void> {
    for (const property of properties) {
      if (property.type === 'SpreadElement') {
        await this.visit(property.argument, path, isLikely);
        continue;
      }
      const key = keyOf(property);
      if (typeof path[0] === 'string' && key !== undefined && key !== path[0]) continue;
      const { value, kind } = property;
      // These are called, and their result is written. A handler keeps its accessors.
      const isRun =
        kind === 'init' ? key === 'toJSON' && path.length === 0 : !this.#site.format.handler || path.length > 0;
      if (isRun && isFunction(value))
        for (const result of returnsOf(value)) await this.visit(result, path.slice(1), isLikely);
      else await this.visit(value, path.slice(1), isLikely);
    }
  }

  async #visitCall(call: NodeOf<'CallExpression' | 'NewExpression'>, path: Path, isLikely: boolean): Promise<void> {
    const { module } = this.#site;
    const { callee } = call;
    const method = callee.type === 'MemberExpression' ? (keyOf(callee) ?? '') : '';
    const global = globalPathOf(module, callee);
    const collects = COLLECTORS.test(global ?? '') || ADDERS.test(method);
    if (global !== undefined && !collects) return;
    const called = localFunction(module, callee);
    for (const result of called ? returnsOf(called) : []) await this.visit(result, path, isLikely);
    if (callee.type === 'MemberExpression' && global === undefined) await this.visit(callee.object, [], false);
    for (const argument of call.arguments) {
      const callback = localFunction(module, argument);
      if (callback && MAPPERS.test(method)) {
        for (const result of returnsOf(callback)) await this.visit(result, path.slice(1), isLikely);
      } else if (!callback || collects || !method) {
        await this.visit(argument, global === 'Object.freeze' ? path : [], isLikely && collects);
      }
    }
  }

  async #visitName(name: Identifier, path: Path, isLikely: boolean): Promise<void> {
    const { module } = this.#site;
    const variable = module.variableAt(name);
    if (!variable) return;
    const binding = await bindingOf(this.#context, module, name);
    // A namespace's member is part of the name.
    for (let node: Node = name; node !== binding.use; node = node.parent) path = path.slice(1);
    if (binding.kind === 'constant') {
      const { fn, handler, constant } = await definitionOf(this.#context, binding);
      if (handler || (fn && path.length > 0)) return;
      if (fn) return this.#add(fn, isLikely, { node: binding.use, style: 'value' });
      if (binding.module !== module) return this.#visitImport(constant, binding.use, path, isLikely);
    }
    return this.#visitVariable(variable, path, isLikely);
  }

  /** Looks at all that a local variable is given, and at what is put into it later. */
  async #visitVariable(variable: Variable, path: Path, isLikely: boolean): Promise<void> {
    for (const reference of variable.references) {
      const source = reference.isWrite() ? (reference.writeExpr as Node | null) : null;
      if (source) await this.visit(source, [...pathInPattern(identifierOf(reference), source), ...path], isLikely);
    }
    for (const { parent: access } of declarationOf(variable) ? readsOf(variable) : []) {
      if (access.type !== 'MemberExpression') continue;
      const { parent } = access;
      const key = keyOf(access);
      if (parent.type === 'AssignmentExpression' && parent.left === access) {
        if (typeof path[0] !== 'string' || (key ?? path[0]) === path[0])
          await this.visit(parent.right, path.slice(1), isLikely);
      } else if (parent.type === 'CallExpression' && isCalled(access) && ADDERS.test(key ?? '')) {
        for (const argument of parent.arguments) await this.visit(argument, path.slice(1), isLikely);
      }
    }
  }

  /** Another module's functions cannot be marked where they are made, so their places must be certain. */
  async #visitImport(constant: Constant, use: Node, path: Path, isLikely: boolean): Promise<void> {
    if (isPrimitive(valueOf(constant.variable)) || constant.module.file.endsWith('.json')) return;
    const known = path.slice(0, path.includes(null) ? path.indexOf(null) : undefined) as string[];
    const value = await evaluateMember(this.#context, constant, known, () => false);
    if ('reason' in value) {
      if (!isLikely || !holdsFunction(valueOf(constant.variable), known)) return;
      const message =
        `The functions in \`${this.#site.module.textOf(use)}\` get their text at run time, after the bundler has rewritten it: ` +
        `${value.reason}. Freeze the object with Object.freeze, or import the functions themselves.`;
      this.notes.push({ source: this.#site.module, offset: use.start, message });
      return;
    }
    const { depth, places } = value.member!;
    for (const { id, path: inner, part } of places) {
      const place = { node: use, style: 'value' as const, path: [...known.slice(0, depth), ...inner] };
      this.#add(value.job.functions.get(id)!, isLikely, { ...place, part: part === 'value' ? undefined : part });
    }
  }

  #markInPlace(node: Callable, isLikely: boolean): void {
    const fn = { module: this.#site.module, node };
    const { parent } = node;
    if (parent.type === 'Property' && parent.parent.type === 'ObjectExpression') {
      const place = placeOfMember(parent as Property, parent.parent);
      return place && this.#add(fn, isLikely, place);
    }
    const isGiven = parent.type === 'AssignmentExpression' || parent.type === 'AssignmentPattern';
    const target = parent.type === 'VariableDeclarator' ? parent.id : isGiven ? parent.left : undefined;
    if (target?.type !== 'Identifier') return this.#add(fn, isLikely, { node, style: 'value' });
    this.#add(fn, isLikely, { node, style: { named: target.name }, path: [0] });
  }

  #add(fn: SourceFunction, isLikely: boolean, { node, style, path, part }: Place): void {
    const tie = bundlerSyntaxIn(fn.module, fn.node);
    if (tie) {
      const message = `This function has ${tie.what}, so its text is read at run time and may need the bundler's helpers. Write it in plain JavaScript.`;
      if (isLikely) this.notes.push({ source: fn.module, offset: tie.node.start, message });
      return;
    }
    const key = functionKeyOf(this.#context.project, fn.module, fn.node);
    this.functions.set(fn.node, fn);
    if (isLikely) this.likely.add(fn.node);
    this.markings.push({ node, style, mark: part ? [key, path, part] : path?.length ? [key, path] : [key] });
  }
}

type Place = Pick<Marking, 'node' | 'style'> & { path?: Mark[1]; part?: Mark[2] };

/** A later property may take the key, and then the finished object no longer shows which function this was. */
function placeOfMember(property: Property, object: ObjectExpression): Place | undefined {
  const key = keyOf(property);
  const later = object.properties.slice(object.properties.indexOf(property) + 1);
  const part = property.kind === 'init' ? undefined : property.kind;
  const mayTakeKey = (other: (typeof later)[number]): boolean => {
    if (other.type === 'SpreadElement') return !part;
    return (!part || other.kind === part) && (keyOf(other) ?? key) === key;
  };
  if (key !== undefined && !later.some(mayTakeKey)) return { node: object, style: 'value', path: [key], part };
  // Moving it into an object of its own would run a getter, or change what `super` means.
  let usesSuper = false;
  walk(property.value, (node) => void (usesSuper ||= node.type === 'Super'));
  return part || (usesSuper && methodOf(property.value)) ? undefined : { node: property, style: 'member', path: [0] };
}

/** The keys that lead from a destructured value to one of the pattern's names. */
function pathInPattern(name: Node, source: Node): Path {
  const path: Path = [];
  for (let node = name; node.parent !== source.parent && node.parent; node = node.parent) {
    const { parent } = node;
    if (parent.type === 'Property') path.unshift(keyOf(parent) ?? null);
    else if (parent.type === 'ArrayPattern' && node.type !== 'RestElement') path.unshift(null);
  }
  return source.parent.type === 'ForOfStatement' ? [null, ...path] : path;
}

/** Whether a literal has a function written in it, at `path` or below. */
function holdsFunction(node: Node | null | undefined, [key, ...rest]: string[]): boolean {
  if (node?.type === 'CallExpression')
    return node.arguments.some((each) => !isCallable(each) && holdsFunction(each, key ? [key, ...rest] : []));
  if (node?.type === 'ArrayExpression') return node.elements.some((element) => holdsFunction(element, rest));
  if (node?.type !== 'ObjectExpression') return Boolean(node && isCallable(node));
  return node.properties.some(
    (each) => each.type === 'Property' && (key ?? keyOf(each)) === keyOf(each) && holdsFunction(each.value, rest),
  );
}
