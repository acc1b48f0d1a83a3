// Engines word the errors of JSON.parse differently, and often leave the offset out. This finds it.

const SPACE = /[ \t\r\n]*/y;
const SCALAR = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null/y;
/** The start of a scalar or of an escape, at the very end of the text. */
const CUT_SCALAR = /(?:-?(?:(?:0|[1-9]\d*)(?:\.|(?:\.\d+)?[eE][+-]?))?|t|tru?|f|fa|fals?|n|nul?)$/y;
const CUT_ESCAPE = /\\(?:u[\da-fA-F]{0,3})?$/y;
// eslint-disable-next-line no-control-regex -- JSON forbids them in strings
const STRING_PART = /[^"\\\0-\x1f]+|\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;

/** The offset of the first fault in a text that is not JSON. It is the text's length if the text is cut off. */
export function syntaxFaultOffset(text: string): number {
  let at = 0;
  const skip = (pattern: RegExp): boolean => {
    pattern.lastIndex = at;
    if (!pattern.test(text)) return false;
    at = pattern.lastIndex;
    return true;
  };
  const eat = (char: string | undefined): boolean => {
    skip(SPACE);
    if (char === undefined || text[at] !== char) return false;
    at++;
    return true;
  };
  const restOfString = (): boolean => {
    while (skip(STRING_PART));
    return !skip(CUT_ESCAPE) && text[at] === '"' && eat('"');
  };

  const closers: string[] = [];
  do {
    if (closers.at(-1) === '}' && !(eat('"') && restOfString() && eat(':'))) break;
    const closer = eat('{') ? '}' : eat('[') ? ']' : undefined;
    if (closer && !eat(closer)) {
      closers.push(closer);
      continue;
    }
    if (!closer && !(eat('"') ? restOfString() : !skip(CUT_SCALAR) && skip(SCALAR))) break;
    while (eat(closers.at(-1))) closers.pop();
    if (closers.length && !eat(',')) break;
  } while (closers.length);
  return at;
}
