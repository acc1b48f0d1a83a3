/** The built-in class of `value`, in this realm or another; else its tag, or `Object`. */
export function kindOf(value: object): string {
  if (value instanceof Date) return 'Date';
  if (value instanceof Map) return 'Map';
  if (value instanceof Set) return 'Set';
  if (value instanceof RegExp) return 'RegExp';
  if (value instanceof Error) return 'Error';
  const tag = Object.prototype.toString.call(value);
  if (tag === '[object Object]') return 'Object';
  // Any object can claim any tag. Built-ins keep their state out of sight, so one that shows members is not believed.
  const isClaim = Symbol.toStringTag in value && !ArrayBuffer.isView(value) && !/ (Promise|Weak)/.test(tag);
  return (isClaim && Object.keys(value).length) || tag === '[object Arguments]' ? 'Object' : tag.slice(8, -1);
}
