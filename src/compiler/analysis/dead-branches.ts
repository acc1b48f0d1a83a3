// The branches that never run, given the names that the build defines.
import type { Defines } from '../context.ts';
import { walk, type Node } from '../parse/ast.ts';
import { memo } from '../parse/memo.ts';
import type { Module } from '../parse/module.ts';
import { rootOf, type Code } from './code.ts';
import { jsonOf, NOT_JSON, replacementAt } from './defines.ts';
import { valueOf } from './known-values.ts';
import type { Resolve } from './origins/origin.ts';

/** A value that the source shows. Only one that rests on a defined name decides a branch. */
interface Known {
  value: unknown;
  isDefined: boolean;
}

const MAX_ALIASES = 4;

interface Names {
  defines: Defines;
  resolve: Resolve;
}

const forksIn = memo((root: Node): Node[] => {
  const forks: Node[] = [];
  walk(root, (node) => void (/^(If|Conditional|Logical)/.test(node.type) && forks.push(node)));
  return forks;
});

/** `passed`: the code is a function given to a site, in which all defined names are replaced. */
export function deadBranches(names: Names, { module, node }: Code, passed: boolean): Node[] {
  return forksIn(node).flatMap((fork) => {
    const test = fork.type === 'LogicalExpression' ? fork.left : (fork as { test: Node }).test;
    const known = knownValue(names, module, test, passed, 0);
    return known?.isDefined ? skippedBy(fork, known.value) : [];
  });
}

function skippedBy(fork: Node, value: unknown): Node[] {
  if (fork.type === 'LogicalExpression') return shortCircuits(fork.operator, value) ? [fork.right] : [];
  if (fork.type !== 'IfStatement' && fork.type !== 'ConditionalExpression') return [];
  const [taken, skipped] = value ? [fork.consequent, fork.alternate] : [fork.alternate, fork.consequent];
  const siblings = taken && leaves(taken) && fork.parent.type === 'BlockStatement' ? fork.parent.body : [];
  const after = siblings.filter(({ start }) => start > fork.start).flatMap(workOf);
  return skipped ? [skipped, ...after] : after;
}

/** What can go of a statement that is never reached. Its declarations may still be named by code that is. */
function workOf(statement: Node): Node[] {
  if (statement.type === 'VariableDeclaration') return statement.declarations.flatMap(({ init }) => init ?? []);
  return statement.type.endsWith('Declaration') ? [] : [statement];
}

function leaves(statement: Node | undefined): boolean {
  if (statement?.type === 'BlockStatement') return leaves(statement.body.at(-1));
  return statement?.type === 'ReturnStatement' || statement?.type === 'ThrowStatement';
}

function shortCircuits(operator: string, left: unknown): boolean {
  return operator === '&&' ? !left : operator === '||' ? Boolean(left) : left !== null && left !== undefined;
}

function knownValue(names: Names, module: Module, node: Node, passed: boolean, aliases: number): Known | undefined {
  const known = (part: Node): Known | undefined => knownValue(names, module, part, passed, aliases);
  if (node.type === 'Literal') return node.regex ? undefined : { value: node.value, isDefined: false };
  if (node.type === 'ChainExpression') return known(node.expression);
  if (node.type === 'LogicalExpression' || node.type === 'BinaryExpression') {
    const left = known(node.left);
    if (!left || (node.type === 'LogicalExpression' && shortCircuits(node.operator, left.value))) return left;
    const right = known(node.right);
    const value = node.type === 'LogicalExpression' ? right?.value : compare(node.operator, left.value, right?.value);
    return right && value !== NOT_JSON ? { value, isDefined: left.isDefined || right.isDefined } : undefined;
  }

  const start = rootOf(node.type === 'UnaryExpression' ? node.argument : node);
  if (module.isGlobal(start) || start.type === 'MetaProperty') {
    const replacement = replacementAt(names.defines, module, start, passed);
    const value = replacement?.node === node ? jsonOf(replacement.text) : NOT_JSON;
    if (value !== NOT_JSON) return { value, isDefined: true };
    if (module.isGlobal(node, 'undefined')) return { value: undefined, isDefined: false };
  }
  if (node.type === 'UnaryExpression') {
    const operand = node.operator === '!' || node.operator === 'typeof' ? known(node.argument) : undefined;
    return operand && { ...operand, value: node.operator === '!' ? !operand.value : typeof operand.value };
  }

  const named = start.type === 'Identifier' && aliases < MAX_ALIASES && names.resolve(module, start);
  const value = named && named.use === node && !named.opaque && valueOf(named.variable);
  return value ? knownValue(names, named.module, value, false, aliases + 1) : undefined;
}

function compare(operator: string, left: unknown, right: unknown): unknown {
  if (Object(left) === left || Object(right) === right) return NOT_JSON;
  if (operator === '===' || operator === '!==') return (left === right) === (operator === '===');
  return operator === '==' || operator === '!=' ? (left == right) === (operator === '==') : NOT_JSON;
}
