// Finds the text that an object's own `toString` gives `/pretty`.
import { PORTABLE_TEXT } from '../function-text/source.ts';
import { basePrototype, isPlainPrototype } from '../values/type-name.ts';

/** The types whose first prototype holds a `toString` of the engine's or the host's. */
const HAS_BUILT_IN_TEXT =
  /^(?:Array|Function|Date|RegExp|Error|URL|URLSearchParams|Number|String|Boolean|BigInt|Symbol)$/;

/** The objects whose `toString` is running: it may well call `pretty`, and meet its own object again. */
const running: object[] = [];

function hasCustomToString(value: object, type: string): boolean {
  if (typeof value.toString !== 'function' || ArrayBuffer.isView(value)) return false;
  if (Object.hasOwn(value, 'toString')) return !Object.hasOwn(value, PORTABLE_TEXT);
  const builtIn = HAS_BUILT_IN_TEXT.test(type) && basePrototype(value);
  for (let at = Object.getPrototypeOf(value); at !== builtIn && !isPlainPrototype(at); at = Object.getPrototypeOf(at)) {
    if (Object.hasOwn(at, 'toString')) return !Object.hasOwn(at, PORTABLE_TEXT);
  }
  return false;
}

/** What the user's own `toString` says of an object, or `undefined` if it has none. */
export function customText(value: object, type: string): string | undefined {
  if (!hasCustomToString(value, type)) return undefined;
  if (running.includes(value)) return '[Circular]';
  running.push(value);
  try {
    return String(value.toString());
  } finally {
    running.pop();
  }
}
