// Decides between value and code for all of a site's declarations, until the two kinds agree with each other.
import { contains, type Node } from '../../parse/ast.ts';
import { entryOf } from '../../parse/memo.ts';
import { foreignLoadChanges, type LoadChange } from '../flow/changes.ts';
import { isDiscarded, type Code } from '../code.ts';
import type { Decisions } from './decisions.ts';
import { declarationFor, type Declaration } from '../names/declarations.ts';
import { effectsOf } from '../flow/effects.ts';
import { load, spelledValue } from './load.ts';
import { meaningOf } from '../names/meaning.ts';
import { inLoadOrder, makesFunction } from '../flow/order.ts';
import { keysOf, overlaps } from '../flow/reads.ts';
import { isShared, possibleReferences, type Reference } from './references.ts';
import { Selection, type Root, type Settings } from './selection.ts';
import { traceVariable } from '../flow/trace.ts';

export interface Choice {
  /** What ships. */
  selection: Selection;
  /** All that its values are derived from. */
  inputs: Selection;
  /** The parts of `data` that are objects of the selection. */
  references: Reference[];
}

/** What the page gets for a site's functions. `data` are the arguments that are written as data, each with its index. */
export async function choose(
  decisions: Decisions,
  settings: Settings,
  roots: Root[],
  data: [number, Node][],
): Promise<Choice> {
  const surveyed = await new Selection(decisions, settings).add(roots);
  if (surveyed.isSelfContained) return { selection: surveyed, inputs: surveyed, references: [] };
  const possible = await possibleReferences(decisions.context, decisions.site.module, data, surveyed);
  const inputs = await loadValues(decisions, settings, await surveyed.add(possible));
  let selection = await settle(decisions, settings, roots);
  const references: Reference[] = [];
  for (const reference of possible) if (await isShared(decisions, reference, selection)) references.push(reference);
  if (references.length > 0) selection = await settle(decisions, settings, [...roots, ...references]);
  return { selection, inputs, references };
}

/** Evaluates what `surveyed` may need as values. Returns all that those are derived from. */
async function loadValues(decisions: Decisions, settings: Settings, surveyed: Selection): Promise<Selection> {
  const { context, openFiles, folded } = decisions;
  const wanted = [...surveyed.declarations].filter(
    ([each]) => !each.fn && !each.isBundled && spelledValue(each) === undefined,
  );
  let inputs: Selection;
  do inputs = await new Selection(decisions, settings).add([], wanted);
  while (await borrowSetUps(decisions, inputs));

  const declarations = [...inputs.declarations.keys()].filter(({ isBundled }) => !isBundled);
  const steps = await inLoadOrder(context, [...inputs.steps.values()]);
  decisions.loaded = await load(context, { declarations, steps, openFiles, folded });
  return inputs;
}

/**
 * Where a declaration draws on another module's state as it loads, as `const id = nextId()` does, its value depends on
 * each such call of its module. Those then count as set-up of that state. Returns whether any are new.
 */
async function borrowSetUps(
  { context, borrowedSetUps }: Decisions,
  { steps, declarations }: Selection,
): Promise<boolean> {
  const isDrawn = ({ at, entry }: LoadChange): boolean => at.node !== entry.node && !isDiscarded(entry.node);
  let hasGrown = false;
  for (const step of steps.values()) {
    for (const change of makesFunction(step) ? [] : (await effectsOf(context, step.module, step.node)).changes) {
      const state = declarationFor(context, change);
      if (state.module === step.module || !declarations.has(state)) continue;
      const borrowed = entryOf(borrowedSetUps, state, () => new Set<LoadChange>());
      const { size } = borrowed;
      for (const each of await foreignLoadChanges(context, state))
        if (each.step.module === step.module && isDrawn(each)) borrowed.add(each);
      hasGrown ||= borrowed.size > size;
    }
  }
  return hasGrown;
}

/** The selection for these roots, once no more values have to become code. */
async function settle(decisions: Decisions, settings: Settings, roots: Root[]): Promise<Selection> {
  for (;;) {
    decisions.forgetClearances();
    const selection = await new Selection(decisions, settings).add(roots);
    const holders = [...selection.demands.values()].map(({ holder }) => holder);
    if (holders.length > 0) await demote(decisions, selection);
    if (!holders.some((holder) => decisions.asCode.has(holder))) return selection;
  }
}

async function demote(decisions: Decisions, selection: Selection): Promise<void> {
  const { context, asCode } = decisions;
  const isCode = (declaration: Declaration): boolean =>
    asCode.has(declaration) && selection.declarations.has(declaration);
  const running = [...selection.steps.values()].filter((step) => !makesFunction(step));

  // An object that code makes on the page must not be written a second time.
  for (const [{ owners }, { declaration, holder }] of selection.demands) {
    if ([...owners].some((owner) => owner !== declaration && isCode(owner))) asCode.add(holder);
  }
  for (const [declaration, { reads }] of running.length > 0 ? selection.declarations : []) {
    if (asCode.has(declaration) || typeof decisions.slotOf(declaration)?.value !== 'number') continue;
    for (const read of reads) {
      const { variables } = await traceVariable(context, declaration, keysOf(read), true);
      if (variables.some((each) => each.isClosure && isCode(declarationFor(context, each)))) asCode.add(declaration);
    }
  }

  // A value is written as it ends up, which is wrong for code that saw it earlier, or that changes it once more.
  const pieces = [...selection.shipped.keys()];
  for (const step of running) {
    const own = pieces.filter(
      (piece) => contains(step.node, piece) && selection.shipped.get(piece)!.module === step.module,
    );
    const isShipped = (entry: Node): boolean => own.some((piece) => contains(piece, entry));
    const { changes, readings } = await effectsOf(context, step.module, step.node);
    for (const change of changes) {
      const changed = declarationFor(context, change);
      if (!selection.declarations.has(changed) || !isShipped(change.entry.node)) continue;
      asCode.add(changed);
      for (const { declaration, holder, keys } of selection.demands.values()) {
        if (declaration === changed && overlaps(change.path, keys)) asCode.add(holder);
      }
    }
    for (const { module, node, entry } of readings) {
      const meaning =
        node.type === 'Identifier' && isShipped(entry) ? await meaningOf(context, module, node) : undefined;
      const read = meaning && declarationFor(context, meaning);
      if (!read || asCode.has(read)) continue;
      const isLater = (setUp: Code): boolean =>
        setUp.module === step.module ? setUp.node.start >= step.node.start : setUp.module !== read.module;
      for (const each of selection.declarations.get(read)?.reads ?? []) {
        if ((await decisions.setUpsOf(read, each)).some((setUp) => isLater(setUp.step))) asCode.add(read);
      }
    }
  }
}
