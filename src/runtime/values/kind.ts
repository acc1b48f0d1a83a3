// Tells which built-in type an object is, in any realm.

/** Written as ordinary objects, these would lose their contents. */
const HOLDS_DATA = /^(Map|Set|BigInt|(Shared)?ArrayBuffer|URL(SearchParams)?)$/;

/** The built-in class of `value`, in this realm or another; else its tag, or `Object`. */
export function kindOf(value: object): string {
  if (value instanceof Date) return 'Date';
  if (value instanceof Map) return 'Map';
  if (value instanceof Set) return 'Set';
  if (value instanceof RegExp) return 'RegExp';
  if (value instanceof Error) return 'Error';
  const tag = Object.prototype.toString.call(value);
  if (tag === '[object Object]' || tag === '[object Arguments]') return 'Object';
  if (Symbol.toStringTag in value && !ArrayBuffer.isView(value)) {
    // A built-in's own tag is a constant of its prototype, whatever a subclass or the instance adds.
    for (let parent = value; (parent = Object.getPrototypeOf(parent));) {
      const own = Object.getOwnPropertyDescriptor(parent, Symbol.toStringTag);
      if (own?.writable === false && HOLDS_DATA.test(own.value)) return own.value;
    }
    // Any object can claim any tag. Built-ins keep their state out of sight, so one that shows members is not believed.
    if (Object.keys(value).length && !/ (Promise|Weak)/.test(tag)) return 'Object';
  }
  return tag.slice(8, -1);
}
