// The one answer to "where does this value come from", for local and imported values alike. It reports what the source
// shows, and says `unknown` for the rest.
import { closest, isCallable, isClass, isFunction, returnsOf, thisOwner } from '../../parse/ast.ts';
import type { Callable, Identifier, Node } from '../../parse/ast.ts';
import { entryOf } from '../../parse/memo.ts';
import { declarationOf, identifierOf, referencesOf, scopeNodeOf, type Variable } from '../../parse/module.ts';
import { rootOf, type Code, type Declared } from '../code.ts';
import { isGlobalObject } from '../globals.ts';
import { pathInPattern, type Path } from '../paths.ts';
import { additionsTo, withAdditions } from './additions.ts';
import { resultOf } from './calls.ts';
import { arrayAt, functionAt, instanceOf, keyAt, objectAt } from './objects.ts';
import { listAt, originAt, ownMembersAt, readFrom, through, under } from './origin.ts';
import type { Frame, Origin, Resolve } from './origin.ts';

/** Past these, an answer is `unknown`. They bound the time that a question takes, and never hide a doubt. */
const MAX_STEPS = 20_000;
const MAX_ALTERNATIVES = 200;
const MAX_DEPTH = 200;

export class Origins {
  readonly resolve: Resolve;
  /** By the call that a variable belongs to, if any. */
  readonly #variables = new Map<Frame | undefined, Map<Variable, Origin[]>>();
  #stepsLeft: number;
  #depth = 0;

  constructor(resolve: Resolve, moreSteps = 0) {
    this.#stepsLeft = MAX_STEPS + moreSteps;
    this.resolve = resolve;
  }

  get isExhausted(): boolean {
    return this.#stepsLeft < 0;
  }

  /** Counts work that a caller does on the same question. */
  spend(): boolean {
    return --this.#stepsLeft >= 0;
  }

  /** What an expression may be, during the call `frame`. */
  of(code: Code, frame?: Frame): Origin[] {
    if (code.node.type === 'Literal' && !code.node.regex) return [originAt(code, 'primitive')];
    if (!this.spend() || this.#depth > MAX_DEPTH) return [originAt(code, 'unknown')];
    this.#depth++;
    const found = this.#evaluate(code, frame);
    this.#depth--;
    return found.length > MAX_ALTERNATIVES ? [...found.slice(0, MAX_ALTERNATIVES), originAt(code, 'unknown')] : found;
  }

  /** What is at `path` in any of `origins`. A getter gives what it returns. */
  at(origins: Origin[], path: Path): Origin[] {
    const read = (holder: Origin, key: string | null): Origin[] =>
      this.members(holder, key).flatMap((value) => {
        if (!value.part) return value;
        const frame = { fn: value.node as Callable, args: [], self: () => [holder], closure: value.frame };
        return value.part === 'get' ? this.returnedBy(value, frame).map((each) => readFrom(holder, key, each)) : [];
      });
    return path.reduce((holders, key) => holders.flatMap((holder) => read(holder, key)), origins);
  }

  /** What `holder` has under `key`, inherited or not. An accessor gives its function. */
  members(holder: Origin, key: string | null): Origin[] {
    if (!this.spend()) return [readFrom(holder, key, originAt(holder, 'unknown'))];
    const own = ownMembersAt(holder, key);
    const values = own.flatMap(({ values, part }) => values().map((value) => (part ? { ...value, part } : value)));
    if (key !== null && !own.some(({ isSure }) => isSure)) {
      const inherited = (holder.prototypes?.() ?? []).flatMap((prototype) => this.members(prototype, key));
      values.push(...inherited.filter(({ kind }) => kind !== 'absent'));
    }
    if (holder.kind === 'global' && key !== null) {
      const name = holder.name ? `${holder.name}.${key}` : isGlobalObject(key) ? '' : key;
      values.push(originAt(holder, 'global', { name }));
    } else if (/^(package|argument|unknown|global)$/.test(holder.kind)) {
      values.push(
        originAt(holder, holder.kind === 'global' ? 'unknown' : holder.kind, {
          inputs: holder.inputs,
          maker: holder.maker,
        }),
      );
    }
    if (values.length === 0) values.push(originAt(holder, holder.kind === 'primitive' ? 'primitive' : 'absent'));
    return values.map((value) => readFrom(holder, key, value));
  }

  /** What one call of a function gives. */
  returnedBy({ module, node }: Code, frame: Frame): Origin[] {
    if (!isFunction(node) || node.generator) return [originAt({ module, node }, 'unknown')];
    const results = returnsOf(node);
    return results.flatMap((result, index) => {
      const origins = this.of({ module, node: result }, frame);
      return results.length > 1 ? under(origins, { fork: node, index, frame }) : origins;
    });
  }

  #evaluate(code: Code, frame: Frame | undefined): Origin[] {
    const { module, node } = code;
    const of = (part: Node): Origin[] => this.of({ module, node: part }, frame);
    if (isCallable(node)) return [functionAt(this, { module, node }, frame)];
    switch (node.type) {
      case 'Identifier':
        return this.#name({ module, node }, frame);
      case 'MemberExpression':
        return this.#member(code, of(node.object), keyAt(node));
      case 'ThisExpression':
        return this.#self(code, frame);
      case 'Super': {
        const base = closest(node, isClass)?.superClass;
        const isStatic =
          node.parent.type === 'CallExpression' || closest(node, (each) => 'static' in each && each.static);
        return base ? this.at(of(base), isStatic ? [] : ['prototype']) : [originAt(code, 'unknown')];
      }
      case 'ObjectExpression':
        return [objectAt(this, { module, node }, frame)];
      case 'ArrayExpression':
        return [arrayAt(this, code, node.elements, frame)];
      case 'ConditionalExpression':
        return [node.consequent, node.alternate].flatMap((way, index) => under(of(way), { fork: node, index, frame }));
      case 'LogicalExpression':
        // The left of `&&` is the result only if it is falsy.
        return [...(node.operator === '&&' ? [originAt(code, 'primitive')] : of(node.left)), ...of(node.right)];
      case 'SequenceExpression':
        return of(node.expressions.at(-1)!);
      case 'AssignmentExpression':
        if (node.operator === '=') return of(node.right);
        return /^(\|\||&&|\?\?)=$/.test(node.operator)
          ? [...of(node.left), ...of(node.right)]
          : [originAt(code, 'primitive')];
      case 'ChainExpression':
        return of(node.expression);
      case 'AwaitExpression':
        return of(node.argument);
      case 'CallExpression':
      case 'NewExpression':
        return through(resultOf(this, { module, node }, frame), { module, node, path: [] });
      case 'Literal':
        return [originAt(code, 'object')];
      default:
        return [
          originAt(
            code,
            /^(TemplateLiteral|(Binary|Unary|Update)Expression)$/.test(node.type) ? 'primitive' : 'unknown',
          ),
        ];
    }
  }

  /** In `ns.a`, the member of a namespace is a part of the name, and has been read already. */
  #member({ module, node }: Code, holders: Origin[], key: string | null): Origin[] {
    const root = rootOf(node);
    const use = root.type === 'Identifier' ? this.resolve(module, root)?.use : undefined;
    return use && use.end >= node.end ? holders : this.at(holders, [key]);
  }

  #name({ module, node }: Code<Identifier>, from: Frame | undefined): Origin[] {
    const resolved = this.resolve(module, node);
    if (!resolved) {
      if (/^(undefined|NaN|Infinity)$/.test(node.name)) return [originAt({ module, node }, 'primitive')];
      return [originAt({ module, node }, 'global', { name: isGlobalObject(node.name) ? '' : node.name })];
    }
    const use = { module, node: resolved.use };
    const frame = activationOf(resolved.variable, from);
    const known = entryOf(this.#variables, frame, () => new Map<Variable, Origin[]>());
    if (!known.has(resolved.variable)) {
      // A variable that is made from itself adds nothing by that way.
      known.set(resolved.variable, []);
      known.set(
        resolved.variable,
        resolved.opaque
          ? [originAt(use, resolved.opaque, { maker: resolved.opaque === 'package' ? resolved : undefined })]
          : this.#values(resolved, frame),
      );
    }
    // A module may add to what it imports.
    const local = module.variableAt(node);
    const isImport = local?.defs[0]?.type === 'ImportBinding' && resolved.use === node;
    const values = withAdditions(
      known.get(resolved.variable)!,
      isImport ? additionsTo(this, { module, variable: local }, {}) : [],
    );
    const origins = through(values.length > 0 ? values : [originAt(use, 'absent')], {
      ...use,
      path: [],
      declared: resolved,
    });
    const keeper = frame && keeperOf(frame, from);
    return keeper ? through(origins, { ...use, path: [], declared: keeper, isClosure: true }) : origins;
  }

  /** All that a variable is ever given. */
  #values(declared: Declared, activation: Frame | undefined): Origin[] {
    const { module, variable } = declared;
    const frame = activation ?? { owner: declared };
    const declaration = declarationOf(variable);
    const type = variable.defs[0]?.type;
    const values: Origin[] = [];
    if (type === 'Parameter') values.push(...this.#parameter(declared, activation));
    else if (declaration && isCallable(declaration)) values.push(...this.of({ module, node: declaration }, frame));
    else if (type !== 'Variable') values.push(originAt({ module, node: scopeNodeOf(variable) }, 'unknown'));
    for (const reference of referencesOf(variable)) {
      const source = reference.isWrite() && (reference.writeExpr as Node | null);
      if (!source) continue;
      const name = identifierOf(reference);
      const { parent } = source;
      if (parent.type === 'ForInStatement') continue;
      // A default value is that of its own part of the pattern.
      const skipped = parent.type === 'AssignmentPattern' ? pathInPattern(parent).length : 0;
      const path = [...(parent.type === 'ForOfStatement' ? [null] : []), ...pathInPattern(name).slice(skipped)];
      values.push(...this.at(this.of({ module, node: source }, frame), path));
    }
    return withAdditions(values, additionsTo(this, declared, frame));
  }

  #parameter({ module, variable }: Declared, frame: Frame | undefined): Origin[] {
    const node = variable.identifiers[0] as Node;
    const args = frame?.args;
    if (!args || !isFunction(frame.fn!)) return [originAt({ module, node }, frame ? 'argument' : 'unknown')];
    const index = frame.fn.params.findIndex(({ start, end }) => start <= node.start && node.end <= end);
    const rest = (): Origin =>
      listAt({ module, node }, () => args.slice(index).map((values, at) => ({ key: `${at}`, values, isSure: true })));
    const given = frame.fn.params[index].type === 'RestElement' ? [rest()] : (args[index]?.() ?? []);
    return this.at(given, pathInPattern(node));
  }

  #self(code: Code, from: Frame | undefined): Origin[] {
    const owner = thisOwner(code.node);
    // A field's initialiser runs as a part of its class's constructor.
    const runner = owner && isFunction(owner) ? owner : owner?.parent.parent;
    let frame = from;
    while (frame && frame.fn !== runner) frame = frame.closure;
    if (frame?.self) return frame.self();
    // With no caller in sight it is most likely the object that has the method, but may be one that inherits it.
    const member = owner && isFunction(owner) ? owner.parent : owner;
    const holder = member?.type === 'Property' ? member.parent : member?.parent?.parent;
    const unknown = originAt(code, 'unknown');
    if (!holder || !(holder.type === 'ObjectExpression' || isClass(holder))) return [unknown];
    const made = this.of({ module: code.module, node: holder });
    const isInstance = isClass(holder) && member!.type !== 'StaticBlock' && !(member as { static?: boolean }).static;
    return [...(isInstance ? [instanceOf(this, code, made)] : made), unknown];
  }
}

/** The call that a local variable belongs to. */
export function activationOf(variable: Variable, from: Frame | undefined): Frame | undefined {
  if (variable.scope.type === 'module') return undefined;
  const scope = scopeNodeOf(variable);
  const fn = isFunction(scope) ? scope : closest(scope, isFunction);
  let frame = fn && from;
  while (frame && frame.fn !== fn) frame = frame.closure;
  return frame;
}

/** Where a call was over before `from` began: the variable whose functions keep that call's variables alive. */
export function keeperOf(activation: Frame, from: Frame | undefined): Declared | undefined {
  return activation.owner && activation.owner.variable !== from?.owner?.variable ? activation.owner : undefined;
}
