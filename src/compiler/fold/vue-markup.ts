// Vue rewrites the names in a template, so a call there may not mean what it would in the script.
import { freeVariablesOf } from '../analysis/free-variables.ts';
import { onlyKnownAtRunTime, unwrapsRef, type Reason } from '../messages/reasons.ts';
import type { Identifier } from '../parse/ast.ts';
import { BUILT_INS } from '../parse/built-ins.ts';
import type { CallSite } from '../sites/find.ts';

/** The globals that a template can name. Any other undeclared name is a member of the component. */
const GLOBALS =
  /^(undefined|NaN|Infinity|is(Finite|NaN)|parse(Float|Int)|(de|en)codeURI(Component)?|Math|Number|Date|Array|Object|Boolean|String|RegExp|Map|Set|JSON|BigInt|Error|Symbol)$/;

/** Why a call in a Vue template may not give what evaluating `code` did, if so. */
export function whyVueDiffers({ module, call }: CallSite, code: string[]): Reason | undefined {
  if (!module.file.endsWith('.vue') || !module.isInMarkup(call)) return undefined;
  // Vue takes any object with this mark for a ref.
  if (code.some((text) => text.includes('__v_isRef'))) return unwrapsRef(module.place(call));
  // A function that is only written as text is not in `code`, and names the page's globals.
  const isMember = (use: Identifier): boolean =>
    !module.variableAt(use) && !GLOBALS.test(use.name) && code.some((text) => text.includes(use.name));
  const member = freeVariablesOf(module, call)
    .names.filter(({ name }) => BUILT_INS.has(name))
    .find(isMember);
  return member && onlyKnownAtRunTime(member.name, module.place(member));
}
