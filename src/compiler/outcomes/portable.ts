// Gives the functions at a call of `portable`, of `defineType` or of a listed wrapper a text of their own.
import type { Context } from '../context.ts';
import { foldedTextIn } from './fold.ts';
import type { Note } from '../messages/diagnostics.ts';
import { planFunctions, tooDeepNote } from '../page/plan.ts';
import { rootAt } from '../page/1-entries/roots.ts';
import { Entries } from '../page/1-entries/entries.ts';
import { takeFunction, unseenNotes } from './pin.ts';
import type { PortableOutcome } from '../rewrite/outcomes.ts';
import type { PortableSite } from '../sites/portable.ts';
import { keyOf, type Node } from '../parse/ast.ts';
import type { Module } from '../parse/module.ts';

export async function portableOutcomeOf(context: Context, site: PortableSite): Promise<PortableOutcome> {
  try {
    return await decide(context, site);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return {
      functions: [],
      notes: [tooDeepNote({ module: site.module, node: site.call }, site.kind === 'type' ? 'type' : 'portable')],
    };
  }
}

async function decide(context: Context, site: PortableSite): Promise<PortableOutcome> {
  const { module, call, kind, hint } = site;
  const outcome: PortableOutcome = { functions: [], notes: [] };
  const args: Node[] = hint === 'runtime' ? [] : call.arguments.slice(0, kind === 'wrapper' ? undefined : 1);
  for (const argument of args.filter(({ type }) => type !== 'SpreadElement')) {
    const entries = new Entries(context, module);
    const given = kind === 'type' ? unpackIn(argument) : kind === 'wrapper' ? argument : undefined;
    const certain = given && (await rootAt(context, { module, node: given }));
    let first = certain ? entries.add(certain) : undefined;
    if (kind === 'portable') first = await takeFunction(context, module, entries, argument);
    else if (!certain) await entries.visitFunction(argument, kind === 'type' ? ['unpack'] : []);
    const notes: Note[] = [...entries.notes];

    if (kind === 'wrapper' && argument === args[0] && entries.roots.size === 0 && isParameter(module, argument)) {
      notes.push(...(await unseenNotes(context, module, argument)));
    }
    if (entries.roots.size > 0) {
      // A wrapper's later function may be a callback that stays on the server.
      for (const root of entries.roots.values())
        root.mayBeUnused ||= argument !== args[0] && (outcome.functions.length > 0 || isParameter(module, args[0]));
      const plan = await planFunctions(context, {
        site: { module, node: call },
        groups: Array.from(entries.roots.values(), (root) => [root]),
        likely: [...entries.likely],
        recipient: kind === 'type' ? 'type' : 'portable',
        carry: context.options.carry,
        isPromised: hint === 'static',
        foldedText: foldedTextIn(context, []),
      });
      notes.push(...plan.notes);
      const markings = entries.markings.filter(({ root }) => plan.functions.has(root));
      if (plan.functions.size > 0)
        outcome.functions.push({ node: kind === 'type' ? call : argument, plan, first, markings });
    }
    outcome.notes.push(...notes);
  }
  return outcome;
}

const isParameter = (module: Module, node: Node): boolean => module.variableAt(node)?.defs[0]?.type === 'Parameter';

/** The `unpack` of a type that is spelled out, unless a later member may take its place. */
function unpackIn(type: Node): Node | undefined {
  const members = type.type === 'ObjectExpression' ? type.properties : [];
  const last = members.findLast((member) => member.type !== 'Property' || (keyOf(member) ?? 'unpack') === 'unpack');
  return last?.type === 'Property' && last.kind === 'init' && keyOf(last) === 'unpack' ? last.value : undefined;
}
