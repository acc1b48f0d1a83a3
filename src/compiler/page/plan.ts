import { PRESENCE } from '../../runtime/compiled/member.ts';
import type { Plan } from '../../runtime/compiled/plan.ts';
import { pathStep } from '../../runtime/error.ts';
import { escapeCode } from '../../runtime/function-text/escape.ts';
import { WRITER_GLOBALS } from '../../runtime/serialize/globals.ts';
import type { Context } from '../context.ts';
import type { Note } from '../messages/diagnostics.ts';
import type { CallSite } from '../sites/find.ts';
import { isClass, type Callable } from '../source/ast.ts';
import { entryOf } from '../source/memo.ts';
import { BUILT_INS } from '../evaluate/built-ins.ts';
import type { SourceFunction } from '../static/job.ts';
import { functionIdOf } from '../evaluate/unit-code.ts';
import { MEMBER_PLAN } from './member.ts';
import { OuterNames, type Name, type Part, type Shipped } from './outer-names.ts';
import { textOf, type FunctionText } from './text.ts';

/** The text of a site's functions, and of all that goes with them. */
export interface SitePlan {
  functions: Map<SourceFunction, [text: string, needs: number[]]>;
  /** A run-time value is given by the expression that reads it. */
  carried: [name: string, path: string[], value: string | { source: string }][];
  handlers: Map<string, string>;
  /** What is carried, as the report names it. */
  labels: string[];
  /** The warnings about some of the functions, and what those need. */
  notesFor: (functions: SourceFunction[]) => Note[];
}

/** Names that the writers' output and the lowering helpers use. */
const KEPT_FREE = new Set([
  ...WRITER_GLOBALS,
  ...BUILT_INS.keys(),
  'Promise',
  'WeakMap',
  'WeakSet',
  'Function',
  '_$ref',
]);

export async function planFunctions(context: Context, site: CallSite, roots: SourceFunction[]): Promise<SitePlan> {
  const outer = new OuterNames(context, site);
  await outer.ship(roots);
  const labels = labelsOf(outer);
  chooseNames(outer);

  const texts = new Map<Callable, FunctionText>();
  const helpers = new Map<string, string>();
  for (const fn of outer.functions.values()) {
    const renames = new Map(
      Array.from(fn.renames, ([use, name]) => [use, typeof name === 'string' ? name : name.text]),
    );
    // Text that is no script has nowhere to declare a helper.
    const text = await textOf(
      fn,
      renames,
      site.format.carries ? context.options : { ...context.options, target: undefined },
    );
    texts.set(fn.node, text);
    for (const [name, helper] of text.helpers) helpers.set(name, helper);
    for (const problem of text.problems) {
      const message = `This function's text could not be fully lowered or minified: ${problem} Rewrite it, or change \`target\` or \`minify\`.`;
      fn.notes.push({ source: fn.module, offset: fn.node.start, message });
    }
  }

  const shippedRoots = roots.map((root) => outer.functions.get(root.node)!);
  const parts = inEvaluationOrder(partsOf(outer));
  const helperNames = [...helpers.keys()];
  const indexes = new Map(parts.map((part, index) => [part, helpers.size + index]));
  const carried: SitePlan['carried'] = Array.from(helpers, ([name, text]) => [name, [], escapeCode(text)]);
  for (const part of parts) carried.push([part.name.text, part.path, await partText(part, texts)]);

  const functions: SitePlan['functions'] = new Map();
  const declared = new Map(parts.flatMap((part) => (part.kind === 'function' ? [[part.functions[0], part]] : [])));
  shippedRoots.forEach((root, position) => {
    const reach = reachOf([root]);
    // A function that is carried anyway, for its own sake or another's, is written once.
    const own = declared.get(root);
    const needs = [...reach].flatMap((fn) => [
      ...Array.from(texts.get(fn.node)!.helpers.keys(), (name) => helperNames.indexOf(name)),
      ...Array.from(own ? [own, ...fn.needs.keys()] : fn.needs.keys(), (part) => indexes.get(part)!),
    ]);
    functions.set(roots[position], [own ? `(${own.name.text})` : texts.get(root.node)!.text, [...new Set(needs)]]);
  });

  const notesFor = (some: SourceFunction[]): Note[] =>
    [...reachOf(some.map(({ node }) => outer.functions.get(node)!))].flatMap((fn) => fn.notes);
  return { functions, carried, handlers: outer.handlers, labels, notesFor };
}

/** The plan as the realm takes it; nothing where a part of it is only known at run time. */
export function staticPlan({ functions, carried, handlers }: SitePlan): Plan | undefined {
  if (handlers.size > 0 || carried.some(([, , value]) => typeof value !== 'string')) return undefined;
  const entries = Array.from(functions, ([{ module, node }, entry]) => [functionIdOf(module, node), entry]);
  return { functions: Object.fromEntries(entries), carried: carried as Plan['carried'] };
}

function partsOf({ names }: OuterNames): Part[] {
  return [...names.values()].flatMap((name) => [...name.parts.values()]);
}

function labelsOf(outer: OuterNames): string[] {
  const { functions } = outer;
  const parts = partsOf(outer).filter(({ path }) => path.at(-1) !== PRESENCE);
  const handlers = [...functions.values()].flatMap(({ module, renames }) =>
    [...renames].flatMap(([use, name]) => (typeof name === 'string' ? module.textOf(use) : [])),
  );
  return [...new Set([...parts.map(({ name, path }) => name.text + path.map(pathStep).join('')), ...handlers])];
}

/** Keeps each name as it is spelled, unless it would hide another or be hidden where it is used. */
function chooseNames({ names, reserved }: OuterNames): void {
  const taken = new Set([...KEPT_FREE, ...reserved]);
  const isFree = (text: string, { uses }: Name): boolean =>
    !taken.has(text) &&
    uses.every(({ module, node }) => (node.type === 'Identifier' && node.name === text) || !module.lookUp(text, node));
  const nextSuffix = new Map<string, number>();
  for (const name of names.values()) {
    const base = name.text;
    while (!isFree(name.text, name)) {
      name.text = `${base}$${entryOf(nextSuffix, base, () => 1)}`;
      nextSuffix.set(base, nextSuffix.get(base)! + 1);
    }
    taken.add(name.text);
  }
}

function reachOf(roots: Shipped[]): Set<Shipped> {
  const reach = new Set(roots);
  for (const { needs } of reach) for (const part of needs.keys()) for (const fn of part.functions) reach.add(fn);
  return reach;
}

/** Declaring a function or a value reads nothing. A class may, so those come last, each after what it reads. */
function inEvaluationOrder(parts: Part[]): Part[] {
  const isClassPart = (part: Part): boolean => part.kind === 'function' && isClass(part.functions[0].node);
  const seen = new Set<Part>();
  const classes: Part[] = [];
  const visit = (part: Part): void => {
    if (seen.has(part)) return;
    seen.add(part);
    // A function that a class reads at once may be called at once.
    for (const fn of part.functions)
      for (const [need, atOnce] of fn.needs) if (atOnce || !isClassPart(part)) visit(need);
    if (isClassPart(part)) classes.push(part);
  };
  parts.filter(isClassPart).forEach(visit);
  return [...parts.filter((part) => !isClassPart(part)), ...classes];
}

async function partText(part: Part, texts: Map<Callable, FunctionText>): Promise<string | { source: string }> {
  if (part.kind === 'run-time') return { source: part.source };
  if (part.kind === 'function') return escapeCode(texts.get(part.functions[0].node)!.text);
  if (part.functions.length === 0) return part.value.text;
  const entries = part.functions.map(({ module, node }) => [functionIdOf(module, node), [texts.get(node)!.text]]);
  const written = await part.value.again({ [MEMBER_PLAN]: { functions: Object.fromEntries(entries) } });
  if ('reason' in written) throw new PlanError(written.reason.text);
  return written.text;
}

/** A value that evaluated once hit a limit when it was written again. */
export class PlanError extends Error {}
