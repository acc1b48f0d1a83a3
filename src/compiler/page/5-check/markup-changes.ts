// Finds where a component's markup changes one of its script's variables.
import type { Declared } from '../../analysis/code.ts';

/** The offset at which the markup assigns to a variable, or binds it, if it does. */
export function markupChange({ module, variable }: Declared): number | undefined {
  if (!module.blocks || variable.scope.type !== 'module') return undefined;
  const name = variable.name.replaceAll('$', '\\$');
  const change = String.raw`${name}(\.\w+|\[[^\]]*\])*(\s*(\+\+|--)|\s+([-+*/]|\?\?|\|\||&&)?=(?![=>])|\.(push|pop|splice|set|add|delete)\()`;
  const pattern = new RegExp(
    String.raw`(?<![\w$.-])${change}|(\+\+|--|(bind:\w+|v-model[\w:.]*)=["{]|bind:)${name}\b`,
    'g',
  );
  const isMarkup = (offset: number): boolean =>
    !module.blocks!.some(({ start, end }) => start <= offset && offset < end);
  return Array.from(module.code.matchAll(pattern), ({ index }) => index).find(isMarkup);
}
