import { parse } from 'acorn';
import type { CompileOptions } from '../../options.ts';
import { isCallable, methodOf, type Node, type NodeOf } from '../../parse/ast.ts';
import { isEnum } from '../../parse/erase-types.ts';
import { excerptOf, replaceName, withLineFeeds } from '../../parse/excerpt.ts';
import { isMergedPart, type Code } from '../code.ts';
import { addHelper, HELPER_REQUEST } from './lowering-helpers.ts';
import { minify } from './minify.ts';

export interface Text {
  /** A function as `Function.prototype.toString` would give it, another expression, or statements. */
  text: string;
  /** The lowering helpers that it calls, by name. */
  helpers: Map<string, string>;
  /** What could not be lowered or minified. */
  problems: string[];
}

/** The tools take scripts, so an expression is assigned to this name. */
const SLOT = '$$function$$';

export function isStatement(node: Node): boolean {
  return !isCallable(node) && /Statement$|^VariableDeclarat/.test(node.type);
}

/** Authored text with `edits` made, types stripped, and `target` and `minify` applied. */
export async function textOf(
  { module, node }: Code,
  edits: Map<Node, string>,
  { minify: shouldMinify, target }: CompileOptions,
): Promise<Text> {
  const method = methodOf(node);
  const whole = method ?? node;
  const excerpt = excerptOf(module, whole);
  // The writers put their own key before a method, and a computed one may use outer names.
  if (method?.computed) excerpt.update(method.key.start, method.key.end, '0');
  for (const [part, text] of edits) if (module.textOf(part) !== text) replaceName(excerpt, part, text, part !== node);
  const isMethod = method !== undefined || isClassMethod(node);
  const result: Text = { text: inContext(node, withLineFeeds(excerpt.toString())), helpers: new Map(), problems: [] };
  const hasTypes = module.hasTypes(whole);
  if (!hasTypes && !target && !shouldMinify) return result;

  // An abstract class can only be a declaration.
  const isAbstract = /^abstract\s+class\b/.test(result.text);
  const text = isAbstract
    ? module.transpile(`export default ${result.text}`, true).code.replace('export default', '')
    : result.text;
  let script = isStatement(node) ? text : `${SLOT} = ${isMethod ? `{${text}}` : text}`;
  if (hasTypes || target) {
    // An enum that nothing uses would be dropped.
    const use = isEnum(node) ? `\n${SLOT}(${/\benum\s+([^\s{]+)/.exec(script)![1]});` : '';
    const { code: all, problems } = module.transpile(script + use, hasTypes, target);
    const code = use ? all.slice(0, all.lastIndexOf(SLOT)) : all;
    result.problems.push(...problems);
    for (const [, name, helper] of code.matchAll(HELPER_REQUEST)) await addHelper(result.helpers, name, helper);
    script = code.replace(HELPER_REQUEST, '') || script;
  }
  // Its variable is declared already.
  if (isMergedPart(module, node)) script = script.replace(/^(let|var) ([\w$]+;)?/, '');
  try {
    if (shouldMinify) script = await minify(script, target ?? 'es2015');
    result.text = isStatement(node) ? script.trim().replace(/(?<!;)$/, '\n;') : extract(script, isMethod);
  } catch (error) {
    result.problems.push((error as Error).message);
  }
  return result;
}

function isClassMethod(node: Node): node is NodeOf<'FunctionExpression'> {
  return node.parent.type === 'MethodDefinition' && node.parent.value === node;
}

/** Adds what a node's text had from its surroundings. */
function inContext(node: Node, text: string): string {
  if (node.type === 'SequenceExpression') return `(${text})`;
  if (isClassMethod(node)) return `${node.async ? 'async ' : ''}${node.generator ? '*' : ''}method${text}`;
  if (!isStatement(node)) return text;
  // An enum or a namespace has its own keyword.
  const isBare = node.type === 'VariableDeclarator' && node.init?.start !== node.start;
  return `${isBare ? `${(node.parent as { kind?: string }).kind} ` : ''}${text}${text.endsWith(';') ? '' : ';'}`;
}

/** Takes the function back out of its script. Lowering may have put temporaries before it, or a call around it. */
function extract(script: string, isMethod: boolean): string {
  const { body } = parse(script, { ecmaVersion: 'latest' });
  const last = body.at(-1)!;
  if (last.type !== 'ExpressionStatement' || last.expression.type !== 'AssignmentExpression') {
    if (isMethod) throw new Error('the result is no longer a method.');
    return `(()=>{var ${SLOT};${script}\nreturn ${SLOT}})()`;
  }
  const value = last.expression.right;
  const slice = ({ start, end }: Node): string => script.slice(start, end);
  const setUp = script.slice(0, last.start).trimStart();
  const withSetUp = (expression: string): string => `(()=>{${setUp}return(${expression})})()`;
  if (!isMethod) return setUp ? withSetUp(slice(value)) : isCallable(value) ? slice(value) : `(${slice(value)})`;

  const [method] = value.type === 'ObjectExpression' ? value.properties : [];
  if (method?.type !== 'Property') throw new Error('the result is no longer a method.');
  if (!setUp) return slice(method);
  const holder = `{${script.slice(method.start, method.key.start)} 0${script.slice(method.key.end, method.end)}}`;
  return withSetUp(`Object.getOwnPropertyDescriptor(${holder},0).${method.kind === 'init' ? 'value' : method.kind}`);
}
