// Reads the text of `/json`.
import { pathStep } from '../error.ts';
import { ParseError } from '../parse-error.ts';
import { Refusal, within } from '../refusal.ts';
import { MAX_DEPTH } from '../text/output.ts';
import { decoderOf } from './registry.ts';
import { syntaxFaultOffset } from './syntax-fault.ts';

type Container = Record<string | number, unknown>;

/** `JSON.parse`, with the tags of built-in and registered types turned back into values. */
export function parse<Value = unknown>(text: string | null): Value {
  // JSON.parse converts too, and programs rely on it: `parse(localStorage.getItem(key))` may give null.
  const json = `${text}`.replace(/^\uFEFF/, ' ');
  let tree: unknown;
  try {
    tree = JSON.parse(json);
  } catch {
    const offset = syntaxFaultOffset(json);
    const reason = offset < json.length ? `Unexpected ${JSON.stringify(json[offset])} in JSON` : 'The text is cut off';
    throw new ParseError(reason, offset);
  }
  // Walking the finished tree is several times faster than passing a reviver.
  return reportingFault(() => (isContainer(tree) ? reviveTree(tree, 1) : tree)) as Value;
}

/** What `parse` does to each value, as the second argument of `JSON.parse`. */
export function reviver(key: string, value: unknown): unknown {
  return isContainer(value) ? reportingFault(() => reviveTag(value), key ? pathStep(key) : '') : value;
}

function reportingFault(read: () => unknown, start = ''): unknown {
  try {
    return read();
  } catch (error) {
    throw error instanceof Refusal ? new ParseError(error.message, start + error.path) : error;
  }
}

function isContainer(value: unknown): value is Container {
  return typeof value === 'object' && value !== null;
}

/** Works in place. The keys are own properties already, so that assigning to `__proto__` sets no prototype. */
function reviveTree(node: Container, depth: number): unknown {
  if (depth > MAX_DEPTH) throw new Refusal(`Nesting is deeper than ${MAX_DEPTH} levels`);
  const keys = Array.isArray(node) ? undefined : Object.keys(node);
  const count = keys ? keys.length : (node.length as number);
  let i = 0;
  try {
    for (; i < count; i++) {
      const key = keys ? keys[i] : i;
      const child = node[key];
      if (!isContainer(child)) continue;
      const revived = reviveTree(child, depth + 1);
      if (revived !== child) node[key] = revived;
    }
  } catch (error) {
    throw within(error, pathStep(keys ? keys[i] : i));
  }
  return keys && count === 2 ? reviveTag(node, keys) : node;
}

/** A tag has these two keys and no other. */
function reviveTag(node: Container, keys = Object.keys(node)): unknown {
  const type = node.__type__;
  if (typeof type !== 'string' || keys.length !== 2 || !keys.includes('__type__') || !keys.includes('__value__')) {
    return node;
  }
  const decode = decoderOf(type);
  try {
    return decode ? decode(node.__value__) : node;
  } catch (error) {
    throw error instanceof Refusal ? new Refusal(`Invalid ${type}: ${error.message}`) : error;
  }
}
