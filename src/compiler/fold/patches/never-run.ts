// Tells a polyfill that is only written for the page from one that also runs on the server.
import type { Sites } from '../../sites/find.ts';
import { closest, isCalled, isFunction, keyOf, memberChain, type Node } from '../../parse/ast.ts';
import { isGlobalCall } from '../../analysis/known-values.ts';
import { readsOf, type Module, type Variable } from '../../parse/module.ts';
import { exposureOf } from '../../analysis/exposure.ts';
import { printedUses } from '../printed-handlers.ts';

/** The formats that turn a function into text, and keep no way to call it. */
const WRITES_TEXT = /^(serialize|pretty|script|lite)$/;

/** Whether `node` is in a function that is only ever written as text, so that it never runs on the server. */
export function isNeverRun(module: Module, sites: Sites, node: Node): boolean {
  const asked = new Map<Variable, boolean>();

  const isInText = (inner: Node): boolean => {
    const fn = closest(inner, isFunction);
    if (!fn) return false;
    const isText = fn.type === 'FunctionDeclaration' ? isOnlyWritten(module.declaredBy(fn)[0]) : endsAsText(fn);
    return isText || isInText(fn);
  };

  const isOnlyWritten = (variable: Variable): boolean => {
    if (!asked.has(variable)) {
      // A function that calls itself does not run for that.
      asked.set(variable, true);
      const isText = (read: Node): boolean => isInText(read) || endsAsText(memberChain(read).end);
      asked.set(variable, !exposureOf(module, variable) && readsOf(variable).every(isText));
    }
    return asked.get(variable)!;
  };

  const endsAsText = (value: Node): boolean => {
    const { parent } = value;
    if (isCalled(value)) return false;
    if (parent.type === 'ArrayExpression' || isGlobalCall(module, parent, 'Object.freeze')) return endsAsText(parent);
    if (parent.type === 'Property')
      return parent.value === value && isPassive(parent.parent) && endsAsText(parent.parent);
    if (parent.type === 'VariableDeclarator') return module.declaredBy(parent).every(isOnlyWritten);
    const site = sites.get(parent);
    if (!site || site.call.arguments[0] !== value) return false;
    return site.format.handler ? printedUses(site) !== undefined : WRITES_TEXT.test(site.format.id);
  };

  return isInText(node);
}

/** Whether writing an object literal calls none of its functions. */
function isPassive(object: Node): boolean {
  return (
    object.type === 'ObjectExpression' &&
    object.properties.every(
      (property) =>
        property.type === 'Property' && property.kind === 'init' && !/^(toJSON|toString|)$/.test(keyOf(property) ?? ''),
    )
  );
}
