// Escape analysis: finds each use of a value that may change it, or hand it to code that is not followed.
import type { CallExpression, MemberExpression, NewExpression } from 'acorn';
import type { Path, Risk } from '../../evaluate/protocol.ts';
import type { Sites } from '../../sites/find.ts';
import { closest, contains, isCalled, isFunction, isWritten, keyOf } from '../../parse/ast.ts';
import type { FunctionNode, Node } from '../../parse/ast.ts';
import { flowOfGlobal, METHOD_FLOWS, onlyReads, PATTERN_METHODS, type Flow } from '../../analysis/built-ins.ts';
import { readsOf, referencesOf, scopeNodeOf, type Module, type Variable } from '../../parse/module.ts';
import { exposureOf, type Exposure } from '../../analysis/exposure.ts';
import { item, LIST, member, reachable, wrap, type Held } from './containers.ts';
import { globalPathOf, localFunction } from '../../analysis/known-values.ts';

/** A use that may change a value or hand it on. The realm, which has the value, decides whether that matters. */
export interface Escape {
  kind: Risk['kind'];
  path: Path;
  method?: string | null;
  node: Node;
  /** The code that must run for it to happen: `node`, or the outermost call that the value was followed into. */
  anchor: Node;
  exposure?: Exposure['by'];
  /** Set for `x.map(…)` or `Object.freeze(x)`, which matter only if `x` has its own `map`, or is a global RegExp. */
  isLatent?: true;
}

/** A call that the value was followed into, and what becomes of what the function returns. */
interface Frame {
  call: Node;
  fn: FunctionNode;
  result: 'value' | 'listed' | 'dropped' | 'lost';
}

const MAX_DEPTH = 8;
const MAX_STEPS_PER_USE = 500;
/** Keys whose functions the language or a writer calls unasked, with the object as `this`. */
const IMPLICIT_METHOD = /^(toJSON|toString|valueOf|then|__proto__)$/;
const NO_METHOD = /^(Literal|TemplateLiteral|(Object|Array|ArrowFunction|Binary|Unary)Expression)$/;

/**
 * Follows a value from `uses` through aliases, containers and calls of local functions. Each kind of use that is
 * known to be harmless has a case below; any other is an escape.
 */
export function escapesOf(module: Module, sites: Sites, source: Variable | Node[]): Escape[] {
  return followValue(module, sites, source).filter(({ isLatent }) => !isLatent);
}

/** Like `escapesOf`, but with the latent escapes too. */
export function followValue(module: Module, sites: Sites, source: Variable | Node[]): Escape[] {
  const escapes: Escape[] = [];
  const seen = new Map<Node, Set<string>>();
  let stepsLeft = MAX_STEPS_PER_USE * (1 + (Array.isArray(source) ? source : referencesOf(source)).length);

  function report(kind: Escape['kind'], node: Node, held: Held, frames: Frame[], more?: Partial<Escape>): void {
    escapes.push({ kind, path: reachable(held), node, anchor: frames[0]?.call ?? node, ...more });
  }

  function followVariable(variable: Variable, held: Held, frames: Frame[]): void {
    const exposure = exposureOf(module, variable);
    if (exposure) report('escape', exposure.node, held, [], { exposure: exposure.by, anchor: module.program });
    // A variable that outlives the call may be read during any other.
    const frame = frames.at(-1);
    const kept = frame && contains(frame.fn, scopeNodeOf(variable)) ? frames : [];
    for (const read of readsOf(variable)) follow(read, held, kept);
  }

  function bind(target: Node, held: Held | undefined, frames: Frame[]): void {
    if (!held) return;
    if (target.type === 'AssignmentPattern') return bind(target.left, held, frames);
    if (target.type === 'ArrayPattern') {
      for (const element of target.elements) {
        if (element?.type === 'RestElement') bind(element.argument, wrap(item(held), LIST), frames);
        else if (element) bind(element, item(held), frames);
      }
    } else if (target.type === 'ObjectPattern') {
      for (const property of target.properties) {
        if (property.type === 'RestElement') bind(property.argument, wrap(held, { kind: 'copy' }), frames);
        else bind(property.value, member(held, keyOf(property) ?? null), frames);
      }
    } else {
      const variable = target.type === 'Identifier' ? module.lookUp(target.name, target) : undefined;
      if (variable) followVariable(variable, held, frames);
      else report('escape', target, held, frames);
    }
  }

  function follow(node: Node, held: Held | undefined, frames: Frame[]): void {
    if (!held) return;
    const state = JSON.stringify([held, frames.map(({ call, result }) => [call.start, call.end, result])]);
    const states = seen.get(node) ?? new Set();
    if (states.has(state)) return;
    seen.set(node, states.add(state));
    const isTooFar = --stepsLeft < 0 || held.path.length + held.wrappers.length + frames.length > MAX_DEPTH;
    if (isTooFar || !followUse(node, held, frames)) report('escape', node, held, frames);
  }

  /** Returns whether the use is one that is understood. */
  function followUse(node: Node, held: Held, frames: Frame[]): boolean {
    const { parent } = node;
    const onwards = (next: Node, nextHeld: Held | undefined): true => (follow(next, nextHeld, frames), true);
    const bound = (target: Node, nextHeld: Held): true => (bind(target, nextHeld, frames), true);
    switch (parent.type) {
      case 'ExpressionStatement':
      case 'UnaryExpression':
      case 'UpdateExpression':
      case 'IfStatement':
      case 'WhileStatement':
      case 'DoWhileStatement':
      case 'ForStatement':
      case 'ForInStatement':
      case 'SwitchStatement':
      case 'SwitchCase':
      case 'ExportSpecifier':
        return true;
      case 'BinaryExpression':
        // A class can define what `instanceof` does with the value.
        return parent.operator !== 'instanceof' || parent.right === node || module.isGlobal(parent.right);
      case 'TemplateLiteral':
        return parent.parent.type !== 'TaggedTemplateExpression';
      case 'ChainExpression':
      case 'LogicalExpression':
        return onwards(parent, held);
      case 'ConditionalExpression':
        return parent.test === node || onwards(parent, held);
      case 'SequenceExpression':
        return parent.expressions.at(-1) !== node || onwards(parent, held);
      case 'MemberExpression':
        return parent.object !== node || followMember(parent, held, frames);
      case 'ArrayExpression':
        return onwards(parent, wrap(held, LIST));
      case 'Property': {
        if (parent.value !== node) return true;
        const wrapped = wrap(held, { kind: 'object', key: keyOf(parent) ?? null });
        return isInert(parent.parent, node) && onwards(parent.parent, wrapped);
      }
      case 'SpreadElement': {
        const list = parent.parent;
        if (list.type === 'ObjectExpression') return isInert(list, node) && onwards(list, wrap(held, { kind: 'copy' }));
        return onwards(parent, item(held));
      }
      case 'VariableDeclarator':
        return bound(parent.id, held);
      case 'AssignmentPattern':
        return bound(parent.left, held);
      case 'AssignmentExpression':
        if (!/^(|\|\||&&|\?\?)=$/.test(parent.operator)) return true;
        return (parent.left === node || bound(parent.left, held)) && onwards(parent, held);
      case 'ForOfStatement':
        return bound(
          parent.left.type === 'VariableDeclaration' ? parent.left.declarations[0].id : parent.left,
          item(held),
        );
      case 'ArrowFunctionExpression':
        return followReturn(parent, held, frames);
      case 'ReturnStatement': {
        const fn = closest(parent, isFunction);
        return fn !== undefined && followReturn(fn, held, frames);
      }
      case 'CallExpression':
      case 'NewExpression':
        return parent.callee === node ? parent.type === 'CallExpression' : followArgument(parent, node, held, frames);
      default:
        return false;
    }
  }

  function followMember(access: MemberExpression, held: Held, frames: Frame[]): boolean {
    const key = keyOf(access) ?? null;
    const [wrapper] = held.wrappers;
    if (isWritten(access)) {
      if (!wrapper) report('write', access, held, frames);
      else if (
        key === null
          ? wrapper.kind !== 'list'
          : IMPLICIT_METHOD.test(key) || (wrapper.kind === 'list' && METHOD_FLOWS.has(key))
      )
        return false;
      // `a.b ??= c` gives the old value.
      if (wrapper && access.parent.type === 'AssignmentExpression') follow(access, member(held, key), frames);
      return true;
    }
    if (!isCalled(access)) return (follow(access, member(held, key), frames), true);

    const flow = key === null ? undefined : METHOD_FLOWS.get(key);
    const call = access.parent;
    if (call.type !== 'CallExpression' || (wrapper && !(wrapper.kind === 'list' && flow))) return false;
    if (!wrapper && (!flow || flow.mutates)) report('call', access, held, frames, { method: key });
    else if (flow) {
      // The object may have a member of its own by that name.
      if (!wrapper) report('call', access, held, frames, { method: key, isLatent: true });
      followMethod(call, flow, held, frames);
    }
    return true;
  }

  function followMethod(call: CallExpression, { callback, returns }: Flow, held: Held, frames: Frame[]): void {
    const [argument] = call.arguments;
    if (callback && argument && !onlyReads(globalPathOf(module, argument) ?? '')) {
      const fn = localFunction(module, argument);
      const result = returns === 'mapped' ? 'listed' : returns === 'reduced' ? 'lost' : 'dropped';
      callback.forEach((receives, index) => {
        const given = receives === 'item' ? item(held) : receives === 'subject' ? held : undefined;
        if (given && !(fn && enter({ call, fn, result }, index, given, frames))) report('escape', call, given, frames);
      });
    }
    // A reduction of one item gives that item without calling back.
    if (returns === 'item' || (returns === 'reduced' && call.arguments.length < 2 && callback!.length > 3)) {
      follow(call, item(held), frames);
    }
    if (returns === 'nested') report('escape', call, item(held), frames);
    if (returns === 'subject') follow(call, held, frames);
    if (returns === 'items') follow(call, wrap(item(held), LIST), frames);
    if (returns === 'entries') follow(call, wrap(wrap(item(held), LIST), LIST), frames);
  }

  function followArgument(call: CallExpression | NewExpression, node: Node, held: Held, frames: Frame[]): boolean {
    const site = sites.get(call);
    const index = call.arguments.findIndex((argument) => argument === node);
    // A handler keeps its object, and hands out its parts.
    if (site) return !site.format.handler || index > 0;
    const callee = globalPathOf(module, call.callee) ?? '';
    if (onlyReads(callee)) return true;
    if (call.arguments.slice(0, index + 1).some((argument) => argument.type === 'SpreadElement')) return false;

    const onwards = (next: Held): true => (follow(call, next, frames), true);
    const lost = (kind: Escape['kind'], part: Held): true => (report(kind, call, part, frames), true);
    const [, second] = call.arguments;
    if (flowOfGlobal(callee)?.mutates) return index === 0 ? lost('write', held) : lost('escape', item(held));
    if (callee === 'JSON.stringify') return index > 0 || !second || second.type === 'Literal';
    if (callee === 'structuredClone') return !second;
    if (callee === 'Object.freeze') {
      if (held.wrappers.length === 0) report('freeze', call, held, frames, { isLatent: true });
      return onwards(held);
    }
    if (callee === 'Object.entries') return onwards(wrap(wrap(item(held), LIST), LIST));
    if (callee === 'Map' || callee === 'Object.fromEntries') return lost('escape', item(item(held)));
    if (/^(Object\.values|Array\.from|Set)$/.test(callee)) {
      return second ? lost('escape', item(held)) : onwards(wrap(item(held), LIST));
    }
    if (call.type === 'NewExpression') return false;
    if (call.callee.type === 'MemberExpression' && PATTERN_METHODS.test(keyOf(call.callee) ?? '')) {
      return index === 0 && held.wrappers.length === 0 && lost('pattern', held);
    }
    const fn = localFunction(module, call.callee);
    return fn !== undefined && enter({ call, fn, result: 'value' }, index, held, frames);
  }

  function enter(frame: Frame, index: number, held: Held, frames: Frame[]): boolean {
    const { fn } = frame;
    const implicit = fn.type === 'ArrowFunctionExpression' ? undefined : module.lookUp('arguments', fn);
    if (implicit && referencesOf(implicit).length > 0) return false;
    const last = fn.params.at(-1);
    if (last?.type === 'RestElement' && index >= fn.params.length - 1) {
      bind(last.argument, wrap(held, LIST), [...frames, frame]);
    } else if (index < fn.params.length) {
      bind(fn.params[index], held, [...frames, frame]);
    }
    return true;
  }

  function followReturn(fn: FunctionNode, held: Held, frames: Frame[]): boolean {
    if (fn.async || fn.generator) return false;
    const frame = frames.at(-1);
    if (frame?.fn === fn) {
      const { call, result } = frame;
      if (result === 'value' || result === 'listed') {
        follow(call, result === 'listed' ? wrap(held, LIST) : held, frames.slice(0, -1));
      }
      return result !== 'lost';
    }
    const calls = callsOf(module, fn);
    for (const call of calls ?? []) follow(call, held, frame && contains(frame.fn, call) ? frames : []);
    return calls !== undefined;
  }

  const whole: Held = { path: [], wrappers: [] };
  if (Array.isArray(source)) for (const use of source) follow(use, whole, []);
  else followVariable(source, whole, []);
  // A write is the more telling reason, so it comes first.
  return escapes.sort((a, b) => Number(a.kind === 'escape') - Number(b.kind === 'escape'));
}

/** Whether an object literal has no function that could reach its siblings without being called by name. */
function isInert(object: Node, followed: Node): boolean {
  return (
    object.type === 'ObjectExpression' &&
    object.properties.every((property) => {
      if (property.type !== 'Property') return true;
      const key = keyOf(property);
      if (key !== undefined && IMPLICIT_METHOD.test(key)) return false;
      // A computed key may be `Symbol.iterator` or the like.
      if (key === undefined && property.value !== followed) return NO_METHOD.test(property.value.type);
      return property.value.type !== 'FunctionExpression';
    })
  );
}

/** Every call of a function, where all are known. */
function callsOf(module: Module, fn: FunctionNode): Node[] | undefined {
  const { parent } = fn;
  if (fn.type === 'FunctionExpression' && fn.id) return undefined;
  if (parent.type === 'CallExpression' && parent.callee === fn) return [parent];
  const declaration = fn.type === 'FunctionDeclaration' ? fn : parent;
  if (declaration !== fn && !(parent.type === 'VariableDeclarator' && parent.id.type === 'Identifier'))
    return undefined;
  const [variable] = module.declaredBy(declaration);
  const reads = readsOf(variable);
  return !exposureOf(module, variable) && reads.every(isCalled) ? reads.map((read) => read.parent) : undefined;
}
