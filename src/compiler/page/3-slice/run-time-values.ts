// With `carry: 'all'`, a value that the build cannot vouch for is read when the site runs.
import type { Code } from '../../analysis/code.ts';
import { initialisationAt } from '../../analysis/initialisation.ts';
import { globalPathOf, isGlobalCall, valueOf } from '../../analysis/known-values.ts';
import { CALLED, isMark, keysOf, type Read } from '../../analysis/paths.ts';
import { isMutation, variableEscapes } from '../../fold/escapes/of-variables.ts';
import { importOf } from '../../modules/exports.ts';
import { closest, contains, type Identifier, type Node } from '../../parse/ast.ts';
import { declarationOf } from '../../parse/module.ts';
import { isInSite } from '../../sites/arguments.ts';
import type { Declaration } from '../2-flatten/declarations.ts';
import type { Reference } from '../2-flatten/uses.ts';
import type { Decisions } from './decisions.ts';
import { membersOf } from './observation.ts';

const DATA = /^(Date|Map|Set|RegExp|URL(SearchParams)?|\w*Error|\w*Array(Buffer)?|DataView)$/;

/** Whether generated code at the site can read a name that page code uses. `name` is its use in the source. */
export function isReadableAt(site: Code, name: Code<Identifier>, { fn, isReassigned, source }: Declaration): boolean {
  if (fn || isReassigned || /^(package|builtin)$/.test(source?.obstacle ?? '')) return false;
  const variable = name.module.variableAt(name.node)!;
  const declaration = declarationOf(variable);
  const hasInitialiser = declaration?.type === 'VariableDeclarator' && Boolean(declaration.init);
  return (
    declaration !== undefined && (!hasInitialiser || initialisationAt(name.module, variable, site.node) !== 'unknown')
  );
}

/** For a read that is refused: the keys down to its first member that the observed value lacks. Empty for the whole. */
export function missingKeys({ observation }: Decisions, declaration: Declaration, read: Read): string[] {
  const keys: string[] = [];
  let value = observation.slotOf(declaration)?.value;
  for (const key of read) {
    const object = typeof value === 'number' ? observation.objects[value] : undefined;
    const member = object?.kind === 'object' && !isMark(key) ? membersOf(object).get(key) : undefined;
    if (!member || !('value' in member)) break;
    keys.push(key);
    if (member.value === null) return keys;
    value = member.value;
  }
  return [];
}

/** Whether the server's value of a declaration is wanted in the place of what the build knows of it. */
export function prefersRunTime(
  decisions: Decisions,
  reference: Reference,
  { module, node }: Code<Identifier>,
  reads: Read[],
  isShipped: (node: Node) => boolean,
): boolean {
  const { program, observation, obstacles, site } = decisions;
  const { declaration } = reference;
  if (declaration.obstacle || declaration.imported) return true;
  let isCode = false;
  for (const read of reads) {
    const isOfClock =
      /^(clock|random)$/.test(observation.causeAt(declaration, keysOf(read))?.cause.kind ?? '') &&
      !isMachinery(decisions, declaration, reads);
    const isRefused = isOfClock || obstacles.whyRefused(declaration, read, reference);
    if (isRefused && missingKeys(decisions, declaration, read).length === 0) return true;
    isCode ||= !isRefused && !decisions.valueFor(declaration, read);
  }
  if (isCode) return !isMachinery(decisions, declaration, reads);
  if (decisions.changingInputOf(declaration)) return true;
  const isFrozen = (keys: string[]): boolean => {
    const value = observation.slotOf(declaration, keys)?.value;
    const object = typeof value === 'number' ? observation.objects[value] : undefined;
    return (
      !object ||
      object.kind === 'function' ||
      (object.lock === 'freeze' && keys.length < 32 && object.members.every(({ key }) => isFrozen([...keys, key])))
    );
  };
  if (isFrozen([])) return false;
  const variable = module.variableAt(node)!;
  return (
    importOf(variable) !== undefined ||
    variableEscapes(program.context, module, variable).some((escape) => {
      if (isMutation(escape) || escape.exposure) return true;
      const isOnPage = isInSite(program.context.options, module, escape.anchor) || closest(escape.anchor, isShipped);
      return !isOnPage && !contains(site.node, escape.anchor);
    })
  );
}

/** Whether a declaration holds what no writer can rebuild, so that only its code is of use to the page. */
function isMachinery({ observation }: Decisions, declaration: Declaration, reads: Read[]): boolean {
  const { module, variable, statement } = declaration;
  const value = valueOf(variable) ?? (statement?.node.type === 'VariableDeclarator' ? statement.node.init : undefined);
  const called = reads.filter((read) => read.at(-1) === CALLED).map(keysOf);
  if (!value || called.some((keys) => keys.length === 0)) return true;
  if (isGlobalCall(module, value, 'Symbol') || /^[A-Z]/.test(globalPathOf(module, value) ?? '')) return true;
  if (value.type === 'NewExpression') {
    const builtIn = globalPathOf(module, value.callee);
    return builtIn === undefined ? called.some((keys) => keys.length === 1) : !DATA.test(builtIn);
  }
  return called.some((keys) => {
    const held = observation.slotOf(declaration, keys)?.value;
    return typeof held === 'number' && observation.objects[held].kind === 'function';
  });
}
