// Puts together what a site's functions need on the page.
import type { Part, Plan, Reference as PlannedReference } from '../../runtime/compiled/plan.ts';
import { writeExpression } from '../../runtime/serialize/serialize.ts';
import type { Context } from '../context.ts';
import { noteAt, type Note } from '../messages/diagnostics.ts';
import * as notes from '../messages/notes.ts';
import { isWritten, thisUsesOf, type Node } from '../parse/ast.ts';
import { entryOf } from '../parse/memo.ts';
import { carriedBy, sizeNotes, type Carried } from './review/carried.ts';
import type { Code } from './code.ts';
import { Decisions } from './choice/decisions.ts';
import { editsFor } from './text/edits.ts';
import { partsOf, type Tags } from './text/fragments.ts';
import type { HandlerName } from './choice/handlers.ts';
import { Names } from './text/naming.ts';
import { makesFunction } from './flow/order.ts';
import { preludeOf } from './text/prelude.ts';
import { loadedDigest } from './choice/references.ts';
import { review } from './review/notices.ts';
import { serverAdditionNotes } from './review/server-additions.ts';
import { Selection, type Root, type Settings } from './choice/selection.ts';
import { actionIn } from './names/server-only.ts';
import { choose } from './choice/settle.ts';
import { stateOf, type State } from './review/staleness.ts';
import { textOf, type Text } from './text/code-text.ts';

export interface PlanRequest extends Omit<Settings, 'passed'> {
  site: Code;
  /** The site's functions. Those of one group are written together or not at all. */
  groups: Root[][];
  /** Those that are worth messages, where not all are: the others are merely passed to some call on the way. */
  likely?: Root[];
  /** The arguments that are written as data, each with its index. */
  data?: [number, Node][];
  /** Whether the site promises that no other module changes what it reads. */
  isPromised?: boolean;
}

/** The text of a site's functions, and of all that goes with them. */
export interface SitePlan {
  functions: Map<Root, [text: string, group: number]>;
  prelude: Part[];
  isStrict: boolean;
  /** `source` is the expression that reads the value at the site. */
  values: { target: string; path: string[]; source: string; name: string; when: number[] }[];
  references: PlannedReference[];
  handlers: Map<string, HandlerName>;
  carried: Carried;
  notes: Note[];
  state?: State;
}

const NO_ACTION = '()=>{throw new Error("A server action does not run on the page")}';

const emptyPlan = (): SitePlan => ({
  functions: new Map(),
  prelude: [],
  isStrict: false,
  values: [],
  references: [],
  handlers: new Map(),
  carried: { names: [], bytes: {} },
  notes: [],
});

/** For text that is no script: it has nowhere to declare anything, not even a helper that lowering would need. */
export async function planText({ options }: Context, roots: Root[]): Promise<SitePlan> {
  const plan = emptyPlan();
  for (const root of roots.filter(({ forward }) => !forward)) {
    const text = await textOf(root, new Map(), { ...options, target: undefined });
    plan.functions.set(root, [text.text, 0]);
    plan.notes.push(...problemsOf(root, text));
  }
  return plan;
}

export async function planFunctions(context: Context, request: PlanRequest): Promise<SitePlan> {
  const { site, recipient, data = [] } = request;
  const plan = emptyPlan();
  const groups = request.groups.map((group, index) =>
    group.filter((root) => {
      const action = root.forward ? undefined : actionIn(root.module, root.node);
      if (!action) return true;
      plan.functions.set(root, [NO_ACTION, index]);
      plan.notes.push(noteAt(root.module, root.node, notes.cannotCarry(nameOf(root), action, recipient)));
      return false;
    }),
  );
  const roots = groups.flat();
  const passed = roots.filter(({ forward }) => !forward);
  const settings: Settings = { passed: new Set(passed.map(({ node }) => node)), ...request };
  const decisions = new Decisions(context, site, passed);
  const select = (some: Root[]): Promise<Selection> => new Selection(decisions, settings).add(some);

  const { selection, inputs, references } = await choose(decisions, settings, roots, data);

  // A function that is carried anyway, for its own sake or another's, is written once.
  const declared = new Map(
    [...selection.declarations].map(([declaration, needs]) => [declaration.fn as Node, { declaration, needs }]),
  );
  const all = [...groups, ...references.map((reference) => [reference])];
  const selections = [];
  for (const group of all) {
    const own = group
      .flatMap(({ node }) => declared.get(node) ?? [])
      .map(({ declaration, needs }) => [declaration, needs] as const);
    const needsAll = all.length === 1 || selection.declarations.size + selection.runTimeValues.size === 0;
    selections.push(needsAll ? selection : await new Selection(decisions, settings).add(group, own));
  }
  const tags = tagsOf(selections);

  const names = new Names(selection);
  const texts = new Map<Node, Text>();
  for (const shipped of selection.shipped.values()) {
    texts.set(
      shipped.node,
      await textOf(shipped, editsFor(shipped, selection, names, decisions.folded), context.options),
    );
  }
  const { statements, packageBytes } = await preludeOf({ decisions, selection, names, texts, tags });
  const { parts, bytes } = partsOf(statements, tags);

  groups.forEach((group, index) => {
    for (const root of group.filter(({ node }) => !selection.unserved.has(node))) {
      const own = declared.get(root.node)?.declaration;
      const { text } = texts.get(root.node)!;
      plan.functions.set(root, [
        own && !own.isReassigned ? `(${names.of(own)})` : root.forward ? `(${text})` : text,
        index,
      ]);
    }
  });
  references.forEach(({ node, path, declaration, keys }, index) => {
    const value = decisions.slotOf(declaration, keys)?.value;
    const { heap } = decisions.loaded!;
    const digest =
      typeof value === 'number' && heap.objects[value].kind !== 'function' ? loadedDigest(heap, value) : undefined;
    const start = [path, texts.get(node)!.text, groups.length + index] as const;
    plan.references.push(digest === undefined ? [...start] : [...start, digest]);
  });
  for (const [key, { source, name, declaration, keys, path }] of selection.runTimeValues) {
    const members = keys.map((each) => `[${writeExpression(each)}]`).join('');
    plan.values.push({
      target: names.of(declaration ?? source) + members,
      path,
      source: source + members,
      name,
      when: tags(key),
    });
  }

  const carried = carriedBy(decisions, selection, names, bytes, packageBytes);
  const reviewOf = async (some: Root[]): Promise<{ found: Note[]; state: State }> => {
    const reviewed = some.length === roots.length ? selection : await select(some);
    const problems = [...reviewed.shipped.values()].flatMap((each) => problemsOf(each, texts.get(each.node)!));
    const state = await stateOf(decisions, settings, reviewed, inputs, request.isPromised === true);
    const additions = await serverAdditionNotes(context, reviewed);
    return { found: [...reviewed.notes, ...review(decisions, settings, reviewed), ...additions, ...problems], state };
  };
  const likely = request.likely?.filter((root) => roots.includes(root)) ?? roots;
  const { found, state } = await reviewOf(likely.filter(({ mayBeUnused }) => !mayBeUnused));
  plan.notes.push(...found, ...sizeNotes(site, carried));
  if (likely.some(({ mayBeUnused }) => mayBeUnused)) {
    const lesser = await reviewOf(likely.filter(({ mayBeUnused }) => mayBeUnused));
    const asNotice = (note: Note): Note => ({ ...note, level: 'notice' });
    plan.notes.push(...lesser.found.map(asNotice));
    state.changes.push(...lesser.state.changes.map((change) => ({ ...change, note: asNotice(change.note) })));
    for (const node of lesser.state.shipped) state.shipped.add(node);
  }
  return Object.assign(plan, {
    prelude: parts,
    isStrict: needsStrictMode(selection),
    handlers: names.handlers,
    carried,
    state,
  });
}

/** The plan as the realm takes it; nothing where a part of it is only known at run time. */
export function staticPlan(plan: SitePlan, keyOf: (root: Root) => string): Plan | undefined {
  return plan.handlers.size > 0 || plan.values.length > 0 ? undefined : fixedPart(plan, keyOf);
}

/** All of a plan that is known at build time. */
export function fixedPart({ functions, prelude, isStrict, references }: SitePlan, keyOf: (root: Root) => string): Plan {
  // With no prototype it is a hash table from the start, as suits keys that occur once.
  const byKey: Plan['functions'] & object = Object.create(null);
  for (const [root, entry] of functions) byKey[keyOf(root)] = entry;
  return {
    functions: byKey,
    prelude: prelude.length > 0 ? prelude : undefined,
    strict: isStrict && prelude.length > 0 ? 1 : undefined,
    references: references.length > 0 ? references : undefined,
  };
}

/** A list of marks stands for any of them. */
function tagsOf(selections: Selection[]): Tags {
  const known = new Map<unknown, number[]>();
  return (mark) =>
    entryOf(known, mark, () => {
      const marks = Array.isArray(mark) ? mark : [mark];
      return selections.flatMap((selection, index) => (marks.some((each) => selection.marks.has(each)) ? index : []));
    });
}

/** Modules are strict. That shows in what runs as they load, in writes that fail, and in a function's own `this`. */
function needsStrictMode({ steps, demands, shipped }: Selection): boolean {
  // Such a write works in a classic script only.
  if ([...shipped.values()].some(({ uses }) => uses.globals.some(isWritten))) return false;
  const matters = (step: Code): boolean =>
    !makesFunction(step) || (step.node.type === 'FunctionDeclaration' && thisUsesOf(step.node).length > 0);
  return [...steps.values()].some(matters) || [...demands.keys()].some(({ isLocked }) => isLocked);
}

function problemsOf({ module, node }: Code, { problems }: Text): Note[] {
  return problems.map((problem) => noteAt(module, node, notes.notLowered(problem)));
}

function nameOf({ module, node }: Code): string {
  const id =
    ('id' in node && node.id) || ('id' in node.parent && node.parent.id) || ('key' in node.parent && node.parent.key);
  return id ? module.textOf(id) || 'default' : 'function';
}
