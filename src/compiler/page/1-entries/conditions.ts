// Copies a builder's conditions, where they rest on its parameters alone, so that a site can tell which way it took.
import { isFunction, keyOf, returnsOf, walk, type FunctionNode, type Node } from '../../parse/ast.ts';
import { excerptOf, replaceName } from '../../parse/excerpt.ts';
import { globalPathOf, reassignmentOf, valueOf } from '../../analysis/known-values.ts';
import { declarationOf, type Module } from '../../parse/module.ts';
import type { Code } from '../../analysis/code.ts';

const PURE =
  /^(Literal|Identifier|Template\w+|(Member|Chain|Binary|Logical|Conditional|Array)Expression|(Object|Assignment)Pattern|Property)$/;

function isPure(module: Module, node: Node): boolean {
  if (node.type === 'UnaryExpression') return node.operator !== 'delete';
  if (node.type === 'ObjectExpression') return node.properties.length === 0;
  if (node.type !== 'CallExpression') return PURE.test(node.type);
  const { callee } = node;
  return (
    globalPathOf(module, callee) === 'Array.isArray' ||
    (callee.type === 'MemberExpression' && /^(includes|(starts|ends)With)$/.test(keyOf(callee) ?? ''))
  );
}

/** An expression's text with the builder's constants written out. Nothing where it needs more than the parameters. */
export function conditionText(builder: Code<FunctionNode>, root: Node, depth = 0): string | undefined {
  const { module } = builder;
  const excerpt = excerptOf(module, root);
  let isKnown = depth < 8;
  walk(root, (node) => {
    isKnown &&= isPure(module, node);
    const reference = module.referenceAt(node);
    if (!isKnown || !reference) return isKnown;
    const variable = reference.resolved;
    if (!variable) isKnown = /^(undefined|Array|NaN)$/.test(module.textOf(node));
    else if (declarationOf(variable) === builder.node && variable.defs[0].type === 'Parameter')
      isKnown = !reassignmentOf(variable);
    else {
      const value = valueOf(variable);
      // An object of the module may have changed.
      const isFixed = value && (variable.scope.type !== 'module' || value.type === 'Literal');
      const text =
        isFixed && !/^(Array|Object)Expression$/.test(value.type)
          ? conditionText(builder, value, depth + 1)
          : undefined;
      if (text === undefined) isKnown = false;
      else replaceName(excerpt, node, `(${text})`);
    }
    return isKnown;
  });
  return isKnown ? excerpt.toString() : undefined;
}

/** An expression for the index of the `return` that the builder comes to. */
export function returnIndexText(builder: Code<FunctionNode>): string | undefined {
  const results = returnsOf(builder.node);
  let isKnown = true;
  const test = (node: Node): string => conditionText(builder, node) ?? ((isKnown = false), '');
  const outline = (node: Node | null | undefined): string => {
    if (!node || !jumps(node)) return '';
    switch (node.type) {
      case 'ReturnStatement':
        return `return ${results.indexOf(node.argument!)};`;
      case 'BreakStatement':
        return node.label ? ((isKnown = false), '') : 'break;';
      case 'BlockStatement':
        return node.body.map(outline).join('');
      case 'IfStatement':
        return `if(${test(node.test)}){${outline(node.consequent)}}else{${outline(node.alternate)}}`;
      case 'SwitchStatement': {
        const cases = node.cases.map(
          (each) => `${each.test ? `case ${test(each.test)}` : 'default'}:${each.consequent.map(outline).join('')}`,
        );
        return `switch(${test(node.discriminant)}){${cases.join('')}}`;
      }
      default:
        isKnown &&= !jumps(node, 'ReturnStatement');
        return '';
    }
  };
  const body = outline(builder.node.body);
  return isKnown ? `(()=>{${body}})()` : undefined;
}

function jumps(root: Node, type?: Node['type']): boolean {
  let found = false;
  walk(root, (node) => {
    found ||= type ? node.type === type : node.type === 'ReturnStatement' || node.type === 'BreakStatement';
    return !isFunction(node);
  });
  return found;
}

/** A function with the builder's parameters that gives whether all the conditions hold, as plain JavaScript. */
export function testText(builder: Code<FunctionNode>, conditions: string[]): string | undefined {
  const { module, node } = builder;
  const parameters = node.params.map((parameter) => conditionText(builder, parameter));
  if (parameters.includes(undefined)) return undefined;
  const text = `((${parameters})=>${conditions.map((each) => `(${each})`).join('&&')})`;
  if (!module.hasTypes(node)) return text;
  const { code, problems } = module.transpile(text, true);
  return problems.length > 0 ? undefined : code.trim().replace(/;$/, '');
}
