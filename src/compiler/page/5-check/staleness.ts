// The page has its own instance of what it carries. This finds where that instance will part from another.
import { type Code } from '../../analysis/code.ts';
import { CALLED, overlaps, readsAt, type Path, type Read } from '../../analysis/paths.ts';
import type { Note } from '../../messages/diagnostics.ts';
import * as notes from '../../messages/notes.ts';
import { closest, contains, type Node } from '../../parse/ast.ts';
import { entryOf } from '../../parse/memo.ts';
import type { Variable } from '../../parse/module.ts';
import type { Declaration } from '../2-flatten/declarations.ts';
import { effectsIn, targetOf, type Target } from '../3-slice/effects.ts';
import { isLocalSetUp, laterChanges } from '../3-slice/later-changes.ts';
import { Closure, declaredBy } from '../3-slice/reach.ts';
import type { Need } from '../3-slice/selection.ts';
import { isVariable, type SetUp } from '../3-slice/set-up.ts';
import type { Slice } from '../3-slice/slice.ts';
import { markupChange } from './markup-changes.ts';

/** A message that does not hold if a site of the module ships any of these nodes, for then the change is page code's. */
export interface ServerChange {
  note: Note;
  unlessShipped: Node[];
}

/** What a site's text has of the program's state, for comparing it with the other sites of its module. */
export interface SiteState {
  slice: Slice;
  shipped: Set<Node>;
  changes: ServerChange[];
}

const isWithin = (shipped: Set<Node>, node: Node): boolean =>
  shipped.has(node) || closest(node, (each) => shipped.has(each)) !== undefined;

/** A part of the page's state that a change bears on: its name, and a use of it. */
type Hit = { name: string; use: Code };

/** Tells which changes bear on what the page has. */
class Watcher {
  readonly #slice: Slice;
  #inputs: Map<Declaration, Need> | undefined;

  constructor(slice: Slice) {
    this.#slice = slice;
  }

  /** With `atLoad`, also what its values were derived from, which matters only until the modules have loaded. */
  hitBy(target: Target, path: Path, atLoad: boolean): Hit | undefined {
    const { decisions, selection } = this.#slice;
    if (typeof target === 'string') {
      const use = selection.shared.get(target);
      return (
        use && {
          name: target.startsWith('global:')
            ? `globalThis.${target.slice('global:'.length)}`
            : use.module.textOf(use.node),
          use,
        }
      );
    }
    if (!isVariable(target)) {
      const declaration = selection.statements.has(target)
        ? declaredBy(decisions.program, target).find((each) => selection.declarations.has(each))
        : undefined;
      return declaration && { name: declaration.name, use: selection.declarations.get(declaration)!.use };
    }
    const need = selection.declarations.get(target) ?? (atLoad ? this.#inputsOfValues().get(target) : undefined);
    if (need?.reads.some((read) => overlaps(path, read))) return { name: target.name, use: need.use };
    // A value may be, or hold, an object that the server knows by another name.
    const key = path.at(-1);
    const objects = path.length > 0 ? decisions.observation.objectsAt(target, path.slice(0, -1)) : [];
    for (const [{ marks }, { declaration }] of objects.length > 0 ? selection.demands : []) {
      const isRead = (index: number): boolean =>
        marks.has(`${index}!`) ||
        (typeof key === 'string'
          ? marks.has(`${index}:${JSON.stringify(key)}`)
          : [...marks].some((mark) => mark.startsWith(`${index}:`)));
      if (objects.some(isRead)) return { name: target.name, use: selection.declarations.get(declaration)!.use };
    }
    return undefined;
  }

  #inputsOfValues(): Map<Declaration, Need> {
    const { decisions, selection } = this.#slice;
    if (this.#inputs) return this.#inputs;
    const derived = new Map(
      Array.from(selection.demands.values(), ({ declaration }) => [
        declaration,
        selection.declarations.get(declaration)!.use,
      ]),
    );
    this.#inputs = new Map();
    const inputs = new Map<Declaration, Code>();
    const deriving = new Closure(decisions.program);
    for (const [declaration, use] of derived) {
      const statements = [
        declaration.statement ?? [],
        decisions.setUpsOf(declaration).map(({ statement }) => statement),
      ].flat();
      for (const statement of statements) {
        deriving.add(statement);
        for (const input of decisions.observation.reports.get(statement)?.reads ?? []) {
          inputs.set(input, use);
          if (!derived.has(input)) derived.set(input, use);
        }
      }
    }
    for (const [input, use] of inputs) {
      const reads = (deriving.declarations.get(input) ?? []).flatMap((each) => readsAt(each.module, each.use));
      this.#inputs.set(input, { reads, use });
    }
    return this.#inputs;
  }
}

export function stateOf(slice: Slice, isPromised: boolean): SiteState {
  const { decisions, selection, settings } = slice;
  const { program, site } = decisions;
  const { sources } = program;
  const state: SiteState = { slice, shipped: new Set(selection.shipped.keys()), changes: [] };
  if (selection.declarations.size + selection.shared.size === 0) return state;
  const watcher = new Watcher(slice);
  const say = ({ use }: Hit, message: notes.Message, unlessShipped: Node[] = []): void =>
    void state.changes.push({ note: sources.noteAt(use, message), unlessShipped });
  const isExcused = (target: Target, { file }: Code['module']): boolean =>
    isPromised && file !== site.module.file && (typeof target === 'string' || file !== target.module.file);

  const lacking: SetUp[] = [...[...decisions.leftBehind.values()].flat(), ...selection.lacks];
  for (const { statement, target, path, isSeen } of lacking.toSorted((a, b) => Number(b.isSeen) - Number(a.isSeen))) {
    const hit = isExcused(target, statement.module) ? undefined : watcher.hitBy(target, path, true);
    if (!hit) continue;
    // The page may have a global, or a package, from elsewhere.
    const isSure = typeof target !== 'string' && (isSeen || program.isLocal(statement));
    say(
      hit,
      isSure
        ? notes.changedAtLoad(hit.name, sources.placeOf(statement), settings.recipient)
        : notes.setUpLeftBehind(hit.name, sources.placeOf(statement)),
    );
  }

  const later = laterChanges(decisions, (node) => isWithin(state.shipped, node)).filter(
    (each) => !isLocalSetUp(decisions, each),
  );
  for (const { target, path, change, entry } of later) {
    const hit =
      isExcused(target, entry.module) || (typeof target === 'string' && target.startsWith('global:'))
        ? undefined
        : watcher.hitBy(target, path, false);
    if (!hit) continue;
    // Page code that the server calls as well counts where the call is made for the change.
    const cause = change.forEffect ?? change.at.node;
    // A class that counts its instances works as well on a page that has made none.
    const isOwnAffair =
      isVariable(target) && target.fn && change.at.module === target.module && contains(target.fn, change.at.node);
    const message = notes.changedOnTheServer(hit.name, sources.placeOf(entry), settings.recipient);
    const isMild = isOwnAffair || typeof target === 'string' || change.kind !== 'write';
    say(hit, isMild ? { ...message, level: 'notice' } : message, [entry.node, cause]);
  }

  for (const [declaration, { use }] of selection.declarations) {
    const offset = declaration.literal && !site.module.blocks ? undefined : markupChange(declaration);
    const { label, locate } = declaration.module;
    if (offset !== undefined)
      say(
        { name: declaration.name, use },
        notes.changedOnTheServer(declaration.name, `${label}:${locate(offset).line}`, settings.recipient),
      );
  }
  return state;
}

/** The messages that depend on all of a module's sites. */
export function compareStates(states: SiteState[]): Note[] {
  const shipped = new Set(states.flatMap((state) => [...state.shipped]));
  const found = states.flatMap(({ changes }) => {
    const byPlace = new Map<string, Note>();
    for (const { note, unlessShipped } of changes) {
      if (!unlessShipped.some((node) => isWithin(shipped, node)))
        entryOf(byPlace, `${note.source.label}:${note.offset}`, () => note);
    }
    return [...byPlace.values()];
  });
  return [...found, ...separateStateNotes(states)];
}

/** Where page code changes what two sites carry, each has its own. */
function separateStateNotes(states: SiteState[]): Note[] {
  const carriers = new Map<Variable, { state: SiteState; reads: Read[] }[]>();
  for (const state of states.length > 1 ? states : []) {
    for (const [{ variable, isLocal, literal, imported, fn, isReassigned }, { reads }] of state.slice.selection
      .declarations) {
      const isFixed = literal || (fn && !isReassigned && reads.every(([key]) => key === CALLED));
      if (!isLocal && !imported && !isFixed) entryOf(carriers, variable, () => []).push({ state, reads });
    }
  }
  const writers = new Set(
    [...carriers.values()].flatMap((sharing) => (sharing.length > 1 ? sharing.map(({ state }) => state) : [])),
  );
  const found: Note[] = [];
  for (const writer of writers) {
    const { decisions, selection, settings } = writer.slice;
    const { program } = decisions;
    const passed = [...selection.shipped.values()].filter(({ node }) => settings.passed.has(node));
    for (const change of passed.flatMap((root) => effectsIn(program, root, true, true).changes)) {
      const { target, path } = (change.kind === 'write' && targetOf(program, change)) || {};
      if (!target || !isVariable(target)) continue;
      // What another module's class keeps to itself is most often room for working, and no state.
      if (
        target.module.file !== program.context.module.file &&
        closest(change.at.node, ({ type }) => type === 'ClassBody')
      )
        continue;
      const other = carriers
        .get(target.variable)
        ?.find(({ state, reads }) => state !== writer && reads.some((read) => overlaps(path!, read)));
      if (!other) continue;
      carriers.delete(target.variable);
      const [first, second] = [writer, other.state]
        .map(({ slice }) => slice.decisions.site)
        .sort((a, b) => a.node.start - b.node.start);
      found.push(program.sources.noteAt(second, notes.separateState(target.name, first.module.place(first.node))));
    }
  }
  return found;
}
