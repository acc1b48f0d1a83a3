// What is worth saying about the code and values that a selection ships.
import { noteAt, type Note } from '../../messages/diagnostics.ts';
import * as notes from '../../messages/notes.ts';
import { findSites } from '../../sites/find.ts';
import { fixedNameOf } from '../../sites/page-name.ts';
import { closest, contains, keyOf, literalText, walk, type Node } from '../../parse/ast.ts';
import { valueOf } from '../../analysis/known-values.ts';
import { pathStep } from '../../../runtime/error.ts';
import type { Code } from '../code.ts';
import type { Decisions } from '../choice/decisions.ts';
import { environmentName } from '../names/defines.ts';
import { isProvided } from '../names/globals.ts';
import type { Selection, Settings, Shipped } from '../choice/selection.ts';
import { isMarkedPublic } from '../names/server-only.ts';
import { isImportMeta } from '../names/uses.ts';

const SECRET = /\b(pass(word|wd|phrase)s?|secrets?|token|(api|private|access) ?keys?)\b/;

/** A name that ends in one of these is about a secret, and holds none. */
const ABOUT =
  / (name|header|cookie|colou?r|type|url|path|prefix|param|field|label|id|pattern|placeholder|hint|error|message)$/;

function looksSecret(name: string): boolean {
  const words = name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .replace(/[^a-z]+/gi, ' ')
    .toLowerCase()
    .trim();
  return SECRET.test(words) && !ABOUT.test(words);
}

export function review(decisions: Decisions, settings: Settings, selection: Selection): Note[] {
  const found: Note[] = [];
  for (const shipped of selection.shipped.values()) {
    found.push(...namesLeftOpen(decisions, settings, shipped));
    const isCarried = !settings.passed.has(shipped.node);
    const { module, node: root, uses } = shipped;
    for (const { node, text } of uses.replacements) {
      const name = module.textOf(node);
      const key = name.split('.').at(-1)!;
      const isPrivate = /^["'`]./.test(text) && looksSecret(key) && !decisions.context.defines.isPublic(key);
      if (isPrivate && !isMarkedPublic({ module, node: root }))
        found.push(noteAt(module, node, notes.looksSecret(name)));
    }
    walk(root, (node) => {
      if (uses.dead.includes(node) || decisions.folded.has(node)) return false;
      const specifier = node.type === 'ImportExpression' ? startOf(node.source) : undefined;
      if (specifier?.startsWith('.')) found.push(noteAt(module, node, notes.relativeImport(specifier)));
      const name = isCarried ? nameGivenTo(node) : undefined;
      if (name && looksSecret(name) && isString({ module, node }) && !isMarkedPublic({ module, node })) {
        found.push(noteAt(module, node.parent, notes.looksSecret(name)));
      }
      return true;
    });
  }
  for (const { module, node, binding } of selection.bindings.values()) {
    if ('isLater' in binding && binding.isLater)
      found.push(noteAt(module, node, notes.laterHandler(module.textOf(node))));
  }
  return [...found, ...secretValues(selection)];
}

function namesLeftOpen(
  { context, folded }: Decisions,
  { recipient }: Settings,
  { module, node: root, uses }: Shipped,
): Note[] {
  const messages = new Map<string, Note>();
  const add = (node: Node, message: notes.Message): void => {
    if (!messages.has(message.message) && !closest(node, (call) => folded.has(call) && contains(root, call))) {
      messages.set(message.message, noteAt(module, node, message));
    }
  };
  for (const { node, what } of uses.ties) {
    const environment = isImportMeta(node) && environmentName(node);
    add(node, environment ? notes.privateEnvironment(environment, recipient) : notes.outerThis(what, recipient));
  }
  const isHandler = (name: string): boolean =>
    [...findSites(module, context.options.replace).values()].some(
      (site) => site.format.handler && fixedNameOf(context, site) === name,
    );
  for (const name of uses.globals) {
    if (name.name === 'arguments' || isProvided(context, module, name) || isHandler(name.name)) continue;
    const environment = environmentName(name);
    add(name, environment ? notes.privateEnvironment(environment, recipient) : notes.unknownName(name.name));
  }
  return [...messages.values()];
}

function startOf(node: Node): string | undefined {
  return node.type === 'TemplateLiteral' ? node.quasis[0].value.raw : literalText(node);
}

/** The key or variable that an expression is the value of. */
function nameGivenTo(node: Node): string | undefined {
  const { parent } = node;
  if (parent.type === 'Property' || parent.type === 'PropertyDefinition') {
    const key = parent.key.type === 'PrivateIdentifier' ? parent.key.name : keyOf(parent as never);
    return parent.value === node && parent.parent.type !== 'ObjectPattern' ? key : undefined;
  }
  const isGiven = parent.type === 'AssignmentExpression' || parent.type === 'AssignmentPattern';
  const target =
    isGiven && parent.right === node
      ? parent.left
      : parent.type === 'VariableDeclarator' && parent.init === node
        ? parent.id
        : undefined;
  return target?.type === 'MemberExpression' ? keyOf(target) : target?.type === 'Identifier' ? target.name : undefined;
}

/** A constant with a telling name of its own is reported where it is declared. */
function isString({ module, node }: Code): boolean {
  const variable = module.variableAt(node);
  const value = variable ? valueOf(variable) : node;
  if (!value || (variable && (looksSecret(variable.name) || isMarkedPublic({ module, node: value })))) return false;
  return Boolean(startOf(value)) && !(value.type === 'Literal' && typeof value.value !== 'string');
}

function secretValues({ demands }: Selection): Note[] {
  const found = new Map<string, Note>();
  for (const [{ strings }, { declaration, keys: start }] of demands) {
    const { module, variable, name } = declaration;
    for (const inner of strings) {
      const keys = [...start, ...inner];
      const words = [name, ...keys].filter((key) => !/^\d+$/.test(key));
      // Design tokens are no secret, so only a string's own key counts as a token.
      const isSecret = words.some((word, index) =>
        looksSecret(index === words.length - 1 ? word : word.replace(/token/gi, '')),
      );
      const node = isSecret && (memberAt(valueOf(variable), keys) ?? (variable.identifiers[0] as Node));
      if (!node || isMarkedPublic({ module, node })) continue;
      const label = name + keys.map(pathStep).join('');
      // One notice for a table is enough.
      const id = `${module.file}:${node.start}`;
      if (!found.has(id)) found.set(id, noteAt(module, node, notes.looksSecret(label)));
    }
  }
  return [...found.values()];
}

/** The property that an object literal has at `keys`, or the nearest one on the way. */
function memberAt(node: Node | undefined, [key, ...rest]: string[]): Node | undefined {
  if (node?.type === 'CallExpression') return memberAt(node.arguments[0], [key, ...rest]);
  const property =
    node?.type === 'ObjectExpression'
      ? node.properties.findLast((each) => each.type === 'Property' && keyOf(each) === key)
      : undefined;
  return property?.type === 'Property' && key !== undefined ? (memberAt(property.value, rest) ?? property) : undefined;
}
