// Phase 4: the text of a slice. Each of a site's functions gets its own, and shares a prelude that declares what they need.
import type { Part, Reference as PlannedReference } from '../../../runtime/compiled/plan.ts';
import { writeExpression } from '../../../runtime/serialize/serialize.ts';
import { isWritten, thisUsesOf, type Node } from '../../parse/ast.ts';
import { entryOf, memo } from '../../parse/memo.ts';
import type { Root } from '../1-entries/roots.ts';
import { makesFunction, type Statement } from '../2-flatten/statements.ts';
import type { HandlerName } from '../3-slice/handlers.ts';
import { observedDigest } from '../3-slice/references.ts';
import { Selection } from '../3-slice/selection.ts';
import type { Slice } from '../3-slice/slice.ts';
import { helperLines, packageLines } from './bundled.ts';
import { carriedBy, type Carried } from './carried.ts';
import { textOf, type Text } from './code-text.ts';
import { partsOf, type Tags } from './fragments.ts';
import { Names } from './naming.ts';
import { projectLines } from './prelude.ts';
import { editsFor } from './substitutions.ts';

/** The text of a site's functions, and of all that goes with them. */
export interface PageText {
  functions: Map<Root, [text: string, group: number]>;
  prelude: Part[];
  isStrict: boolean;
  /** `source` is the expression that reads the value at the site. */
  values: { target: string; path: string[]; source: string; name: string; when: number[] }[];
  references: PlannedReference[];
  handlers: Map<string, HandlerName>;
  carried: Carried;
}

/** The functions of one group are written together or not at all. `texts` are those of each piece of code. */
export async function render(slice: Slice, groups: Root[][]): Promise<PageText & { texts: Map<Node, Text> }> {
  const { decisions, settings, selection, sharedArguments } = slice;
  const { context } = decisions.program;
  // A function that is carried anyway, for its own sake or another's, is written once.
  const declared = new Map(
    Array.from(selection.declarations.keys(), (each) => [(settings.passedAs.get(each)?.node ?? each.fn) as Node, each]),
  );
  const all = [...groups, ...sharedArguments.map((argument) => [argument])];
  const needsAll = all.length === 1 || selection.declarations.size + selection.runTimeValues.size === 0;
  const selectionOf = (group: Root[]): Selection => {
    const own = group
      .flatMap(({ node }) => declared.get(node) ?? [])
      .map((each) => [each, selection.declarations.get(each)!] as const);
    return needsAll ? selection : new Selection(decisions, settings).add(group, own);
  };
  const tags = tagsOf(all.map(selectionOf));
  const names = new Names(slice);
  const texts = new Map(
    Array.from(selection.shipped, ([node, shipped]) => [
      node,
      textOf(shipped, editsFor(slice, names, shipped, declared.get(node)), context.options),
    ]),
  );
  const rendering = { names, texts, tags, ...slice };
  const { parts, bytes } = partsOf(
    [...(await helperLines(context, texts)), ...packageLines(rendering), ...projectLines(rendering)],
    tags,
  );

  const functions: PageText['functions'] = new Map();
  groups.forEach((group, index) => {
    for (const root of group.filter(({ node }) => !selection.unserved.has(node))) {
      const own = declared.get(root.node);
      const { text } = texts.get(root.node)!;
      functions.set(root, [own && !own.isReassigned ? `(${names.of(own)})` : root.forward ? `(${text})` : text, index]);
    }
  });
  const references = sharedArguments.map(({ node, path, declaration, keys }, index): PlannedReference => {
    const { observation } = decisions;
    const value = observation.slotOf(declaration, keys)?.value;
    const digest =
      typeof value === 'number' && observation.objects[value].kind !== 'function'
        ? observedDigest(observation.objects, value)
        : undefined;
    const start = [path, texts.get(node)!.text, groups.length + index] as const;
    return digest === undefined ? [...start] : [...start, digest];
  });
  const values = Array.from(selection.runTimeValues, ([key, { source, name, declaration, keys, path }]) => {
    const members = keys.map((each) => `[${writeExpression(each)}]`).join('');
    return { target: names.of(declaration ?? source) + members, path, source: source + members, name, when: tags(key) };
  });
  return {
    functions,
    prelude: parts,
    isStrict: needsStrictMode(selection),
    values,
    references,
    handlers: names.handlers,
    carried: carriedBy(rendering, bytes),
    texts,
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

const usesThis = memo((fn: Node): boolean => thisUsesOf(fn).length > 0);

/** Modules are strict. That shows in what runs as they load, in writes that fail, and in a function's own `this`. */
function needsStrictMode({ statements, demands, shipped }: Selection): boolean {
  // Such a write works in a classic script only.
  if ([...shipped.values()].some(({ uses }) => uses.globals.some(isWritten))) return false;
  const matters = (statement: Statement): boolean =>
    !makesFunction(statement) || (statement.node.type === 'FunctionDeclaration' && usesThis(statement.node));
  return [...statements].some(matters) || [...demands.keys()].some(({ isLocked }) => isLocked);
}
