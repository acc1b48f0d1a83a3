// With `carry: 'all'`, a value that the build cannot vouch for is read when the site runs.
import { isGlobalCall, globalPathOf, valueOf } from '../../analysis/known-values.ts';
import { closest, contains, type Identifier } from '../../parse/ast.ts';
import { declarationOf } from '../../parse/module.ts';
import { isInSite } from '../../sites/arguments.ts';
import { isMutation, variableEscapes } from '../../fold/escapes/of-variables.ts';
import { initialisationAt } from '../../analysis/initialisation.ts';
import type { Code } from '../code.ts';
import type { Decisions } from './decisions.ts';
import type { Declaration } from '../names/declarations.ts';
import { membersOf } from './demand.ts';
import { isVisibleAt } from './handlers.ts';
import { CALLED, isMark, keysOf, type Read } from '../flow/reads.ts';

const DATA = /^(Date|Map|Set|RegExp|URL(SearchParams)?|\w*Error|\w*Array(Buffer)?|DataView)$/;

/** Whether generated code at the site can read a name that page code uses. */
export function isReadableAt(site: Code, name: Code<Identifier>, { fn, isReassigned, foreign }: Declaration): boolean {
  if (fn || isReassigned || /^(package|builtin)$/.test(foreign?.obstacle ?? '') || !isVisibleAt(site, name))
    return false;
  const variable = name.module.variableAt(name.node)!;
  const declaration = declarationOf(variable);
  const hasInitialiser = declaration?.type === 'VariableDeclarator' && Boolean(declaration.init);
  return (
    declaration !== undefined && (!hasInitialiser || initialisationAt(name.module, variable, site.node) !== 'unknown')
  );
}

/** For a read that is refused: the keys down to its first member that the loaded value lacks. Empty for the whole. */
export function missingKeys(decisions: Decisions, declaration: Declaration, read: Read): string[] {
  const keys: string[] = [];
  let value = decisions.slotOf(declaration)?.value;
  for (const key of read) {
    const object = typeof value === 'number' ? decisions.loaded!.heap.objects[value] : undefined;
    const member = object?.kind === 'object' && !isMark(key) ? membersOf(object).get(key) : undefined;
    if (!member || !('value' in member)) break;
    keys.push(key);
    if (member.value === null) return keys;
    value = member.value;
  }
  return [];
}

/** Whether the server's value of a declaration is wanted in the place of what the build knows of it. */
export async function prefersRunTime(
  decisions: Decisions,
  declaration: Declaration,
  reads: Read[],
  isShipped: (node: Code['node']) => boolean,
): Promise<boolean> {
  const { context } = decisions;
  const { module, variable } = declaration;
  if (declaration.obstacle || declaration.isBundled) return true;
  let isCode = false;
  for (const read of reads) {
    const isRefused = await decisions.whyRefused(declaration, read);
    if (isRefused && missingKeys(decisions, declaration, read).length === 0) return true;
    isCode ||= !isRefused && !decisions.valueFor(declaration, read);
  }
  if (isCode) return !isMachinery(decisions, declaration, reads);
  if (await decisions.changingInputOf(declaration)) return true;

  const { heap } = decisions.loaded!;
  const isFrozen = (keys: string[]): boolean => {
    const value = decisions.slotOf(declaration, keys)?.value;
    return (
      typeof value !== 'number' ||
      heap.objects[value].kind === 'function' ||
      (heap.objects[value].lock === 'freeze' &&
        heap.objects[value].members.every(({ key }) => isFrozen([...keys, key])))
    );
  };
  return (
    !isFrozen([]) &&
    variableEscapes(context, module, variable).some((escape) => {
      if (isMutation(escape) || escape.exposure) return true;
      const isOnPage = isInSite(context.options, module, escape.anchor) || closest(escape.anchor, isShipped);
      return !isOnPage && !(module === decisions.site.module && contains(decisions.site.node, escape.anchor));
    })
  );
}

/** Whether a declaration holds what no writer can rebuild, so that only its code is of use to the page. */
function isMachinery(decisions: Decisions, declaration: Declaration, reads: Read[]): boolean {
  const { module, variable, step } = declaration;
  const value = valueOf(variable) ?? (step?.node.type === 'VariableDeclarator' ? step.node.init : undefined);
  const called = reads.filter((read) => read.at(-1) === CALLED).map(keysOf);
  if (!value || called.some((keys) => keys.length === 0)) return true;
  if (isGlobalCall(module, value, 'Symbol') || /^[A-Z]/.test(globalPathOf(module, value) ?? '')) return true;
  if (value.type === 'NewExpression') {
    const builtIn = globalPathOf(module, value.callee);
    return builtIn === undefined ? called.some((keys) => keys.length === 1) : !DATA.test(builtIn);
  }
  return called.some((keys) => {
    const held = decisions.slotOf(declaration, keys)?.value;
    return typeof held === 'number' && decisions.loaded!.heap.objects[held].kind === 'function';
  });
}
