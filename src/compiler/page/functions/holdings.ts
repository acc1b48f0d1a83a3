// Lists where in another module's value each function is held. A wrong entry would give a function another's text.
import type { Context } from '../../context.ts';
import type { Path } from '../../evaluate/protocol.ts';
import { portableArgumentOf } from '../../sites/portable.ts';
import { isCallable, isClass, isFunction, keyOf, literalText, returnsOf } from '../../parse/ast.ts';
import type { ClassNode, FunctionNode, Identifier, Node, NodeOf } from '../../parse/ast.ts';
import { globalPathOf } from '../../analysis/known-values.ts';
import { declarationOf, identifierOf, referencesOf, type Module } from '../../parse/module.ts';
import { additionsTo, pathInPattern } from '../flow/additions.ts';
import type { Code } from '../code.ts';
import { conditionText, returnIndexText } from './conditions.ts';
import { at, holding, oneOf, overlaid, under, type Holding, type Sibling } from './holding.ts';
import { meaningOf } from '../names/meaning.ts';
import { rootAt, wrapsFunction } from './roots.ts';

/** One call of a function. That of the builder has no `args`, since those are the site's. */
interface Scope {
  fn: FunctionNode;
  args?: (() => Promise<Holding[]>)[];
  outer?: Scope;
}

const MAX_STEPS = 5000;

export class Holdings {
  readonly #context: Context;
  /** The function whose result is listed, if any. */
  readonly #builder: Code<FunctionNode> | undefined;
  readonly #open = new Set<unknown>();
  #stepsLeft = MAX_STEPS;

  constructor(context: Context, builder?: Code<FunctionNode>) {
    this.#context = context;
    this.#builder = builder;
  }

  ofResult(): Promise<Holding[]> {
    return this.#result(this.#builder!, { fn: this.#builder!.node });
  }

  ofFields(module: Module, { body }: ClassNode): Promise<Holding[]> {
    const fields = body.body.filter(
      (each) => each.type === 'PropertyDefinition' && !each.static && each.key.type !== 'PrivateIdentifier',
    );
    return this.#members(module, fields, undefined);
  }

  async of(module: Module, node: Node | null | undefined, scope?: Scope): Promise<Holding[]> {
    if (!node || /^(Literal|Template|Binary|Unary|Update)/.test(node.type) || module.file.endsWith('.json')) return [];
    if (--this.#stepsLeft < 0) return [holding('unknown')];
    const of = (part: Node | null | undefined): Promise<Holding[]> => this.of(module, part, scope);
    if (isCallable(node))
      return [
        holding({ module, node }),
        ...(isClass(node)
          ? await this.#members(
              module,
              node.body.body.filter((each) => 'key' in each && each.static && each.key.type !== 'PrivateIdentifier'),
              scope,
            )
          : []),
      ];
    const named =
      node.type === 'Identifier' || node.type === 'MemberExpression'
        ? await rootAt(this.#context, { module, node })
        : undefined;
    if (named && !isClass(named.node)) return [holding(named)];

    switch (node.type) {
      case 'Identifier':
        return this.#name(module, node, scope);
      case 'MemberExpression': {
        const meaning = node.object.type === 'Identifier' && (await meaningOf(this.#context, module, node.object));
        return meaning && meaning.use === node ? of(node.object) : at(keyOf(node) ?? null, await of(node.object));
      }
      case 'ObjectExpression':
        return this.#members(module, node.properties, scope);
      case 'ArrayExpression': {
        const spread = node.elements.findIndex((element) => element?.type === 'SpreadElement');
        const [fixed, moved]: [Holding[], Holding[][]] = [[], []];
        for (const [index, element] of node.elements.entries()) {
          if (spread < 0 || index < spread) fixed.push(...under(`${index}`, await of(element)));
          else
            moved.push(
              under(null, element?.type === 'SpreadElement' ? at(null, await of(element.argument)) : await of(element)),
            );
        }
        return [...fixed, ...oneOf([...moved, fixed]).filter(({ path }) => path[0] === null)];
      }
      case 'ConditionalExpression': {
        const test = this.#isInBuilder(scope) ? conditionText(this.#builder!, node.test) : undefined;
        return oneOf(
          [await of(node.consequent), await of(node.alternate)],
          test === undefined ? [] : [test, `!(${test})`],
        );
      }
      case 'LogicalExpression':
        return node.operator === '&&'
          ? oneOf([await of(node.right)])
          : oneOf([await of(node.left), await of(node.right)]);
      case 'ChainExpression':
        return of(node.expression);
      case 'AwaitExpression':
        return of(node.argument);
      case 'CallExpression':
      case 'NewExpression':
        return this.#call(module, node, scope);
      default:
        return [holding('unknown')];
    }
  }

  #isInBuilder(scope: Scope | undefined): boolean {
    return scope !== undefined && !scope.args;
  }

  async #members(module: Module, members: Node[], scope: Scope | undefined): Promise<Holding[]> {
    const lastSpread = members.findLastIndex(({ type }) => type === 'SpreadElement');
    const siblings = members.slice(lastSpread + 1).flatMap((member): Sibling[] => {
      const key = member.type === 'Property' ? keyOf(member) : undefined;
      const value = member.type === 'Property' && member.value.type === 'Literal' ? member.value.value : undefined;
      return key !== undefined && /string|number|boolean/.test(typeof value) ? [[0, key, value]] : [];
    });
    let all: Holding[] = [];
    for (const member of members) {
      if (member.type === 'SpreadElement') {
        // A getter is read as it is copied, and `a && { … }` may copy nothing.
        const later = (await this.of(module, member.argument, scope)).map((each) =>
          each.part && each.path.length === 1 ? { ...holding('unknown'), path: each.path } : each,
        );
        const mayBeSkipped = /^(Logical|Conditional)/.test(member.argument.type);
        all = mayBeSkipped ? oneOf([all, later]) : overlaid(all, later);
        continue;
      }
      const { value, kind } = member as NodeOf<'Property'>;
      const key = keyOf(member as NodeOf<'Property'>) ?? null;
      const part = kind === 'get' || kind === 'set' ? kind : undefined;
      // A lowered field is given no name.
      const isNamedByKey =
        member.type === 'Property' &&
        key !== null &&
        !part &&
        value &&
        isFunction(value) &&
        !value.id &&
        !value.async &&
        !value.generator;
      const own = under(key, await this.of(module, value, scope), siblings).map((each) =>
        each.path.length === 1 ? { ...each, part, name: isNamedByKey ? key : each.name } : each,
      );
      if (key === null) all = oneOf([all, own]);
      else all = [...all.filter((each) => each.path[0] !== key || (part && each.part && each.part !== part)), ...own];
    }
    return all;
  }

  async #name(module: Module, name: Identifier, scope: Scope | undefined): Promise<Holding[]> {
    const meaning = await meaningOf(this.#context, module, name);
    if (!meaning) return name.name === 'undefined' ? [] : [holding('unknown')];
    const { module: home, variable, foreign } = meaning;
    const declaration = declarationOf(variable);
    if (foreign || !declaration || this.#open.has(variable)) return [holding('unknown')];
    const from = (all: Holding[], path: Path): Holding[] => path.reduce((inner, key) => at(key, inner), all);
    const inner = variable.scope.type === 'module' ? undefined : scope;
    this.#open.add(variable);
    const ways: Holding[][] = [];
    if (variable.defs[0].type === 'Parameter') {
      let call = scope;
      while (call && call.fn !== declaration) call = call.outer;
      const identifier = variable.identifiers[0] as Node;
      const index =
        call?.fn.params.findIndex(({ start, end }) => start <= identifier.start && identifier.end <= end) ?? -1;
      const isPlain = call?.args && call.fn.params[index].type !== 'RestElement';
      ways.push(
        isPlain
          ? from((await call!.args![index]?.()) ?? [], pathInPattern(identifier, call!.fn.body))
          : [holding(this.#isInBuilder(call) ? 'given' : 'unknown')],
      );
    } else if (isCallable(declaration)) ways.push(await this.of(home, declaration, inner));
    for (const reference of referencesOf(variable)) {
      const value = reference.isWrite() && (reference.writeExpr as Node | null);
      if (value) ways.push(from(await this.of(home, value, inner), pathInPattern(identifierOf(reference), value)));
    }
    for (const { at: path, value } of additionsTo(home, variable)) {
      ways.push(path.reduceRight((all, key) => under(key, all), await this.of(home, value, inner)));
    }
    this.#open.delete(variable);
    return oneOf(ways);
  }

  async #call(
    module: Module,
    call: NodeOf<'CallExpression' | 'NewExpression'>,
    scope: Scope | undefined,
  ): Promise<Holding[]> {
    const of = (part: Node | null | undefined): Promise<Holding[]> => this.of(module, part, scope);
    const { callee } = call;
    const [first] = call.arguments;
    const global = globalPathOf(module, callee);
    if (portableArgumentOf(module, call) || /^(Object\.(freeze|seal)|Set)$/.test(global ?? '')) return of(first);
    if (global === 'Object.assign') {
      let all: Holding[] = [];
      for (const argument of call.arguments) all = overlaid(all, await of(argument));
      return all;
    }
    if (global === 'Map' && first?.type === 'ArrayExpression') {
      const entries = [];
      for (const entry of first.elements) {
        const [key, value] = entry?.type === 'ArrayExpression' ? entry.elements : [];
        const isText = key?.type === 'Literal' && typeof key.value === 'string';
        entries.push(value ? under(isText ? literalText(key)! : null, await of(value)) : [holding('unknown')]);
      }
      return oneOf(entries);
    }
    if (/^(Math|JSON|Number|String|Boolean|Date|RegExp|URL)\b/.test(global ?? '')) return [];

    const isMap = callee.type === 'MemberExpression' && keyOf(callee) === 'map' && first;
    const called =
      call.type === 'CallExpression'
        ? await rootAt(this.#context, { module, node: isMap ? first : callee })
        : undefined;
    const hasSpread = call.arguments.some(({ type }) => type === 'SpreadElement');
    if (!called || !isFunction(called.node) || called.node.generator || hasSpread) {
      return [
        { ...holding('unknown'), unseen: wrapsFunction({ module, node: call }) ? { module, node: call } : undefined },
      ];
    }
    const args = isMap
      ? [async () => at(null, await of(callee.object))]
      : call.arguments.map((argument) => () => of(argument));
    const result = await this.#result(called as Code<FunctionNode>, { fn: called.node, args, outer: scope });
    return isMap ? under(null, result) : result;
  }

  async #result({ module, node: fn }: Code<FunctionNode>, scope: Scope): Promise<Holding[]> {
    if (this.#open.has(fn)) return [holding('unknown')];
    this.#open.add(fn);
    const ways = [];
    for (const result of returnsOf(fn)) ways.push(await this.of(module, result, scope));
    this.#open.delete(fn);
    const index = ways.length > 1 && this.#isInBuilder(scope) ? returnIndexText(this.#builder!) : undefined;
    return oneOf(ways, index === undefined ? [] : ways.map((_, position) => `${index}===${position}`));
  }
}
