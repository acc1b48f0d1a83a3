// The page has its own instance of what it carries. This finds where that instance will part from another.
import { noteAt, type Note } from '../../messages/diagnostics.ts';
import * as notes from '../../messages/notes.ts';
import type { Context } from '../../context.ts';
import { closest, contains, isCalled, isFunction, type Node } from '../../parse/ast.ts';
import { entryOf } from '../../parse/memo.ts';
import { valueOf } from '../../analysis/known-values.ts';
import { readsOf } from '../../parse/module.ts';
import {
  changesByFunctions,
  foreignLoadChanges,
  isFixed,
  markupChange,
  ownLoadChanges,
  runsLater,
} from '../flow/changes.ts';
import { isDiscarded, placeOf, type Code } from '../code.ts';
import type { Decisions } from '../choice/decisions.ts';
import { declarationFor, type Declaration } from '../names/declarations.ts';
import { effectsOf, isCacheFill, type Change } from '../flow/effects.ts';
import { meaningOf } from '../names/meaning.ts';
import { setUpsElsewhere } from '../packages/set-ups.ts';
import { makesFunction } from '../flow/order.ts';
import { CALLED, isMark, keysOf, overlaps, PRESENCE, readsAt, type Read } from '../flow/reads.ts';
import type { Selection, Settings } from '../choice/selection.ts';
import { traceVariable } from '../flow/trace.ts';

/** A warning that does not hold if another site ships any of these nodes, for then the change is page code's. */
export interface ServerChange {
  note: Note;
  unlessShipped: Node[];
}

/** What a site's text has of the program's state, for comparing it with the other sites of its module. */
export interface State {
  site: Code;
  shipped: Set<Node>;
  declarations: Map<Declaration, { reads: Read[]; use: Code }>;
  changes: ServerChange[];
}

interface Watched {
  read: Read;
  use: Code;
  /** A declaration that a value was derived from matters only until the modules have loaded. */
  isInput: boolean;
}

const isWithin = (shipped: Set<Node>, node: Node): boolean =>
  shipped.has(node) || closest(node, (each) => shipped.has(each)) !== undefined;

/** Whether page code only notifies a variable where it is set, as in `if (onLog) onLog(text)`, and so works without. */
function isListener({ variable }: Declaration, watched: Watched[], shipped: Set<Node>): boolean {
  const calls = readsOf(variable).filter((use) => isCalled(use) && isWithin(shipped, use));
  const isTested = watched.some(({ read }) => read[0] === PRESENCE);
  return (
    watched.every(({ read }) => read[0] === PRESENCE || read[0] === CALLED) &&
    calls.length > 0 &&
    calls.every(
      ({ parent }) => isDiscarded(parent) && (isTested || (parent.type === 'CallExpression' && parent.optional)),
    )
  );
}

const isRegExp = ({ variable }: Declaration): boolean => valueOf(variable)?.type === 'Literal';

const isSuperCall = (node: Node): boolean => node.type === 'CallExpression' && node.callee.type === 'Super';

/** `inputs` is all that the selection's values were derived from. `isPromised`: no other module changes anything. */
export async function stateOf(
  decisions: Decisions,
  { recipient }: Settings,
  selection: Selection,
  inputs: Selection,
  isPromised: boolean,
): Promise<State> {
  const { context, site } = decisions;
  const shipped = new Set(selection.shipped.keys());
  const changes: ServerChange[] = [];
  for (const [declaration, all] of await watchedBy(decisions, selection, inputs)) {
    const watched = all.filter(({ read }) => !isFixed(declaration, read));
    if (watched.length === 0) continue;
    const warn = ({ use }: Watched, place: string, unlessShipped: Node[], isMild = false): void => {
      const message = notes.changedOnTheServer(declaration.name, place, recipient);
      changes.push({
        note: noteAt(use.module, use.node, isMild ? { ...message, level: 'notice' } : message),
        unlessShipped,
      });
    };
    // A cache is the same to its own function whether it is full or not, but not to other code.
    const isOnlyUser = ({ at }: Change): boolean => {
      const uses = [...selection.bindings.values()].filter(({ binding }) => binding === declaration);
      return uses.every(({ node }) => closest(node, isFunction) === closest(at.node, isFunction));
    };
    const consider = (change: Change, isAtLoad: boolean): void => {
      const hit = watched.find(({ read, isInput }) => (isAtLoad || !isInput) && overlaps(change.path, read));
      if (
        !hit ||
        (change.kind !== 'write' && !(change.kind === 'guess' && isAtLoad && isRegExp(declaration))) ||
        (isPromised && change.entry.module !== declaration.module && change.entry.module !== site.module)
      )
        return;
      // Page code that the server calls as well counts where the call is made for the change.
      const isMeant =
        change.at.node !== change.entry.node &&
        !isSuperCall(change.entry.node) &&
        (isDiscarded(change.entry.node) || (isAtLoad && !(isCacheFill(change) && isOnlyUser(change))));
      // A class that counts its instances works as well on a page that has made none.
      const isOwnAffair =
        declaration.fn && change.at.module === declaration.module && contains(declaration.fn, change.at.node);
      // What runs as a module loads has run for this page only if this text has it.
      if (isAtLoad && isWithin(shipped, change.entry.node)) return;
      const unlessShipped = [isAtLoad ? [] : change.entry.node, isMeant ? [] : change.at.node].flat();
      warn(hit, placeOf(change.entry), unlessShipped, isOwnAffair);
    };

    const setUps = new Set(await decisions.setUpsOf(declaration, []));
    for (const change of [
      ...(await ownLoadChanges(context, declaration)),
      ...(await foreignLoadChanges(context, declaration)),
    ]) {
      if (!setUps.has(change)) consider(change, true);
    }
    if (watched.every(({ isInput }) => isInput)) continue;
    const isServers = (fn: Parameters<typeof runsLater>[1]): boolean =>
      !isWithin(shipped, fn.node) && runsLater(context, fn);
    // That a module offers to set a listener is no sign that the server does.
    const isOffer = ({ entry, at }: Change): boolean =>
      entry.node === at.node && entry.module !== site.module && isListener(declaration, watched, shipped);
    for (const change of await changesByFunctions(context, declaration, isServers)) {
      if (!isOffer(change)) consider(change, false);
    }
    for (const { entry } of declaration.isBundled ? await setUpsElsewhere(context, declaration, selection) : []) {
      const { module, node } = watched[0].use;
      changes.push({
        note: noteAt(module, node, notes.setUpElsewhere(declaration.name, placeOf(entry))),
        unlessShipped: [],
      });
    }
    const offset = markupChange(declaration);
    if (offset !== undefined)
      warn(watched[0], `${declaration.module.label}:${declaration.module.locate(offset).line}`, []);
  }
  return { site, shipped, declarations: selection.declarations, changes };
}

async function watchedBy(
  decisions: Decisions,
  selection: Selection,
  inputs: Selection,
): Promise<Map<Declaration, Watched[]>> {
  const { context } = decisions;
  const watched = new Map<Declaration, Watched[]>();
  const watch = (declaration: Declaration, each: Watched): void =>
    void entryOf(watched, declaration, () => []).push(each);
  const derived = new Map<Declaration, Code>();
  for (const [declaration, { reads, use }] of selection.declarations) {
    for (const read of reads) watch(declaration, { read, use, isInput: false });
  }
  for (const [{ owners }, { declaration }] of selection.demands) {
    const { reads, use } = selection.declarations.get(declaration)!;
    if (derived.has(declaration)) continue;
    derived.set(declaration, use);
    // A value may be, or hold, an object that the server knows by another name.
    const isObject = owners.size > 0;
    for (const read of isObject ? reads : []) {
      const keys = keysOf(read);
      for (const held of (await traceVariable(context, declaration, keys, read.at(-1) !== PRESENCE)).variables) {
        const path = held.path.slice(0, held.path.includes(null) ? held.path.indexOf(null) : undefined) as string[];
        const other = declarationFor(context, held);
        const value = decisions.slotOf(other)?.value;
        // A variable that is given another value leaves the one that it had as it was.
        if (other !== declaration && typeof value === 'number' && !other.isReassigned) {
          watch(other, {
            read: isMark(read.at(-1)) && path.length === held.path.length ? [...path, read.at(-1)!] : path,
            use,
            isInput: false,
          });
        }
      }
    }
  }

  for (const [declaration, use] of derived) {
    const setUps = await decisions.setUpsOf(declaration, []);
    const steps = [declaration.step ?? [], ...setUps.map(({ step }) => step)]
      .flat()
      .filter((step) => inputs.steps.has(step.node) && !makesFunction(step));
    for (const step of steps) {
      for (const { module, node, entry } of (await effectsOf(context, step.module, step.node)).readings) {
        const meaning =
          node.type === 'Identifier' && isWithin(inputs.marks as Set<Node>, entry)
            ? await meaningOf(context, module, node)
            : undefined;
        const input = meaning && declarationFor(context, meaning);
        if (!input || input === declaration || !inputs.declarations.has(input)) continue;
        const reads = readsAt(module, meaning.use);
        for (const read of inputs.declarations.get(input)!.reads) {
          if (reads.some((each) => overlaps(keysOf(each), read))) watch(input, { read, use, isInput: true });
        }
        if (!derived.has(input)) derived.set(input, use);
      }
    }
  }
  return watched;
}

/** The messages that depend on all of a module's sites. */
export async function compareStates(context: Context, states: State[]): Promise<Note[]> {
  const shipped = new Set(states.flatMap((state) => [...state.shipped]));
  const found: Note[] = [];
  for (const { changes } of states) {
    const held = changes.filter(({ unlessShipped }) => !unlessShipped.some((node) => isWithin(shipped, node)));
    found.push(
      ...held
        .map(({ note }) => note)
        .filter(
          (note, index, all) =>
            all.findIndex(({ source, offset }) => source === note.source && offset === note.offset) === index,
        ),
    );
  }

  const carriers = new Map<Declaration, State[]>();
  for (const state of states) {
    for (const [declaration, { reads }] of state.declarations) {
      if (!declaration.isLocal && reads.some((read) => !isFixed(declaration, read)))
        entryOf(carriers, declaration, () => []).push(state);
    }
  }
  for (const [declaration, sharing] of carriers) {
    if (sharing.length < 2) continue;
    // What another module's class keeps to itself is most often room for working, and no state.
    const isPage = ({ node }: Code): boolean =>
      isWithin(shipped, node) &&
      (declaration.module === context.module || !closest(node, ({ type }) => type === 'ClassBody'));
    for (const { path, at } of await changesByFunctions(context, declaration, isPage)) {
      const readers = sharing.filter((state) =>
        state.declarations.get(declaration)!.reads.some((read) => overlaps(path, read)),
      );
      const writer = sharing.find((state) => isWithin(state.shipped, at.node));
      const other = readers.find((state) => state !== writer);
      if (!writer || !other) continue;
      const [first, second] = [writer, other].sort((a, b) => a.site.node.start - b.site.node.start);
      found.push(
        noteAt(second.site.module, second.site.node, notes.separateState(declaration.name, placeOf(first.site))),
      );
      break;
    }
  }
  return found;
}
