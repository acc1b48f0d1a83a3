// The functions in what a site takes from another module. They are marked at the site, by their places.
import type { Place } from '../../../runtime/compiled/places.ts';
import type { Context } from '../../context.ts';
import type { Path } from '../../evaluate/protocol.ts';
import { contains, isClass, isFunction, isWritten, keyOf, returnsOf, thisUsesOf, walk } from '../../parse/ast.ts';
import type { Call, FunctionNode, Node, NodeOf } from '../../parse/ast.ts';
import { changesByFunctions, foreignLoadChanges, ownLoadChanges } from '../flow/changes.ts';
import { rootOf, type Code } from '../code.ts';
import { testText } from './conditions.ts';
import { declarationFor } from '../names/declarations.ts';
import type { Holding } from './holding.ts';
import { Holdings } from './holdings.ts';
import { Generated } from './marking.ts';
import { namespaceSources, type Meaning } from '../names/meaning.ts';
import { rootAt } from './roots.ts';
import type { Root } from '../choice/selection.ts';
import { trace } from '../flow/trace.ts';

export interface Imported {
  found: {
    root: Root;
    path: Path;
    node: Node;
    helper: 'markIn' | 'markResult';
    place: Omit<Place, 'key' | 'when'> & { when?: Generated };
  }[];
  /** Functions that are there, but cannot be told at run time or seen into. */
  unseen: Code[];
}

const isWanted = (wanted: Path, { path }: Holding): boolean =>
  wanted.every((key, index) => index < path.length && (key === null || (path[index] ?? key) === key));

function placeFor({ path, part, name, beside }: Holding): Imported['found'][number]['place'] {
  return { path, part, name, beside: beside.length > 0 ? beside : undefined };
}

function unseenIn(all: Holding[]): Code[] {
  return all.flatMap(
    ({ content, unseen, isInDoubt }) => unseen ?? (isInDoubt && typeof content !== 'string' ? content : []),
  );
}

/** The functions at `wanted`, or below it, in an imported name's value. */
export async function functionsInValue(
  context: Context,
  module: Code['module'],
  meaning: Meaning,
  wanted: Path,
): Promise<Imported> {
  const all = (await new Holdings(context).of(module, rootOf(meaning.use))).filter((each) => isWanted(wanted, each));
  const held = all.filter(({ content, isInDoubt }) => typeof content !== 'string' && !isInDoubt);
  const declaration = declarationFor(context, meaning);
  const changes =
    held.length === 0
      ? []
      : [
          ...(await ownLoadChanges(context, declaration)),
          ...(await foreignLoadChanges(context, declaration)),
          ...(await changesByFunctions(context, declaration, () => true)),
        ];
  const imported: Imported = { found: [], unseen: unseenIn(all) };
  for (const each of held) {
    const root = each.content as Root;
    const isReplaced = changes.some(({ path, at, kind }) => {
      const isItsOwn = at.module === root.module && contains(at.node.parent, root.node);
      return (
        kind === 'write' &&
        !isItsOwn &&
        path.length <= each.path.length &&
        path.every((key, index) => key === null || (each.path[index] ?? key) === key)
      );
    });
    const isExport = namespaceSources.has(meaning.module) ? 1 : undefined;
    if (isReplaced) imported.unseen.push(root);
    else
      imported.found.push({
        root,
        path: each.path,
        node: meaning.use,
        helper: 'markIn',
        place: { ...placeFor(each), isExport },
      });
  }
  return imported;
}

/** The same in what a call of another module's function returns. Nothing where the callee is no such function. */
export async function functionsInResult(
  context: Context,
  module: Code['module'],
  call: Call,
  wanted: Path,
): Promise<Imported | undefined> {
  const { functions, isOpen } = await trace(context, { module, node: call.callee, path: [] });
  const [builder] = functions as Code<FunctionNode>[];
  if (
    functions.length !== 1 ||
    isOpen ||
    builder.module === module ||
    !isFunction(builder.node) ||
    builder.node.generator
  )
    return undefined;
  const all = (await new Holdings(context, builder).ofResult()).filter((each) => isWanted(wanted, each));
  const imported: Imported = { found: [], unseen: unseenIn(all) };
  if (builder.node.async && call.parent.type !== 'AwaitExpression') return undefined;
  // Only a stand-in for the builder sees its arguments, and that has no `this`.
  const takesStandIn = !call.optional && thisUsesOf(builder.node).length === 0;

  for (const each of all) {
    const { content, conditions, mayBeGiven, isInDoubt, path } = each;
    if (typeof content === 'string' || isInDoubt) continue;
    const [result, ...others] = returnsOf(builder.node);
    const root = { ...content, mayBeUnused: others.length > 0 || content.node.parent.parent !== result };
    const test = conditions.length > 0 ? testText(builder, conditions) : '';
    const needsArguments = test !== '' || mayBeGiven;
    if (test === undefined || (needsArguments && !takesStandIn)) imported.unseen.push(root);
    else {
      const place = {
        ...placeFor(each),
        when: test ? new Generated(test) : undefined,
        mayBeGiven: mayBeGiven ? (1 as const) : undefined,
        isAwaited: builder.node.async ? (1 as const) : undefined,
      };
      imported.found.push(
        needsArguments
          ? { root, path, node: call.callee, helper: 'markResult', place }
          : { root, path, node: call, helper: 'markIn', place },
      );
    }
  }
  return imported;
}

/** The same in the fields of a new instance, unless its class assigns to them elsewhere. */
export async function functionsInFields(
  context: Context,
  module: Code['module'],
  call: NodeOf<'NewExpression'>,
  wanted: Path,
): Promise<Imported> {
  const made = await rootAt(context, { module, node: call.callee });
  if (!made || !isClass(made.node)) return { found: [], unseen: [] };
  const assigned = new Set<string | undefined>();
  walk(
    made.node,
    (node) =>
      void (
        node.type === 'MemberExpression' &&
        isWritten(node) &&
        node.object.type === 'ThisExpression' &&
        assigned.add(keyOf(node))
      ),
  );
  const all = (await new Holdings(context).ofFields(made.module, made.node)).filter((each) => isWanted(wanted, each));
  const found = all.flatMap((each) => {
    const { content: root, path, isInDoubt } = each;
    const isSure = typeof root !== 'string' && !isInDoubt && !assigned.has(path[0]!) && !assigned.has(undefined);
    return isSure
      ? { root: { ...root, mayBeUnused: true }, path, node: call, helper: 'markIn' as const, place: placeFor(each) }
      : [];
  });
  return { found, unseen: unseenIn(all) };
}
