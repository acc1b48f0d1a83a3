import { BUILT_INS } from '../parse/built-ins.ts';
import { matchesOf } from './matches.ts';

/** A clue that concerns every site. */
export const ALWAYS = '*';

export const PATCHABLE = new Set(
  ['Function', ...BUILT_INS.keys()].filter((name) => !/^(undefined|NaN|Infinity)$/.test(name)),
);

/** Those that the writers, or the language, use for any value. */
export const ESSENTIAL = /^(Object|Array|String|Number|Function|JSON)$/;

const ASSIGNED = String.raw`\s*(?:\?\?|\|\||&&)?=(?![=>])`;
/** A built-in's name with the members after it, unless those are only called or are part of a type. */
const NAMED = String.raw`(${[...PATCHABLE].join('|')})\b(?!(?:\.[\w$]+)*\s*(?:[(<]|\[\]))((?:\.[\w$]+)*)(${ASSIGNED})?`;
/** What such names have before their first capital: nothing, or a word like `parse`. */
const PREFIX = [...new Set(Array.from(PATCHABLE, (name) => name.replace(/[A-Z].*/, '')))].join('|');
/** Every such name has a capital. Looking back from a word's first one takes half as long as trying every word. */
const MENTION = new RegExp(String.raw`[A-Z](?<=(?=${NAMED})\b(${PREFIX})[A-Z])`, 'g');
/** A way to a prototype, and the member after it, unless the prototype is only compared. */
const PROTOTYPE = new RegExp(
  String.raw`(?:prototype(?<=[.{,'"] ?prototype)|__proto__(?!:)|getPrototypeOf(?!\(\s*this\b|\([^()]*\)\s*[!=]=))\b` +
    String.raw`(?!\s*[!=]=)(?:\.([\w$]+)(${ASSIGNED})?)?`,
  'g',
);
/** What comes before a prototype that is the program's own, or is only compared or looked at. */
const HARMLESS_PROTOTYPE = /(?:\bthis\.(?:constructor\.)?|(?:[!=]=|['"] in |\.(?:getOwn\w+|create)\()\s*[\w$.]*)$/;
/** What comes before a name that is not passed on: an operator, or the syntax of a type or a schema. */
const ONLY_NAMED = /(?:\b(?:new|instanceof|extends|typeof|as|is)|[:<]|[^|]\|)\s*$/;
const DELETED = /\bdelete\s[\s(\w.]*$/;
const DECLARATION = /\b(?:(?:class|function)\s+\w+|import\s[^;'"]*)/g;

const declaredIn = (code: string): Set<string> => new Set(code.match(DECLARATION)?.join().match(/\w+/g));

const writeThrough = (name: string): RegExp =>
  new RegExp(String.raw`\b${name}(?:\.[\w$]+|\[.*?\])${ASSIGNED}|\b(?:assign|define\w+|set)\(\s*${name}\b`);

/**
 * Spares parsing the files that plainly patch nothing. A clue is a word: the text may change the member or the built-in
 * of that name, so it needs a closer look only for code that has the word in it.
 */
export function cluesIn(code: string): Set<string> {
  const clues = new Set<string>();
  const before = (index: number): string => code.slice(Math.max(0, index - 60), index);

  for (const { 1: name, 2: members, 3: isAssigned, 4: lowerCase, index: capital } of matchesOf(MENTION, code)) {
    const index = capital - lowerCase.length;
    const isChanged = isAssigned !== undefined || (code[index - 2] === 'e' && DELETED.test(before(index)));
    if (isChanged) clues.add(ESSENTIAL.test(name) || members ? ALWAYS : name);
    else if (!members && !ONLY_NAMED.test(before(index))) clues.add(name === 'JSON' ? ALWAYS : name);
  }
  let declared: Set<string> | undefined;
  for (const { 1: key, 2: isAssigned, index } of matchesOf(PROTOTYPE, code)) {
    if (key && !isAssigned && !key.startsWith('__define') && !DELETED.test(before(index))) continue;
    if (HARMLESS_PROTOTYPE.test(before(index))) continue;
    // Walking up a chain of prototypes is common, and writing to them is not.
    const holder = /(\w+)\s*=\s*\w+\.$/.exec(before(index))?.[1];
    if (holder && code.startsWith('get', index) && !writeThrough(holder).test(code)) continue;
    const owner = /(?<![.\w$])(\w+)\.$/.exec(before(index))?.[1];
    const isProjects = owner && (declared ??= declaredIn(code)).has(owner);
    if (!isProjects) clues.add(key && isAssigned ? key : ALWAYS);
  }
  return clues;
}
