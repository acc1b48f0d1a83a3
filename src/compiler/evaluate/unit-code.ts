// Turns a declaration, or a call's arguments, into the code that the realm evaluates for a fold.
import type MagicString from 'magic-string';
import { callsAsyncFunction, catchesError, loadsModule, type Reason } from '../messages/reasons.ts';
import { ATTEMPT, ENTER, ENUMERATE, functionMarker, READ, TRAP } from './protocol.ts';
import { isCallable, isClass, isFunction, isWritten, keyOf, startsNewCallee, walk } from '../parse/ast.ts';
import type { Callable, Node } from '../parse/ast.ts';
import { DEFAULT_EXPORT, isEnum } from '../parse/erase-types.ts';
import { excerptOf, replaceName, withLineFeeds } from '../parse/excerpt.ts';
import { memo } from '../parse/memo.ts';
import type { Module } from '../parse/module.ts';
import { isGlobalCall } from '../analysis/known-values.ts';
import { stringInitialisersOf, whyEnumVaries } from '../analysis/typescript.ts';

/** Evaluable code for a declaration or for a call's arguments. It reaches the outside only through `READ(index)`. */
export interface UnitCode {
  /** A function body that returns an array: the declared values, or the arguments. */
  body: string;
  /** Why each read after the given ones ends the evaluation. */
  stops: Reason[];
  functions: Callable[];
}

let modulesSeen = 0;
const serialOf = memo<[Module], number>(() => modulesSeen++);

export function functionIdOf(module: Module, fn: Node): string {
  return `${serialOf(module)}_${fn.start}`;
}

/** The values in a declaration's object literals that may fail alone, such as one from the environment. */
export const separableValues = memo((module: Module, declaration: Node): { objects: Set<Node>; values: Set<Node> } => {
  const found = { objects: new Set<Node>(), values: new Set<Node>() };
  const visit = (node: Node): boolean => {
    if (node.type === 'CallExpression' && isGlobalCall(module, node, 'Object.freeze') && node.arguments.length === 1) {
      return visit(node.arguments[0]);
    }
    if (node.type !== 'ObjectExpression') return false;
    const values = node.properties.flatMap((property) => {
      if (property.type !== 'Property' || property.kind !== 'init' || keyOf(property) === '__proto__') return [];
      const { value } = property;
      return value.type === 'Literal' || isCallable(value) || visit(value) ? [] : [value];
    });
    if (values.length > 0) found.objects.add(node);
    for (const value of values) found.values.add(value);
    return true;
  };
  if (declaration.type === 'VariableDeclarator' && declaration.id.type === 'Identifier' && declaration.init) {
    visit(declaration.init);
  }
  return found;
});

/** `reads` are the nodes to replace, in the order of their indexes. A statement gives the values of its `hoisted` names. */
export function unitCodeOf(module: Module, root: Node, reads: Node[], hoisted?: string[]): UnitCode {
  const excerpt = excerptOf(module, root);
  const code: UnitCode = { body: '', stops: [], functions: [] };
  const stop = (node: Node, why: (place: string) => Reason): string =>
    `${READ}(${reads.length + code.stops.push(why(module.place(node))) - 1})`;

  const indexes = new Map(reads.map((node, index) => [node, index]));
  const { objects, values } = separableValues(module, root);
  const knownStrings = new Set<Node>();

  walk(root, (node) => {
    const index = indexes.get(node);
    const [before, after] = values.has(node)
      ? [`${ATTEMPT}(() => (`, '))']
      : objects.has(node)
        ? [`${TRAP}(`, ')']
        : ['', ''];
    // Oxc knows that `O.X` is a string only where it sees `O`, which a read hides.
    if (knownStrings.has(node)) surround(excerpt, node, '"" + (', ')');
    if (isEnum(node)) {
      for (const initialiser of stringInitialisersOf(module, node)) knownStrings.add(initialiser);
      // Where an enum is a unit of its own, each read of it is judged.
      const reason = node !== root && whyEnumVaries(module, node);
      if (reason) excerpt.appendRight(node.start, `${stop(node, () => reason)};`);
    }
    if (index !== undefined || (before && node.type === 'Identifier')) {
      const text = index === undefined ? module.textOf(node) : readAt(node, `${READ}(${index})`);
      replaceName(excerpt, node, before + text + after);
      return false;
    }
    if (before) surround(excerpt, node, before, after);
    if (isCallable(node)) {
      code.functions.push(node);
      const marker = `${ENTER}("${functionMarker(functionIdOf(module, node))}")`;
      // An async function turns any failure into a promise, and finishes later.
      const entry = isFunction(node) && node.async ? `${marker}, ${stop(node, callsAsyncFunction)}` : marker;
      if (isClass(node)) excerpt.appendLeft(node.body.start + 1, `static{${entry}}`);
      else if (node.body.type === 'BlockStatement') excerpt.appendLeft(node.body.start + 1, `(${entry});`);
      else surround(excerpt, node.body, `(${entry}, `, ')');
    } else if (node.type === 'ForInStatement') {
      surround(excerpt, node.right, ` ${ENUMERATE}((`, '))');
    } else if (node.type === 'TryStatement') {
      // A caught error may be one that only the frozen realm raises.
      surround(excerpt, node.block, '{try', `catch{${stop(node, catchesError)}}}`);
    } else if (node.type === 'ImportExpression') {
      excerpt.update(node.start, node.start + 'import'.length, stop(node, loadsModule));
    }
    return true;
  });

  const body = withLineFeeds(hoisted ? `${excerpt}\nreturn [${hoisted}];` : statementsOf(module, root, excerpt));
  code.body = module.hasTypes(root) ? stripTypes(module, body) : body;
  return code;
}

/** For use on the way down: what is added later goes inside what was added before. */
function surround(excerpt: MagicString, node: Node, before: string, after: string): void {
  excerpt.appendRight(node.start, before).prependLeft(node.end, after);
}

/** Never starts with a parenthesis where a statement could start, as it would join the line before. */
function readAt(node: Node, read: string): string {
  if (isWritten(node)) return `${read}.value`;
  return startsNewCallee(node) ? `(${read})` : read;
}

function statementsOf(module: Module, root: Node, excerpt: MagicString): string {
  const text = (node: Node): string => excerpt.slice(node.start, node.end);
  if (root.type === 'CallExpression') {
    const values = root.arguments.map((node) => (node.type === 'SpreadElement' ? text(node) : `(${text(node)})`));
    return `return [${values.join(', ')}];`;
  }
  if (root.type !== 'VariableDeclarator') return `return [${text(root)}];`;
  const names = module.declaredBy(root).map(({ name }) => name);
  const { id, init } = root;
  if (!init) return 'return [];';
  if (isEnum(root)) return `${text(root)}\nreturn [${names[0]}];`;
  if (names[0] === DEFAULT_EXPORT) return `return [{ default: (${text(init)}) }.default];`;
  return `const ${text(id)} = (${text(init)});\nreturn [${names.join(', ')}];`;
}

function stripTypes(module: Module, body: string): string {
  const { code, problems } = module.transpile(`function unit() {${body}\n}`, true);
  // Left as it is, the text fails to compile in the realm, and the site falls back.
  return problems.length > 0 ? body : code.slice(code.indexOf('{') + 1, code.lastIndexOf('}'));
}
