// Data that the source spells out is read off the tree, as from a JSON file. No user code runs for that, so a build
// with only such sites never starts the child process. Whatever is in any doubt is left to the realm.
import type { Context } from '../../context.ts';
import type { CallSite } from '../../sites/find.ts';
import { isFunction, keyOf, type FunctionNode, type Identifier, type Node, type NodeOf } from '../../parse/ast.ts';
import { textOutsideFunctions } from '../../parse/excerpt.ts';
import { isGlobalCall, localFunction, valueOf } from '../../analysis/known-values.ts';
import { entryOf, memo } from '../../parse/memo.ts';
import type { Module, Variable } from '../../parse/module.ts';
import { bindingOf, whyUnready } from '../constants.ts';
import { whyAmbiguous } from '../../analysis/typescript.ts';
import { variableEscapes } from '../escapes/of-variables.ts';

export interface PlainData {
  args: unknown[];
  /** The functions among the arguments, in order, by the empty functions that stand for them. */
  functions: Map<object, FunctionNode>;
  /** The source that was read. */
  code: string[];
}

/** What was met while one declaration, or one call's arguments, was read. */
interface Reading {
  module: Module;
  root: Node;
  value?: unknown;
  /** An upper bound of the value's size, with each shared part counted as often as it occurs. */
  weight: number;
  names: Identifier[];
  constants: Set<Reading>;
  /** Set where functions may stand, which is only in the call's own literals. */
  functions?: PlainData['functions'];
  isSound?: Promise<boolean>;
}

const NOT_DATA = Symbol();
/** A few constants that each use the last one twice make a huge value, which only the child process has limits for. */
const MAX_WEIGHT = 2_000_000;
const CALLED_UNASKED = /^(toJSON|toString|valueOf)$/;

/** `undefined` for a variable that is no data, or is being read. */
const readings = memo<[Context], Map<Variable, Reading | undefined>>(() => new Map());

const begin = (module: Module, root: Node): Reading => ({
  module,
  root,
  weight: root.end - root.start,
  names: [],
  constants: new Set(),
});

/** A call's arguments, where they are literals, operators and this module's unchanging constants of the same kind. */
export async function readPlainData(
  context: Context,
  { module, call, format }: CallSite,
): Promise<PlainData | undefined> {
  const reading = begin(module, call);
  const functions: PlainData['functions'] = new Map();
  let args: unknown[];
  try {
    args = call.arguments.map((node, index) => {
      reading.functions = index === 0 || format.calls ? functions : undefined;
      return read(context, reading, node, true);
    });
  } catch {
    return undefined;
  }
  if (reading.names.length > 0 && !(await isSound(context, reading))) return undefined;
  const all = new Set([reading]);
  for (const { constants } of all) for (const constant of constants) all.add(constant);
  const textOf = ({ root }: Reading): string =>
    root === call && functions.size > 0 ? textOutsideFunctions(module, root) : module.textOf(root);
  return { args, functions, code: Array.from(all, textOf) };
}

/** The value of `node`, in a list, if it is data that names nothing and so is new each time. */
export function readLiteral(context: Context, module: Module, node: Node): [unknown] | undefined {
  const reading = begin(module, node);
  try {
    const value = read(context, reading, node);
    return reading.names.length === 0 ? [value] : undefined;
  } catch {
    return undefined;
  }
}

/** Whether each name that was read surely has that value by then. */
function isSound(context: Context, reading: Reading): Promise<boolean> {
  const check = async (): Promise<boolean> => {
    for (const name of reading.names) {
      const binding = await bindingOf(context, reading.module, name);
      if (binding.kind !== 'constant' || (await whyUnready(context, reading.module, binding, name))) return false;
    }
    for (const constant of reading.constants) if (!(await isSound(context, constant))) return false;
    return true;
  };
  return (reading.isSound ??= check());
}

/** `isWritten` says that the value goes to the writer as it is. */
function read(context: Context, reading: Reading, node: Node | null, isWritten = false): unknown {
  const { module } = reading;
  if (node && module.sharedNames && namesAmbiguously(module, node)) throw NOT_DATA;
  const fn = node && isWritten && reading.functions && localFunction(module, node);
  if (fn) return standIn(reading, node, fn);
  const valueAt = (inner: Node): unknown => read(context, reading, inner);
  switch (node?.type) {
    case 'Literal':
      // The parser gives `null` for a pattern that this engine does not know.
      if (node.regex && !node.value) break;
      return node.value;
    case 'Identifier':
      return module.isGlobal(node, 'undefined') ? undefined : readConstant(context, reading, node);
    case 'TemplateLiteral':
      return node.quasis
        .map(
          ({ value }, index) => (index > 0 ? `${primitive(valueAt(node.expressions[index - 1]))}` : '') + value.cooked,
        )
        .join('');
    case 'UnaryExpression':
      if (node.operator !== '-') break;
      return -primitive(valueAt(node.argument));
    case 'BinaryExpression':
      return calculate(node.operator, primitive(valueAt(node.left)), primitive(valueAt(node.right)));
    case 'MemberExpression': {
      const object = valueAt(node.object);
      const key = keyOf(node) ?? String(primitive(valueAt(node.property)));
      if (!(isRecord(object) || Array.isArray(object)) || !Object.hasOwn(object, key)) break;
      return Reflect.get(object, key);
    }
    case 'ArrayExpression':
      return node.elements.flatMap((element) => {
        if (element?.type !== 'SpreadElement') return [read(context, reading, element, isWritten)];
        const items = valueAt(element.argument);
        if (!Array.isArray(items)) throw NOT_DATA;
        return items;
      });
    case 'ObjectExpression':
      return readObject(context, reading, node, isWritten);
    case 'CallExpression': {
      // A literal is written alike, frozen or not.
      const [content] = node.arguments;
      if (!isGlobalCall(module, node, 'Object.freeze') || node.arguments.length !== 1) break;
      if (content.type !== 'ObjectExpression' && content.type !== 'ArrayExpression') break;
      return valueAt(content);
    }
    case 'NewExpression': {
      if (!module.isGlobal(node.callee) || node.arguments.length !== 1) break;
      const content = valueAt(node.arguments[0]);
      if (node.callee.name === 'Date' && (typeof content === 'number' || isUtcText(content))) return new Date(content);
      if (node.callee.name === 'Set' && Array.isArray(content)) return new Set(content);
      if (node.callee.name === 'Map' && Array.isArray(content)) return new Map(content);
    }
  }
  throw NOT_DATA;
}

/** Whether `node` is such a name, or calls one as `new Set(…)` and `Object.freeze(…)` do. */
function namesAmbiguously(module: Module, node: Node): boolean {
  const callee = 'callee' in node ? node.callee : node;
  const root = callee.type === 'MemberExpression' ? callee.object : callee;
  return root.type === 'Identifier' && whyAmbiguous(module, root) !== undefined;
}

function readObject(context: Context, reading: Reading, node: NodeOf<'ObjectExpression'>, isWritten: boolean): object {
  const object: Record<string, unknown> = {};
  for (const property of node.properties) {
    if (property.type === 'SpreadElement') {
      const members = read(context, reading, property.argument);
      if (!isRecord(members)) throw NOT_DATA;
      Object.assign(object, members);
      continue;
    }
    const key = keyOf(property);
    if (key === undefined || key === '__proto__' || property.kind !== 'init') throw NOT_DATA;
    object[key] = read(context, reading, property.value, isWritten && !CALLED_UNASKED.test(key));
  }
  return object;
}

function readConstant(context: Context, reading: Reading, name: Identifier): unknown {
  const { module } = reading;
  const variable = module.variableAt(name);
  const init = variable && valueOf(variable);
  if (!init) throw NOT_DATA;
  const known = readings(context);
  const constant = entryOf(known, variable, () => {
    known.set(variable, undefined);
    const own = begin(module, init);
    own.value = read(context, own, init);
    return Object(own.value) === own.value && variableEscapes(context, module, variable).length > 0 ? undefined : own;
  });
  if (!constant || (reading.weight += constant.weight) > MAX_WEIGHT) throw NOT_DATA;
  reading.names.push(name);
  reading.constants.add(constant);
  return constant.value;
}

function standIn({ functions, names }: Reading, use: Node, fn: FunctionNode): object {
  if (!isFunction(use)) names.push(use as Identifier);
  // One function is one value, wherever it is named.
  const known = isFunction(use) ? undefined : [...functions!].find(([, node]) => node === fn);
  const empty = known?.[0] ?? ((): void => {});
  functions!.set(empty, fn);
  return empty;
}

/** Any other date may be read in the local time zone, or differently by another engine. */
function isUtcText(value: unknown): value is string {
  if (typeof value !== 'string' || !/^\d{4}-\d\d-\d\d(T\d\d:\d\d(:\d\d(\.\d+)?)?Z)?$/.test(value)) return false;
  const day = value.slice(0, 10);
  return !Number.isNaN(Date.parse(value)) && new Date(value).toISOString().startsWith(day);
}

function isRecord(value: unknown): value is object {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

/** Typed as a number, for the operators' sake: they do to a string here what they would in the program. */
function primitive(value: unknown): number {
  if (typeof value !== 'number' && typeof value !== 'string') throw NOT_DATA;
  return value as number;
}

function calculate(operator: string, left: number, right: number): unknown {
  switch (operator) {
    case '+':
      return left + right;
    case '-':
      return left - right;
    case '*':
      return left * right;
    case '/':
      return left / right;
    default:
      throw NOT_DATA;
  }
}
