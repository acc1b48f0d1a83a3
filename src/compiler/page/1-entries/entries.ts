// Phase 1: which functions may end up in a site's value, and where each is marked. Finding too many is harmless: a
// function's text is only used if that very function is written.
import { isNameOrMember, type Code } from '../../analysis/code.ts';
import { bundlerSyntaxIn, freeVariablesOf } from '../../analysis/free-variables.ts';
import { withOrigins } from '../../analysis/origins/of-source.ts';
import type { Origin, Waypoint } from '../../analysis/origins/origin.ts';
import type { Path } from '../../analysis/paths.ts';
import { clientHalfOf, isServerCall, serverFunctionIn } from '../../analysis/server-functions.ts';
import { perCompile, type Context } from '../../context.ts';
import { noteAt, type Note } from '../../messages/diagnostics.ts';
import * as notes from '../../messages/notes.ts';
import { isCallable, isCalled, isWritten, memberChain, returnsOf, type Callable, type Node } from '../../parse/ast.ts';
import { entryOf } from '../../parse/memo.ts';
import type { Module } from '../../parse/module.ts';
import { findSites } from '../../sites/find.ts';
import { portableArgumentOf } from '../../sites/portable.ts';
import { mayBeFunction, slotsIn, type Slot } from './contents.ts';
import { placeOf, type MarkPlace, type Marking } from './marking.ts';
import { crossingAt, placeIn, type Crossing } from './places.ts';
import { isReplacedElsewhere } from './replaced.ts';
import { keyOfRoot, rootAt, wrapsFunction, type Root } from './roots.ts';

const rootOfName = perCompile((context, module: Module, node: Node) => rootAt(context, { module, node }));
const crossingOf = perCompile<[Waypoint, Node], Promise<Crossing>>((context, waypoint) =>
  withOrigins(context, (origins) => crossingAt(origins, waypoint)),
);

export class Entries {
  readonly roots = new Map<Node, Root>();
  /** Those that are not merely passed to some call on the way. */
  readonly likely = new Set<Root>();
  readonly markings: (Marking & { root: Root })[] = [];
  readonly notes: Note[] = [];
  readonly #context: Context;
  readonly #module: Module;
  readonly #keepsAccessors: boolean;

  constructor(context: Context, module: Module, keepsAccessors = false) {
    this.#context = context;
    this.#module = module;
    this.#keepsAccessors = keepsAccessors;
  }

  /** Looks for the functions that the part of `node`'s value at `path` may itself be. */
  visitFunction(node: Node | undefined, path: Path = []): Promise<void> {
    return this.#search(node, path, true);
  }

  /** Looks at all of `node`'s value. */
  visit(node: Node | undefined): Promise<void> {
    return this.#search(node, [], false);
  }

  /** Takes a function that needs no mark, since the site knows which of its arguments it is. */
  add(found: Root, isLikely = true): Root | undefined {
    const tie = found.forward || serverFunctionIn(found) ? undefined : bundlerSyntaxIn(found.module, found.node);
    if (tie && isLikely) this.notes.push(noteAt(found.module, tie.node, notes.notPlainFunction(tie.what)));
    if (tie) return undefined;
    const root = entryOf(this.roots, found.node, () => found);
    if (isLikely) this.likely.add(root);
    return root;
  }

  async #search(argument: Node | undefined, path: Path, isExact: boolean): Promise<void> {
    if (!argument) return;
    const isSpread = argument.type === 'SpreadElement';
    const code = { module: this.#module, node: isSpread ? argument.argument : argument };
    const slots = await withOrigins(this.#context, (origins) => {
      const values = origins.at(origins.of(code), isSpread ? [null, ...path] : path);
      return slotsIn(origins, values, { isExact, keepsAccessors: this.#keepsAccessors });
    });
    for (const slot of slots) for (const value of slot.values.filter(mayBeFunction)) await this.#take(value, slot);
  }

  async #take(value: Origin, { passedTo }: Slot): Promise<void> {
    const isLikely = !passedTo;
    const { root, name } = await this.#rootOf(value);
    if (!root) {
      const isOwnCall = findSites(value.module, this.#context.options.replace).has(value.node);
      if (isLikely && !isOwnCall && value.via[0]?.path.length === 0 && wrapsFunction(value)) this.#cannotSee(value);
      return;
    }
    if (name?.module === this.#module) return this.#mark(root, isLikely, { node: name.node, style: 'value' });
    const place = value.module === this.#module && !root.forward ? placeOf(value.node as Callable) : undefined;
    const isField = value.node.parent.type === 'PropertyDefinition';
    if (place) return this.#mark(isField ? { ...root, mayBeUnused: true } : root, isLikely, place);
    const waypoint = value.via.find(
      ({ module, node, isClosure }) => module === this.#module && !isClosure && !isWritten(node),
    );
    if (waypoint) return this.#markByPlace(value, root, waypoint, isLikely);
    // It is in a table that another module has given to a function which cannot be seen.
    const needsMore =
      !root.forward && freeVariablesOf(root.module, root.node).names.some((each) => root.module.variableAt(each));
    const isResult = passedTo?.via[0]?.path.length === 0 && passedTo.node.type === 'CallExpression';
    if (isLikely || (needsMore && value.holder && isResult)) this.#cannotSee(root);
  }

  /** The root for a value, and the last name on its way that is sure to be it. */
  async #rootOf(value: Origin): Promise<{ root?: Root; name?: Code }> {
    const names = value.via.flatMap(({ module, node, path, isClosure }): Code | [] => {
      // A package is not looked into, so the name is that of its member.
      const chain = value.kind === 'package' && path.length > 0 ? memberChain(node) : { path: [], end: node };
      return `${chain.path}` === `${path}` && !isClosure && isNameOrMember(chain.end)
        ? { module, node: chain.end }
        : [];
    });
    for (const name of names.toReversed()) {
      const root =
        isWritten(name.node) || isCalled(name.node)
          ? undefined
          : await rootOfName(this.#context, name.module, name.node);
      if (root) return { root, name };
    }
    if (isServerCall(value) || clientHalfOf(value))
      return { root: await rootOfName(this.#context, value.module, value.node) };
    return value.kind === 'function' ? { root: { module: value.module, node: value.node } } : {};
  }

  async #markByPlace(value: Origin, found: Root, waypoint: Waypoint, isLikely: boolean): Promise<void> {
    const crossing = await crossingOf(this.#context, waypoint, waypoint.node);
    const isSame = (other: Origin): boolean =>
      other.node === value.node &&
      (!found.forward || other.frame === value.frame || other.frame?.call === value.frame?.call);
    const fits = ({ path, passedTo }: Slot): boolean =>
      !passedTo &&
      path.length === waypoint.path.length &&
      path.every((key, index) => key === null || (waypoint.path[index] ?? key) === key);
    let isPlaced = false;
    for (const slot of crossing.slots.filter(fits)) {
      for (const held of slot.values.filter(isSame)) {
        const placed = placeIn(crossing, slot, held, isSame);
        if (!placed || (await this.#isReplaced(held))) continue;
        const root = this.add({ ...found, mayBeUnused: mayBeUnused(crossing, held) }, isLikely);
        const { node, helper, place } = placed;
        if (root)
          this.markings.push({ root, node, style: 'value', helper, data: { key: this.#keyOf(root), ...place } });
        isPlaced = true;
      }
    }
    if (!isPlaced && isLikely) this.#cannotSee(found.forward ? value : found);
  }

  async #isReplaced({ via }: Origin): Promise<boolean> {
    for (const { declared, path, isClosure } of via) {
      if (declared && path.length > 0 && !isClosure && (await isReplacedElsewhere(this.#context, declared, path)))
        return true;
    }
    return false;
  }

  #cannotSee({ module, node }: Code): void {
    // It has a text of its own.
    if (portableArgumentOf(module, node.parent) === node) return;
    const what = `${isCallable(node) ? 'the function' : 'the result of the call'} at ${module.place(node)}`;
    this.notes.push(noteAt(module, node, notes.unseenFunction(what, isCallable(node))));
  }

  #mark(found: Root, isLikely: boolean, { node, style, path, part }: MarkPlace): void {
    const root = this.add(found, isLikely);
    if (!root) return;
    const key = this.#keyOf(root);
    this.markings.push({
      root,
      node,
      style,
      helper: 'mark',
      data: part ? [key, path, part] : path?.length ? [key, path] : [key],
    });
  }

  #keyOf(root: Root): string {
    return keyOfRoot(this.#context.project, root);
  }
}

/** A function may never run on the page if it is deep in what a builder returns, a field, or in a computed list. */
function mayBeUnused({ node, builder }: Crossing, value: Origin): boolean {
  if (!builder) {
    let { holder } = value;
    while (holder && !(holder.isList && holder.node.type === 'CallExpression')) holder = holder.holder;
    return node.type !== 'Identifier' && node.type !== 'MemberExpression' ? true : holder !== undefined;
  }
  const [result, ...others] = returnsOf(builder.node);
  return others.length > 0 || value.node.parent.parent !== result;
}
