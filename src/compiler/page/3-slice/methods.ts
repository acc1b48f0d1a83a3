// A read brings others about: those that a method or a getter makes through `this`, and those of a closure.
import type { Code } from '../../analysis/code.ts';
import { freeVariablesOf } from '../../analysis/free-variables.ts';
import type { Origin } from '../../analysis/origins/origin.ts';
import { Origins } from '../../analysis/origins/origins.ts';
import { CALLED, keysOf, readsOfThis, type Read } from '../../analysis/paths.ts';
import type { HeapValue } from '../../evaluate/observer/protocol.ts';
import { isClass, type Identifier, type Node } from '../../parse/ast.ts';
import type { Declaration } from '../2-flatten/declarations.ts';
import type { Program } from '../2-flatten/program.ts';
import type { Observation } from './observation.ts';

const MAX_KEYS = 16;

/** What the source shows a declaration to hold. */
export function originsOf(origins: Origins, { module, variable }: Declaration): Origin[] {
  return origins.of({ module, node: variable.identifiers[0] as Identifier });
}

/** A read with all that it brings about. Where a member's code cannot be seen, that is the whole of its holder. */
export function expand(program: Program, observation: Observation, declaration: Declaration, read: Read): Read[] {
  if (declaration.fn && isClass(declaration.fn)) return [[]];
  if (keysOf(read).length === 0 || declaration.imported || declaration.literal) return [read];
  const origins = new Origins(program.resolve);
  const reads = new Map([[JSON.stringify(read), read]]);
  const add = (holder: string[], inner: Read[]): void => {
    for (const each of inner) reads.set(JSON.stringify([...holder, ...each]), [...holder, ...each].slice(0, MAX_KEYS));
  };
  for (const each of reads.values()) {
    const keys = keysOf(each);
    const isObserved = (depth: number): boolean =>
      observation.slotOf(declaration, keys.slice(0, depth + 1)) !== undefined;
    const slot = observation.slotOf(declaration, keys);
    const isClosed = slot && holdsClosure(observation, slot.value);
    if (each.at(-1) !== CALLED && slot && !isClosed) continue;
    let holders = originsOf(origins, declaration);
    // The outermost holder that a call has made, and that a function of that call may therefore have kept.
    let made: string[] | undefined;
    const passed = new Set<Node>();
    for (const [depth, key] of keys.entries()) {
      const path = keys.slice(0, depth);
      if (holders.some(({ node, frame }) => frame?.fn || /^(New|Call)Expression$/.test(node.type))) made ??= path;
      for (const { node } of holders) passed.add(node);
      const members = holders.flatMap((holder) => origins.members(holder, key));
      const isMethod = depth === keys.length - 1 && each.at(-1) === CALLED;
      const functions = members.filter(({ kind, part }) => kind === 'function' && (isMethod || part));
      for (const fn of functions) add(path, readsOfThis(fn));
      const held = observation.slotOf(declaration, [...path, key])?.value;
      const observed = typeof held === 'number' ? observation.functionOf(observation.objects[held]) : undefined;
      if (isMethod && observed) add(path, readsOfThis(observed));
      // A function's own member that is not seen is no method of the function.
      const isUnseen = isMethod
        ? !observed && (functions.length === 0 || members.some(({ kind }) => /^(package|argument|unknown)$/.test(kind)))
        : !isObserved(depth) &&
          !isPlainlyAbsent(observation, declaration, path) &&
          (holders.some(isOpaque) || members.some(isInherited));
      if (isUnseen) add(path, [[]]);
      holders = origins.at(holders, [key]);
    }
    if (made && (!slot || isClosed) && mayKeep(origins, holders, passed)) add(made, [[]]);
  }
  return [...reads.values()];
}

/** The names and each `this` by which a function keeps something of the call that made it. */
function keptBy({ module, node }: Code): Node[] {
  const { names, ties } = freeVariablesOf(module, node);
  const isLocal = (name: Identifier): boolean => (module.variableAt(name)?.scope.type ?? 'module') !== 'module';
  return [...names.filter(isLocal), ...ties.map((tie) => tie.node).filter(({ type }) => type === 'ThisExpression')];
}

/** Whether any of `values` is or holds a function that may have one of `holders`, as `() => this.n` and `() => self.n` do. */
function mayKeep(origins: Origins, values: Origin[], holders: Set<Node>): boolean {
  const seen = new Set<Node>();
  const reaches = (value: Origin, isKept: boolean): boolean => {
    if (isKept && (holders.has(value.node) || value.kind === 'unknown')) return true;
    if (value.inputs) return true;
    if (seen.has(value.node)) return false;
    seen.add(value.node);
    if (value.kind === 'object') return origins.at([value], [null]).some((member) => reaches(member, false));
    if (value.kind !== 'function') return false;
    const { module, frame } = value;
    return keptBy(value).some((node) => origins.of({ module, node }, frame).some((kept) => reaches(kept, true)));
  };
  return values.some((value) => reaches(value, false));
}

/** Whether an observed value is or holds a closure. A bound function has no code of its own. */
function holdsClosure(observation: Observation, value: HeapValue): boolean {
  const values = new Set([value]);
  for (const each of values) {
    if (typeof each !== 'number') continue;
    const object = observation.objects[each];
    const fn = object.kind === 'function' && observation.functionOf(object);
    if (fn === undefined || (fn && keptBy(fn).length > 0)) return true;
    for (const item of object.items ?? []) values.add(item);
    for (const member of fn ? [] : object.members) if ('value' in member) values.add(member.value);
  }
  return false;
}

/** Whether reading a member of it may run code that cannot be seen. */
const isOpaque = ({ kind, members }: Origin): boolean => kind !== 'primitive' && kind !== 'global' && !members;

/** Whether a member comes from a built-in base class, whose getter may read any other. */
const isInherited = ({ kind, name, holder }: Origin): boolean =>
  kind === 'global' && holder?.node.type === 'NewExpression' && name!.includes('.prototype.');

function isPlainlyAbsent(observation: Observation, declaration: Declaration, holder: string[]): boolean {
  const value = observation.slotOf(declaration, holder)?.value;
  return (
    typeof value === 'string' || (typeof value === 'number' && /^(object|array)$/.test(observation.objects[value].kind))
  );
}
