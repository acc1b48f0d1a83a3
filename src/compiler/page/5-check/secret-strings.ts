// The strings in a piece of code that look like credentials, each with the name that it goes by.
import type { Code } from '../../analysis/code.ts';
import { valueOf } from '../../analysis/known-values.ts';
import { isPlainCredential, looksSecret, MIN_SECRET_LENGTH } from '../../messages/credentials.ts';
import { closest, isClass, isFunction, keyOf, literalText, walk } from '../../parse/ast.ts';
import type { Identifier, Node, NodeOf } from '../../parse/ast.ts';
import { memo } from '../../parse/memo.ts';
import type { Module } from '../../parse/module.ts';

export interface Secret {
  node: Node;
  name?: string;
  text: string;
  /** Whether its form alone shows it. */
  isPlain: boolean;
}

/** What a name was declared as, where that is known. */
export type Definitions = (name: Identifier) => Node | undefined;

const definitionsIn =
  (module: Module): Definitions =>
  (name) => {
    const variable = module.variableAt(name);
    return variable && valueOf(variable);
  };

function nameOf(node: Node | null | undefined): string | undefined {
  switch (node?.type) {
    case undefined:
      return undefined;
    case 'Identifier':
    case 'PrivateIdentifier':
      return node.name.replace(/(?<=.)\$\d+$/, '');
    case 'ChainExpression':
      return nameOf(node.expression);
    case 'AssignmentPattern':
      return nameOf(node.left);
    case 'MemberExpression':
      return keyOf(node) ?? (node.computed ? undefined : nameOf(node.property));
    case 'CallExpression':
      // `headers.get('x-api-key')`
      return node.arguments.length === 1 ? literalText(node.arguments[0]) : undefined;
    default:
      return literalText(node!);
  }
}

/** The variables and keys that an expression ends up under, from the outermost to its own. */
export function namesGivenTo(node: Node, definitions: Definitions): string[] {
  const { parent } = node;
  const outer = (holder: Node = parent): string[] => namesGivenTo(holder, definitions);
  const named = (name: Node | null | undefined): string[] => [nameOf(name) ?? []].flat();
  switch (parent.type) {
    case 'Property':
      return parent.value === node ? [...outer(parent.parent), ...(parent.computed ? [] : named(parent.key))] : [];
    case 'PropertyDefinition':
    case 'MethodDefinition':
      return parent.value === node ? named(parent.key) : [];
    case 'VariableDeclarator':
      return named(parent.id);
    case 'AssignmentExpression':
    case 'AssignmentPattern':
      if (parent.right !== node) return [];
      return [...(parent.left.type === 'MemberExpression' ? named(parent.left.object) : []), ...named(parent.left)];
    case 'LogicalExpression':
    case 'TemplateLiteral':
      return outer();
    case 'ConditionalExpression':
      return parent.test === node ? [] : outer();
    case 'BinaryExpression':
      if (/^[!=]=/.test(parent.operator)) return named(parent.left === node ? parent.right : parent.left);
      return parent.operator === '+' ? outer() : [];
    case 'ArrayExpression': {
      // A Map's entry.
      const isEntry = parent.parent.type === 'ArrayExpression' && parent.parent.parent.type === 'NewExpression';
      return isEntry && parent.elements[1] === node ? named(parent.elements[0]) : outer();
    }
    case 'ReturnStatement':
    case 'ArrowFunctionExpression': {
      const fn = parent.type === 'ReturnStatement' ? closest(parent, isFunction) : parent;
      return fn?.id ? [fn.id.name] : fn ? outer(fn).slice(-1) : [];
    }
    case 'CallExpression':
    case 'NewExpression':
      return parent.callee === node ? [] : namesOfArgument(parent, node, definitions);
    default:
      return [];
  }
}

/** These give back their argument in another form, or make it a default. */
const CONVERSION = /^(from|encode|atob|btoa|String|_?default|freeze|Set)$/;

/** The second argument of these is a key, as in `jwt.sign(user, key)`. */
const TAKES_KEY = /^(sign|verify|jwtVerify|createHmac|create(Dec|C)ipheriv)$/;
/** The first argument of these is no name for the second. */
const TAKES_TEXTS = /^(t|translate|replace(All)?)$/;

function namesOfArgument(
  call: NodeOf<'CallExpression' | 'NewExpression'>,
  node: Node,
  definitions: Definitions,
): string[] {
  const position = (call.arguments as Node[]).indexOf(node);
  const [first] = call.arguments;
  const callee = nameOf(call.callee) ?? '';
  if (position === 1 && TAKES_KEY.test(callee)) return ['secret'];
  // `headers.set('token', …)`, `env('JWT_SECRET', …)`
  const key = position === 1 && !TAKES_TEXTS.test(callee) ? literalText(first) : undefined;
  const parameter = call.callee.type === 'Identifier' ? parametersOf(definitions(call.callee))[position] : undefined;
  const names = [key, nameOf(parameter)].filter((name) => name !== undefined);
  if (names.length > 0) return names;
  if (position !== 0) return [];
  if (CONVERSION.test(callee)) return namesGivenTo(call, definitions);
  return /^(set|with|use)[A-Z]/.test(callee) || node.type === 'ObjectExpression' ? [callee] : [];
}

function parametersOf(node: Node | undefined): Node[] {
  if (!node || !isClass(node)) return node && isFunction(node) ? node.params : [];
  const constructor = node.body.body.find((each) => each.type === 'MethodDefinition' && each.kind === 'constructor');
  return (constructor as NodeOf<'MethodDefinition'> | undefined)?.value.params ?? [];
}

/** The names by which an expression's text looks secret, if it does. */
export function secretNameOf(node: Node, text: string, definitions: Definitions): string[] | undefined {
  const { parent } = node;
  // `env.SIGNING_KEY || '…'` says what its fallback is.
  const fallbackOf = parent.type === 'LogicalExpression' && parent.right === node ? nameOf(parent.left) : undefined;
  const names = namesGivenTo(node, definitions);
  // In `{ jwtSecret: { default: '…' } }` and `set('token', value)`, the last name says nothing.
  const telling = /^(default(Value)?|fallback|val(ue)?|.)$/.test(names.at(-1) ?? '') ? [names.slice(0, -1)] : [];
  const candidates = [...telling, names, ...(fallbackOf ? [[fallbackOf]] : [])];
  return candidates.find((each) => looksSecret(each, text));
}

/** What is put into a template is no part of a credential that is spelled there. */
const HOLE = '${}';

const stringsIn = memo((root: Node): { node: Node; text: string }[] => {
  const strings: { node: Node; text: string }[] = [];
  walk(root, (node) => {
    if (node.type === 'Literal' && typeof node.value === 'string') strings.push({ node, text: node.value });
    else if (node.type === 'TemplateLiteral')
      strings.push({ node, text: node.quasis.map(({ value }) => value.cooked).join(HOLE) });
  });
  return strings.filter(({ text }) => text.length >= MIN_SECRET_LENGTH);
});

export function secretsIn({ module, node: root }: Code, definitions = definitionsIn(module)): Secret[] {
  const inStrings = stringsIn(root).flatMap(({ node, text }): Secret | [] => {
    if (isPlainCredential(text)) return { node, name: namesGivenTo(node, definitions).at(-1), text, isPlain: true };
    if (text.includes(HOLE)) return looksSecret([], text) ? { node, text, isPlain: false } : [];
    const names = secretNameOf(node, text, definitions);
    return names ? { node, name: names.at(-1), text, isPlain: false } : [];
  });
  const inComments = module.comments
    .filter(({ start, end, value }) => root.start < start && end < root.end && isPlainCredential(value))
    .map(({ value }) => ({ node: root, text: value.trim(), isPlain: true }));
  return [...inStrings, ...inComments];
}
