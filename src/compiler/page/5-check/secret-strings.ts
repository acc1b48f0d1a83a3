// The strings in a piece of code that look like credentials, each with the name that it goes by.
import { isPlainCredential, looksSecret } from '../../messages/credentials.ts';
import { closest, isFunction, keyOf, literalText, walk, type Node } from '../../parse/ast.ts';
import { memo } from '../../parse/memo.ts';
import type { Module } from '../../parse/module.ts';

export interface Secret {
  node: Node;
  name?: string;
  text: string;
  /** Whether its form alone shows it. */
  isPlain: boolean;
}

function nameOf(node: Node | null | undefined): string | undefined {
  if (node?.type === 'Identifier' || node?.type === 'PrivateIdentifier') return node.name.replace(/(?<=.)\$\d+$/, '');
  if (node?.type === 'ChainExpression') return nameOf(node.expression);
  return node?.type === 'MemberExpression'
    ? (keyOf(node) ?? (node.computed ? undefined : nameOf(node.property)))
    : node
      ? literalText(node)
      : undefined;
}

/** The variables and keys that an expression ends up under, from the outermost to its own. */
export function namesGivenTo(module: Module, node: Node): string[] {
  const { parent } = node;
  const under = (name: string | undefined, holder?: Node): string[] => [
    ...(holder ? namesGivenTo(module, holder) : []),
    ...(name ? [name] : []),
  ];
  switch (parent.type) {
    case 'Property':
      return parent.value === node ? under(parent.computed ? undefined : nameOf(parent.key), parent.parent) : [];
    case 'PropertyDefinition':
    case 'MethodDefinition':
      return parent.value === node ? under(nameOf(parent.key)) : [];
    case 'VariableDeclarator':
      return under(nameOf(parent.id));
    case 'AssignmentExpression':
    case 'AssignmentPattern':
      return parent.right === node ? under(nameOf(parent.left)) : [];
    case 'LogicalExpression': {
      // `env.SIGNING_KEY || '…'` says what its fallback is, where nothing else does.
      const outer = namesGivenTo(module, parent);
      return outer.length === 0 && parent.right === node ? under(nameOf(parent.left)) : outer;
    }
    case 'ConditionalExpression':
      return parent.test === node ? [] : namesGivenTo(module, parent);
    case 'BinaryExpression':
      return /^[!=]=/.test(parent.operator)
        ? under(nameOf(parent.left === node ? parent.right : parent.left))
        : parent.operator === '+'
          ? namesGivenTo(module, parent)
          : [];
    case 'TemplateLiteral':
    case 'ArrayExpression':
      return namesGivenTo(module, parent);
    case 'ReturnStatement':
    case 'ArrowFunctionExpression': {
      const fn = parent.type === 'ReturnStatement' ? closest(parent, isFunction) : parent;
      return fn?.id ? [fn.id.name] : fn ? namesGivenTo(module, fn).slice(-1) : [];
    }
    case 'CallExpression':
    case 'NewExpression':
      return parent.callee === node ? [] : namesOfArgument(module, parent, node);
    default:
      return [];
  }
}

/** As in `headers.set('token', …)`, `setPassword(…)`, `Buffer.from(…)` and `connect({ … })`. */
function namesOfArgument(module: Module, call: Node & { callee: Node; arguments: Node[] }, node: Node): string[] {
  const [first, second] = call.arguments;
  const callee = nameOf(call.callee) ?? '';
  if (node === second && first.type === 'Literal' && typeof first.value === 'string') return [first.value];
  if (node !== first || node.type === 'ObjectExpression') return [];
  return /^(from|encode|atob|btoa|String|default|freeze)$/.test(callee)
    ? namesGivenTo(module, call)
    : /^(set|with|use)[A-Z]/.test(callee)
      ? [callee]
      : [];
}

export const secretsIn = memo((module: Module, root: Node): Secret[] => {
  const found: Secret[] = [];
  const consider = (node: Node, text: string, mayBeNamed: boolean): void => {
    const isPlain = isPlainCredential(text);
    const names = isPlain || (mayBeNamed && text.length > 5) ? namesGivenTo(module, node) : [];
    if (isPlain || (names.length > 0 && looksSecret(names, text)))
      found.push({ node, name: names.at(-1), text, isPlain });
  };
  walk(root, (node) => {
    if (node.type === 'Literal' && typeof node.value === 'string') consider(node, node.value, true);
    // What is put into a template is no part of a credential that is spelled there.
    else if (node.type === 'TemplateLiteral')
      consider(node, node.quasis.map(({ value }) => value.cooked).join('${}'), node.expressions.length === 0);
  });
  for (const { start, end, value } of module.comments) {
    if (root.start < start && end < root.end && isPlainCredential(value))
      found.push({ node: root, text: value.trim(), isPlain: true });
  }
  return found;
});
