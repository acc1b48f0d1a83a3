// Takes a site's functions through the phases: flatten and slice, render, and check.
import type { Plan } from '../../runtime/compiled/plan.ts';
import type { Code } from '../analysis/code.ts';
import { saysUseServer, serverFunctionIn } from '../analysis/server-functions.ts';
import type { Context } from '../context.ts';
import { noteAt, type Note } from '../messages/diagnostics.ts';
import * as notes from '../messages/notes.ts';
import * as reasons from '../messages/reasons.ts';
import * as refusals from '../messages/refusals.ts';
import { serverExportsOf } from '../modules/server-only.ts';
import { declarationOf } from '../parse/module.ts';
import type { Root } from './1-entries/roots.ts';
import { markInSource } from './2-flatten/source-map.ts';
import { slice, type SliceRequest } from './3-slice/slice.ts';
import { textOf } from './4-render/code-text.ts';
import { render, type PageText } from './4-render/render.ts';
import { check } from './5-check/check.ts';
import type { SiteState } from './5-check/staleness.ts';

export interface PlanRequest extends Omit<SliceRequest, 'roots' | 'data'> {
  /** The site's functions. Those of one group are written together or not at all. */
  groups: Root[][];
  /** Those that are worth messages, where not all are: the others are merely passed to some call on the way. */
  likely?: Root[];
  data?: SliceRequest['data'];
  /** Whether the site promises that no other module changes what it reads. */
  isPromised?: boolean;
}

export interface SitePlan extends PageText {
  notes: Note[];
  state?: SiteState;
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

/** The roots that may be written. Each server function is added to `plan` instead, as one that throws. */
function withoutActions(
  context: Context,
  roots: Root[],
  group: number,
  plan: SitePlan,
  recipient: notes.Recipient,
): Root[] {
  return roots.filter((root) => {
    const { module, node, forward } = root;
    if (forward) return true;
    const isOfRoute = serverExportsOf(context, module.file)
      .map(declarationOf)
      .some((each) => each === node || each === node.parent);
    const action = isOfRoute && markInSource(root) !== 'page' ? node : serverFunctionIn(root);
    if (!action) return true;
    plan.functions.set(root, [NO_ACTION, group]);
    plan.notes.push(
      noteAt(
        module,
        node,
        notes.cannotCarry(
          nameOf(root),
          refusals.serverFunction(module.place(action), saysUseServer(module, action)),
          recipient,
        ),
      ),
    );
    return false;
  });
}

/** For text that is no script: it has nowhere to declare anything, not even a helper that lowering would need. */
export function planText(context: Context, roots: Root[]): SitePlan {
  const { options } = context;
  const plan = emptyPlan();
  for (const root of withoutActions(context, roots, 0, plan, 'value').filter(({ forward }) => !forward)) {
    const { text, problems } = textOf(root, new Map(), { minify: options.minify, target: undefined });
    plan.functions.set(root, [text, 0]);
    plan.notes.push(...problems.map((problem) => noteAt(root.module, root.node, notes.notLowered(problem))));
  }
  return plan;
}

export async function planFunctions(context: Context, request: PlanRequest): Promise<SitePlan> {
  const { site, recipient, carry, foldedText, data = [] } = request;
  const actions = emptyPlan();
  const groups = request.groups.map((group, index) => withoutActions(context, group, index, actions, recipient));
  const roots = groups.flat();
  try {
    const sliced = await slice(context, { site, recipient, carry, foldedText, roots, data });
    const { texts, ...text } = await render(sliced, groups);
    const likely = request.likely?.filter((root) => roots.includes(root)) ?? roots;
    const checked = await check(sliced, {
      texts,
      carried: text.carried,
      roots,
      likely,
      isPromised: request.isPromised === true,
    });
    for (const [root, entry] of actions.functions) text.functions.set(root, entry);
    return { notes: [...actions.notes, ...checked.notes], state: checked.state, ...text };
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    actions.notes.push(tooDeepNote(site, recipient));
    return actions;
  }
}

/** Code that is nested or chained beyond the stack gets a message, and its text is left to the runtime. */
export function tooDeepNote({ module, node }: Code, recipient: notes.Recipient): Note {
  return noteAt(module, node, notes.tooDeep(reasons.tooDeep(module.place(node)), recipient));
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

function nameOf({ module, node }: Code): string {
  const id =
    ('id' in node && node.id) || ('id' in node.parent && node.parent.id) || ('key' in node.parent && node.parent.key);
  return id ? module.textOf(id) || 'default' : 'function';
}
