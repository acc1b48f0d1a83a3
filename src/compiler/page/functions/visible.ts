import type { ObjectExpression, Property } from 'acorn';
import type { Context } from '../../context.ts';
import type { Path } from '../../evaluate/protocol.ts';
import { noteAt, type Note } from '../../messages/diagnostics.ts';
import * as notes from '../../messages/notes.ts';
import { functionKeyOf } from '../../sites/page-name.ts';
import { portableArgumentOf } from '../../sites/portable.ts';
import { isCallable, isCalled, isClass, isFunction, keyOf, returnsOf } from '../../parse/ast.ts';
import type { Identifier, Node, NodeOf } from '../../parse/ast.ts';
import { globalPathOf, localFunction, valueOf } from '../../analysis/known-values.ts';
import { entryOf } from '../../parse/memo.ts';
import { identifierOf, referencesOf, type Module, type Variable } from '../../parse/module.ts';
import { bundlerSyntaxIn } from '../../analysis/free-variables.ts';
import { ADDERS, additionsTo, pathInPattern } from '../flow/additions.ts';
import { placeOf as whereIs, type Code } from '../code.ts';
import { handlerOf } from '../choice/handlers.ts';
import { functionsInFields, functionsInResult, functionsInValue, type Imported } from './imported-functions.ts';
import { placeOf, type Marking, type Place } from './marking.ts';
import { meaningOf } from '../names/meaning.ts';
import { rootAt, wrapsFunction } from './roots.ts';
import type { Root } from '../choice/selection.ts';

/** `node = node.next` has no end of paths, so past this many a node is looked at whole. */
const MAX_PATHS_PER_NODE = 12;
/** Calls whose result holds what their arguments hold. */
const COLLECTORS = /^(Map|Set|Array\.(of|from)|Object\.(freeze|seal|assign|fromEntries|values|entries))$/;
const MAPPERS = /^(map|flatMap|from|reduce)$/;

/**
 * Finds the functions that may end up in a site's value. Finding too many is harmless: each is marked where it is
 * made or named, and its text is only used if that very function is written.
 */
export class VisibleFunctions {
  readonly roots = new Map<Node, Root>();
  /** Those that are not merely passed to some call on the way. */
  readonly likely = new Set<Root>();
  readonly markings: (Marking & { root: Root })[] = [];
  readonly notes: Note[] = [];
  readonly #context: Context;
  readonly #module: Module;
  readonly #keepsAccessors: boolean;
  readonly #seen = new Map<Node, Set<string>>();
  /** Whether only the value itself is wanted, and no function that it holds. */
  #isExact = false;

  constructor(context: Context, module: Module, keepsAccessors = false) {
    this.#context = context;
    this.#module = module;
    this.#keepsAccessors = keepsAccessors;
  }

  /** Looks for the functions that the part of `node`'s value at `path` may itself be. */
  async visitFunction(node: Node | undefined, path: Path = []): Promise<void> {
    this.#isExact = true;
    await this.visit(node, path);
    this.#isExact = false;
  }

  /** Looks at the part of `node`'s value that `path` leads to. */
  async visit(node: Node | null | undefined, path: Path = [], isLikely = true): Promise<void> {
    if (!node) return;
    const states = entryOf(this.#seen, node, () => new Set<string>());
    if (states.size >= MAX_PATHS_PER_NODE) [path, isLikely] = [[], false];
    if (states.size === states.add(JSON.stringify([path, isLikely, this.#isExact])).size) return;
    const visitAll = async (nodes: (Node | null)[], nextPath = path): Promise<void> => {
      for (const next of nodes) await this.visit(next, nextPath, isLikely);
    };

    if (isCallable(node)) {
      const place = path.length === 0 ? placeOf(node) : undefined;
      return place && this.#mark({ module: this.#module, node }, isLikely, place);
    }
    const isSpent = this.#isExact && path.length === 0;
    switch (node.type) {
      case 'Identifier':
        return this.#visitName(node, path, isLikely);
      case 'MemberExpression':
        return visitAll([node.object], [keyOf(node) ?? null, ...path]);
      case 'ObjectExpression':
        return isSpent ? undefined : this.#visitObject(node, path, isLikely);
      case 'ArrayExpression':
        return isSpent || path[0] === 'length' ? undefined : visitAll(node.elements, path.slice(1));
      case 'SpreadElement':
        return visitAll([node.argument], path.length > 0 || this.#isExact ? [null, ...path] : []);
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

  /** Takes a function that needs no mark, since the site knows which of its arguments it is. */
  add(found: Root, isLikely = true): Root | undefined {
    const tie = found.forward ? undefined : bundlerSyntaxIn(found.module, found.node);
    if (tie && isLikely) this.notes.push(noteAt(found.module, tie.node, notes.notPlainFunction(tie.what)));
    if (tie) return undefined;
    const root = entryOf(this.roots, found.node, () => found);
    if (isLikely) this.likely.add(root);
    return root;
  }

  async #visitObject({ properties }: ObjectExpression, path: Path, isLikely: boolean): Promise<void> {
    for (const property of properties) {
      if (property.type === 'SpreadElement') {
        await this.visit(property.argument, path.length > 0 ? path : [null], isLikely);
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
    const module = this.#module;
    const same = portableArgumentOf(module, call);
    if (same) return this.visit(same, path, isLikely);
    const { callee } = call;
    const method = callee.type === 'MemberExpression' ? (keyOf(callee) ?? '') : '';
    const global = globalPathOf(module, callee);
    const collects = COLLECTORS.test(global ?? '') || ADDERS.test(method);
    if (global !== undefined && !collects) return;
    const called = localFunction(module, callee);
    for (const result of called ? returnsOf(called) : []) await this.visit(result, path, isLikely);
    if (call.type === 'NewExpression' && global === undefined)
      this.#markImported(await functionsInFields(this.#context, module, call, path), path, isLikely);
    if (call.type === 'CallExpression' && global === undefined && !called) {
      const imported = await functionsInResult(this.#context, module, call, path);
      if (imported) this.#markImported(imported, path, isLikely);
      else if (callee.type === 'MemberExpression') await this.visit(callee.object, [null], false);
      if (!imported && isLikely && path.length === 0 && wrapsFunction({ module, node: call }))
        this.#cannotSee({ module, node: call });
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

  /** Whether a member is called, and its result written. */
  #isRun(property: Property, path: Path): boolean {
    if (property.kind === 'init') return keyOf(property) === 'toJSON' && path.length === 0;
    return !this.#keepsAccessors || path.length > 0;
  }

  async #visitName(name: Identifier, path: Path, isLikely: boolean): Promise<void> {
    const [context, module] = [this.#context, this.#module];
    const meaning = await meaningOf(context, module, name);
    if (!meaning || isCalled(meaning.use) || (await handlerOf(context, meaning))) return;
    // A namespace's member is part of the name.
    for (let node: Node = name; node !== meaning.use; node = node.parent) path = path.slice(1);
    const root = path.length === 0 && (await rootAt(context, { module, node: meaning.use }));
    if (root) return this.#mark(root, isLikely, { node: meaning.use, style: 'value' });
    const value = valueOf(meaning.variable);
    if (meaning.module === module && !(value && isClass(value)))
      return this.#visitVariable(meaning.variable, path, isLikely);
    if (!meaning.foreign) this.#markImported(await functionsInValue(context, module, meaning, path), path, isLikely);
  }

  /** Looks at all that a local variable is given, and at what is put into it later. */
  async #visitVariable(variable: Variable, path: Path, isLikely: boolean): Promise<void> {
    for (const reference of referencesOf(variable)) {
      const source = reference.isWrite() ? (reference.writeExpr as Node | null) : null;
      if (source) await this.visit(source, [...pathInPattern(identifierOf(reference), source), ...path], isLikely);
    }
    for (const { at, value } of additionsTo(this.#module, variable)) {
      const isOnTheWay = at.every((key, index) => key === null || (path[index] ?? key) === key);
      if (isOnTheWay && !(this.#isExact && at.length > path.length))
        await this.visit(value, path.slice(at.length), isLikely);
    }
  }

  #markImported({ found, unseen }: Imported, wanted: Path, isLikely: boolean): void {
    for (const { root: each, path, node, helper, place } of found) {
      const isRun = path.length > wanted.length && (place.part ? !this.#keepsAccessors : path.at(-1) === 'toJSON');
      const root = isRun || (this.#isExact && path.length > wanted.length) ? undefined : this.add(each, isLikely);
      if (root) this.markings.push({ root, node, style: 'value', helper, data: { key: this.#keyOf(root), ...place } });
    }
    for (const code of isLikely ? unseen : []) this.#cannotSee(code);
  }

  #cannotSee(code: Code): void {
    // It has a text of its own.
    if (portableArgumentOf(code.module, code.node.parent) === code.node) return;
    const what = `${isCallable(code.node) ? 'the function' : 'the result of the call'} at ${whereIs(code)}`;
    this.notes.push(noteAt(code.module, code.node, notes.unseenFunction(what, isCallable(code.node))));
  }

  #mark(found: Root, isLikely: boolean, { node, style, path, part }: Place): void {
    const root = this.add(found, isLikely);
    const key = root && this.#keyOf(root);
    if (root)
      this.markings.push({
        root,
        node,
        style,
        helper: 'mark',
        data: part ? [key, path, part] : path?.length ? [key, path] : [key],
      });
  }

  #keyOf({ module, node }: Root): string {
    return functionKeyOf(this.#context.project, module, node);
  }
}
