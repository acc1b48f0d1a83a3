import type { ObjectExpression, Property } from 'acorn';
import type { Context } from '../context.ts';
import type { Note } from '../messages/diagnostics.ts';
import type { Path } from '../evaluate/protocol.ts';
import { importOf } from '../modules/exports.ts';
import type { CallSite } from '../sites/find.ts';
import { functionKeyOf } from '../sites/page-name.ts';
import { isCallable, isCalled, isFunction, keyOf, memberChain, returnsOf } from '../source/ast.ts';
import type { Call, Callable, Identifier, Node, NodeOf } from '../source/ast.ts';
import { entryOf } from '../source/memo.ts';
import { identifierOf, readsOf, type Variable } from '../source/module.ts';
import { bundlerSyntaxIn } from '../source/outer.ts';
import { bindingOf, type Constant } from '../static/bindings.ts';
import type { SourceFunction } from '../static/job.ts';
import { globalPathOf, isGlobalCall, localFunction, valueOf } from '../source/known-values.ts';
import { isPrimitive } from '../static/hazards.ts';
import { definitionOf } from './definition.ts';
import { placeOf, placeOfMember, type Marking, type Place } from './marking.ts';
import { evaluateMember } from './member.ts';

/** `node = node.next` has no end of paths, so past this many a node is looked at whole. */
const MAX_PATHS_PER_NODE = 12;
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
    const states = entryOf(this.#seen, node, () => new Set<string>());
    if (states.size >= MAX_PATHS_PER_NODE) [path, isLikely] = [[], false];
    if (states.size === states.add(JSON.stringify([path, isLikely])).size) return;
    const visitAll = async (nodes: (Node | null)[], nextPath = path): Promise<void> => {
      for (const next of nodes) await this.visit(next, nextPath, isLikely);
    };

    if (isCallable(node)) {
      const place = path.length === 0 ? placeOf(node) : undefined;
      return place && this.#add({ module: this.#site.module, node }, isLikely, place);
    }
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
      const { value } = property;
      const results = isFunction(value) && this.#isRun(property, path) ? returnsOf(value) : [value];
      for (const result of results) await this.visit(result, path.slice(1), isLikely);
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
    if (call.type === 'CallExpression' && global === undefined) {
      await this.#visitFactory(call, path, isLikely);
      if (callee.type === 'MemberExpression') await this.visit(callee.object, [null], false);
    }
    for (const argument of call.arguments) {
      const callback = localFunction(module, argument);
      if (callback && MAPPERS.test(method)) {
        for (const result of returnsOf(callback)) await this.visit(result, path.slice(1), isLikely);
      } else if (!callback || collects || !method) {
        await this.visit(argument, global === 'Object.freeze' ? path : [], isLikely && collects);
      }
    }
  }

  /** An imported function that returns one object literal shows where in its result each function is. */
  async #visitFactory(call: Call, path: Path, isLikely: boolean): Promise<void> {
    const { module } = this.#site;
    const name = call.callee.type === 'MemberExpression' ? call.callee.object : call.callee;
    const variable = module.variableAt(name);
    if (name.type !== 'Identifier' || !variable || !importOf(variable) || path.length > 0) return;
    const binding = await bindingOf(this.#context, module, name);
    if (binding.kind !== 'constant' || binding.use !== call.callee) return;
    const { fn } = await definitionOf(this.#context, binding);
    if (!fn || !isFunction(fn.node) || fn.node.async || fn.node.generator) return;
    const [result, ...others] = returnsOf(fn.node);
    if (result?.type !== 'ObjectExpression' || others.length > 0) return;
    for (const property of result.properties) {
      if (property.type !== 'Property' || !isCallable(property.value) || this.#isRun(property, path)) continue;
      const place = placeOfMember(property, result);
      if (place?.style === 'value')
        this.#add({ module: fn.module, node: property.value }, isLikely, { ...place, node: call });
    }
  }

  /** Whether a member is called, and its result written. A handler keeps its accessors. */
  #isRun(property: Property, path: Path): boolean {
    if (property.kind === 'init') return keyOf(property) === 'toJSON' && path.length === 0;
    return !this.#site.format.handler || path.length > 0;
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
      if (handler || isCalled(binding.use) || (fn && path.length > 0)) return;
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
    for (const read of readsOf(variable)) {
      const { path: keys, end: named } = memberChain(read);
      const isComputed = named.parent.type === 'MemberExpression' && named.parent.object === named;
      const [at, end]: [Path, Node] = isComputed ? [[...keys, null], named.parent] : [keys, named];
      const { parent } = end;
      let added: Node[] = [];
      if (parent.type === 'AssignmentExpression' && parent.left === end) added = [parent.right];
      else if (parent.type !== 'CallExpression') continue;
      else if (parent.callee === end && ADDERS.test(at.at(-1) ?? ''))
        [added, at[at.length - 1]] = [parent.arguments, null];
      else if (parent.arguments[0] === end && isGlobalCall(this.#site.module, parent, 'Object.assign'))
        added = parent.arguments.slice(1);
      const isOnTheWay = at.every((key, index) => key === null || (path[index] ?? key) === key);
      for (const value of isOnTheWay ? added : []) await this.visit(value, path.slice(at.length), isLikely);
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
        `${value.reason.text}. ${value.reason.kind === 'escapes' || value.reason.kind === 'exported' ? 'Freeze the object with Object.freeze, or import' : 'Import'} the functions themselves.`;
      this.notes.push({ source: this.#site.module, offset: use.start, message });
      return;
    }
    const { depth, places } = value.member!;
    for (const { id, path: inner, part } of places) {
      const place = { node: use, style: 'value' as const, path: [...known.slice(0, depth), ...inner] };
      this.#add(value.job.functions.get(id)!, isLikely, { ...place, part: part === 'value' ? undefined : part });
    }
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
