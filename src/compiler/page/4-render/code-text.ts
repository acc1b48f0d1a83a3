// The text of one piece of code: as it is written, with its types stripped and `target` and `minify` applied.
import { parse } from 'acorn';
import type { Code } from '../../analysis/code.ts';
import type { CompileOptions } from '../../options.ts';
import { isCallable, methodOf, type Node, type NodeOf } from '../../parse/ast.ts';
import { isEnum } from '../../parse/erase-types.ts';
import { excerptOf, replaceName, withLineFeeds } from '../../parse/excerpt.ts';
import { entryOf, memo } from '../../parse/memo.ts';
import { minify } from '../../parse/minify.ts';
import type { Module } from '../../parse/module.ts';

export interface Text {
  /** A function as `Function.prototype.toString` would give it, another expression, or statements. */
  text: string;
  /** The lowering helpers that it calls, by the names that it has for them. */
  helpers: Map<string, string>;
  /** What could not be lowered or minified. */
  problems: string[];
}

/** The tools take scripts, so an expression is assigned to this name. */
const SLOT = '$$function$$';

export function isStatement(node: Node): boolean {
  return !isCallable(node) && /Statement$|^VariableDeclarat/.test(node.type);
}

/** Many sites carry the same code with the same names. */
const transformed = memo<[Node], Map<string, Text>>(() => new Map());

/** Authored text with `edits` made, types stripped, and `target` and `minify` applied. */
export function textOf(
  { module, node }: Code,
  edits: Map<Node, string>,
  options: Pick<CompileOptions, 'minify' | 'target'>,
): Text {
  const method = methodOf(node);
  const whole = method ?? node;
  const changes = [...edits].filter(([part, text]) => module.textOf(part) !== text);
  let text = module.textOf(whole);
  if (method?.computed || changes.length > 0) {
    const excerpt = excerptOf(module, whole);
    // The writers put their own key before a method, and a computed one may use free names.
    if (method?.computed) excerpt.update(method.key.start, method.key.end, '0');
    for (const [part, replacement] of changes) replaceName(excerpt, part, replacement, part !== node);
    text = excerpt.toString();
  }
  text = inContext(node, withLineFeeds(text));
  const hasTypes = module.hasTypes(whole);
  if (!hasTypes && !options.target && !options.minify) return { text, helpers: new Map(), problems: [] };
  // What a class's fields mean depends on the tsconfig, which may change while the module does not.
  const transform = (): Text => transformText(module, node, text, hasTypes, options);
  return hasTypes
    ? transform()
    : entryOf(transformed(node), JSON.stringify([text, options.target, options.minify]), transform);
}

function transformText(
  module: Module,
  node: Node,
  given: string,
  hasTypes: boolean,
  options: Pick<CompileOptions, 'minify' | 'target'>,
): Text {
  const { target } = options;
  const isMethod = methodOf(node) !== undefined || isClassMethod(node);
  const result: Text = { text: given, helpers: new Map(), problems: [] };
  // An abstract class can only be a declaration.
  const isAbstract = /^abstract\s+class\b/.test(given);
  const text = isAbstract
    ? module.transpile(`export default ${given}`, true).code.replace('export default', '')
    : given;
  let script = isStatement(node) ? text : `${SLOT} = ${isMethod ? `{${text}}` : text}`;
  try {
    if (hasTypes || target) {
      // An enum that nothing uses would be dropped.
      const use = isEnum(node) ? `\n${SLOT}(${/\benum\s+([^\s{]+)/.exec(script)![1]});` : '';
      const { code, problems } = module.transpile(script + use, hasTypes, target);
      result.problems.push(...problems);
      script = withoutHelpers(use ? code.slice(0, code.lastIndexOf(SLOT)) : code, result.helpers) || script;
    }
    if (options.minify) script = minify(script, target ?? 'es2015');
    result.text = isStatement(node) ? script.trim().replace(/(?<!;)$/, '\n;') : extract(script, isMethod);
  } catch (error) {
    result.problems.push((error as Error).message);
  }
  return result;
}

const HELPERS = '@oxc-project/runtime/helpers/';

/** Lowered text requires its helpers. They are added to `helpers`, and the rest is returned. */
function withoutHelpers(script: string, helpers: Text['helpers']): string {
  let rest = script;
  for (const node of script.includes(HELPERS) ? parse(script, { ecmaVersion: 'latest' }).body.toReversed() : []) {
    const [declarator] = node.type === 'VariableDeclaration' ? node.declarations : [];
    const [source] = declarator?.init?.type === 'CallExpression' ? declarator.init.arguments : [];
    if (source?.type !== 'Literal' || !String(source.value).startsWith(HELPERS) || declarator.id.type !== 'Identifier')
      continue;
    helpers.set(declarator.id.name, String(source.value).slice(HELPERS.length));
    rest = rest.slice(0, node.start) + rest.slice(node.end);
  }
  return rest;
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
