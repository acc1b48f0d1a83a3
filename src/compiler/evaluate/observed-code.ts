// Rewrites a statement for the observer: it reads each free name through a function, and reports each of its writes.
import type MagicString from 'magic-string';
import { hoistedBy, rootOf } from '../analysis/code.ts';
import { freeVariablesOf } from '../analysis/free-variables.ts';
import {
  closest,
  contains,
  isCallable,
  isCalled,
  isClass,
  isFunction,
  isWritten,
  keyOf,
  startsNewCallee,
  thisOwner,
  walk,
} from '../parse/ast.ts';
import type { Callable, Identifier, Node, NodeOf } from '../parse/ast.ts';
import { DEFAULT_EXPORT, generatedKind } from '../parse/erase-types.ts';
import { excerptOf, replaceName } from '../parse/excerpt.ts';
import { memo } from '../parse/memo.ts';
import { identifierOf, referencesOf, scopeNodeOf, type Module, type Variable } from '../parse/module.ts';
import { TRACE } from './observer/protocol.ts';
import { ATTEMPT, functionMarker, READ, TRAP } from './protocol.ts';
import { functionIdOf, separableValues } from './unit-code.ts';

export interface ObservedCode {
  /** A function body that returns the value of each of `declares`. */
  body: string;
  declares: Variable[];
  /** What `READ` stands for, by index: a free name, or something else that ties the code to its place. */
  inputs: { node: Node; isWritten: boolean }[];
  functions: Callable[];
}

/** Whether exactly one function names a variable, which then is that function's own affair, as a cache is. */
export const isPrivateVariable = memo((variable: Variable): boolean => {
  const home = scopeNodeOf(variable);
  const users = referencesOf(variable).flatMap((reference) =>
    reference.init ? [] : [closest(identifierOf(reference), isFunction) ?? home],
  );
  return new Set(users).size === 1 && users[0] !== home;
});

export const observedCodeOf = memo((module: Module, root: Node): ObservedCode => new Rewriter(module, root).result());

class Rewriter {
  readonly #module: Module;
  readonly #root: Node;
  readonly #text: MagicString;
  readonly #code: ObservedCode = { body: '', declares: [], inputs: [], functions: [] };
  /** The functions that have a function or a class inside them. */
  readonly #makers = new Set<Node | undefined>();

  constructor(module: Module, root: Node) {
    this.#module = module;
    this.#root = root;
    this.#text = excerptOf(module, root);
  }

  result(): ObservedCode {
    const [module, root] = [this.#module, this.#root];
    const { names, ties } = freeVariablesOf(module, root);
    const free = new Set<Node>([...names, ...ties.map(({ node }) => node)]);
    const isDeclaration = root.type === 'VariableDeclarator' || isCallable(root);
    // A `var` inside a statement is the module's, so it becomes an assignment.
    const hoisted = new Set(
      isDeclaration ? [] : hoistedBy(module, root).flatMap(({ identifiers }) => identifiers as Node[]),
    );
    const { objects, values } = separableValues(module, root);
    walk(root, (node) => void (isCallable(node) && this.#makers.add(closest(node, isFunction))));
    walk(root, (node) => {
      if (values.has(node) || objects.has(node)) {
        const [before, after] = values.has(node) ? [`${ATTEMPT}(() => (`, '))'] : [`${TRAP}(`, ')'];
        if (node.type !== 'Identifier') this.#surround(node, before, after);
        else
          return void replaceName(
            this.#text,
            node,
            before + (free.has(node) ? this.#input(node, false) : node.name) + after,
          );
      }
      if (hoisted.has(node) || free.has(node)) {
        const isBare =
          hoisted.has(node) &&
          node.parent.type === 'VariableDeclarator' &&
          !node.parent.init &&
          !isLoopHead(node.parent.parent);
        replaceName(this.#text, node, isBare ? '0' : this.#input(node, hoisted.has(node) || isWritten(node)));
        return false;
      }
      if (
        node.type === 'VariableDeclaration' &&
        node.kind === 'var' &&
        !isDeclaration &&
        closest(node, (each) => each === root.parent || isCallable(each)) === root.parent
      )
        this.#text.update(node.start, node.start + 'var'.length, isLoopHead(node) ? ' ' : '0,');
      this.#trace(node);
      return true;
    });
    const body = `const $$born = ${TRACE}.step();\n${this.#statements()}`;
    this.#code.body = module.hasTypes(root) ? stripTypes(module, body) : body;
    return this.#code;
  }

  #input(node: Node, isAssigned: boolean): string {
    const read = `${READ}(${this.#code.inputs.push({ node, isWritten: isAssigned }) - 1})`;
    return isAssigned ? `${read}.value` : startsNewCallee(node) ? `(${read})` : read;
  }

  #trace(node: Node): void {
    if (isCallable(node)) this.#open(node);
    else if (node.type === 'ImportExpression')
      this.#text.update(node.start, node.start + 'import'.length, `${TRACE}.stop`);
    else if (node.type === 'MemberExpression') this.#traceMember(node);
    else if (node.type === 'AssignmentExpression' || node.type === 'UpdateExpression') this.#traceAssignment(node);
    else if (node.type === 'ThisExpression' && closest(node, isFunction)?.type === 'ArrowFunctionExpression') {
      const owner = thisOwner(node);
      if (owner && isFunction(owner))
        this.#text.update(node.start, node.end, `${TRACE}.kept(${this.#birthOf(owner, node)}, false, this)`);
    } else if (node.type === 'Identifier' && !isWritten(node) && !isCalled(node) && !startsNewCallee(node)) {
      const kept = this.#keptAt(node);
      if (kept) replaceName(this.#text, node, `${TRACE}.kept(${kept}, ${node.name})`);
    }
  }

  #traceMember(node: NodeOf<'MemberExpression'>): void {
    const { object, parent } = node;
    if (object.type === 'Super') return;
    const isPrivate = node.property.type === 'PrivateIdentifier';
    if (isWritten(node)) {
      const key = isPrivate ? undefined : keyOf(node);
      const isFill = parent.type === 'AssignmentExpression' && key === undefined && !isPrivate && this.#isFresh(parent);
      this.#surround(object, `${TRACE}.write((`, `), ${JSON.stringify(key ?? null)}, ${isFill})`);
    } else if (
      isPrivate &&
      object.type === 'ThisExpression' &&
      !isCalled(node) &&
      !startsNewCallee(node) &&
      !node.optional
    ) {
      this.#surround(node, `${TRACE}.field(this, `, ')');
    }
  }

  /** Whether an assignment gives a value that is not made from the old one, as a count is. */
  #isFresh({ left, right, operator }: NodeOf<'AssignmentExpression'>): boolean {
    const holder = rootOf(left);
    let isFresh = /^(\?\?|\|\|)?=$/.test(operator);
    walk(
      right,
      (node) =>
        (isFresh &&= !(node.type === 'Identifier' && holder.type === 'Identifier' && node.name === holder.name)),
    );
    return isFresh;
  }

  #traceAssignment(node: NodeOf<'AssignmentExpression' | 'UpdateExpression'>): void {
    const target = node.type === 'UpdateExpression' ? node.argument : node.left;
    const names: Identifier[] = [];
    walk(target, (each) =>
      each.type === 'Identifier' && isWritten(each) ? void names.push(each) : each.type !== 'MemberExpression',
    );
    for (const name of names) {
      const kept = this.#keptAt(name);
      if (kept) this.#surround(node, `${TRACE}.assign(${kept}, ${name.name} == null, `, ')');
    }
  }

  /** Where a function uses a variable from around it, inside this statement: when that was made, and whether it is private. */
  #keptAt(name: Identifier): string | undefined {
    const variable = this.#module.variableAt(name);
    const scope = variable && scopeNodeOf(variable);
    // The name that a function or class has for itself is no state.
    if (
      !scope ||
      !contains(this.#root, scope) ||
      scope.type === 'Program' ||
      (/^(Function|Class)Name$/.test(variable.defs[0]?.type) && variable.defs[0].node === scope)
    )
      return undefined;
    const owner = isFunction(scope) ? scope : closest(scope, isFunction);
    if (closest(name, (each) => isFunction(each) || each.type === 'PropertyDefinition') === owner) return undefined;
    return `${this.#birthOf(owner, name)}, ${isPrivateVariable(variable)}`;
  }

  /** An expression for the step in which `owner` was called. */
  #birthOf(owner: Node | undefined, use: Node): string {
    if (!owner || !isFunction(owner) || owner.async || !contains(this.#root, owner) || !contains(owner.body, use))
      return '$$born';
    return `$$born${owner.start}`;
  }

  /** Starts a function with its id, by which its text is told later. An async one finishes after its step, so it ends that. */
  #open(fn: Callable): void {
    this.#code.functions.push(fn);
    const marker = JSON.stringify(functionMarker(functionIdOf(this.#module, fn)));
    if (isClass(fn)) return void this.#text.appendLeft(fn.body.start + 1, `static{(${marker}, 0)}`);
    const entry = fn.async ? `${marker}, ${TRACE}.stop()` : marker;
    // A function whose variables an inner one may keep notes the step in which it is called.
    const born = !fn.async && this.#makers.has(fn) ? `$$born${fn.start}` : undefined;
    if (fn.body.type === 'BlockStatement')
      this.#text.appendLeft(fn.body.start + 1, `(${entry}, 0);${born ? `const ${born} = ${TRACE}.step();` : ''}`);
    else if (born) this.#surround(fn.body, `(${entry}, ((${born}) => (`, `))(${TRACE}.step()))`);
    else this.#surround(fn.body, `(${entry}, `, ')');
  }

  #surround(node: Node, before: string, after: string): void {
    // The space keeps it from joining a keyword.
    this.#text.appendRight(node.start, ` ${before}`).prependLeft(node.end, after);
  }

  #statements(): string {
    const [module, root] = [this.#module, this.#root];
    const text = ({ start, end }: Node): string => this.#text.slice(start, end);
    if (root.type !== 'VariableDeclarator' && !isCallable(root)) return `${text(root)}\n;return [];`;
    const declares = (this.#code.declares = module
      .declaredBy(root)
      .slice(0, root.type === 'VariableDeclarator' ? undefined : 1));
    const result = `\n;return [${declares.map(({ name }) => name)}];`;
    if (root.type !== 'VariableDeclarator' || (root.init && generatedKind(root.init))) return text(root) + result;
    if (!root.init) return 'return [];';
    if (declares[0]?.name === DEFAULT_EXPORT) return `return [{ default: (${text(root.init)}) }.default];`;
    return `const ${text(root.id)} = (${text(root.init)})${result}`;
  }
}

const isLoopHead = ({ parent, start }: Node): boolean =>
  (parent.type === 'ForInStatement' || parent.type === 'ForOfStatement') && parent.left.start === start;

function stripTypes(module: Module, body: string): string {
  const { code, problems } = module.transpile(`function unit() {${body}\n}`, true);
  return problems.length > 0 ? `${TRACE}.stop();` : code.slice(code.indexOf('{') + 1, code.lastIndexOf('}'));
}
