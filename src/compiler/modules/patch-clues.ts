// Tells from a file's text which built-ins it may change, so that most files need no parse.
// Every mention is a clue unless the characters right beside it, on its line, show that it is harmless. A comment or a
// string cannot supply those, as its closing delimiter would stand between. So any doubt leads to a parse.
import { BUILT_INS } from '../parse/built-ins.ts';
import { BEFORE_EXPRESSION } from '../parse/tokens.ts';
import { matchesOf } from './matches.ts';

/** A clue that concerns every site. */
export const ALWAYS = '*';
/** The file may write any member of some `C.prototype`, which matters only once some file has handed a built-in on. */
export const ANY_PROTOTYPE = '.prototype';

export const PATCHABLE = new Set(
  ['Function', ...BUILT_INS.keys()].filter((name) => !/^(undefined|NaN|Infinity)$/.test(name)),
);

/** Those that the writers, or the language, use for any value. */
export const ESSENTIAL = /^(Object|Array|String|Number|Function|JSON)$/;
/** Code that does not name one of these can have no instance of it. */
export const MADE_BY_NAME = /^(Date|Map|Set|URL|Math|Reflect|\w+\d\w*Array|[a-z]\w+)$/;

const GLOBAL_NAMES = 'globalThis|global|window|self';
export const GLOBAL_OBJECT = new RegExp(`^(${GLOBAL_NAMES})$`);
const NAMES_GLOBAL_OBJECT = new RegExp(String.raw`\b(?<![^.]\.)(?:${GLOBAL_NAMES})\b`);

const MEMBERS = String.raw`((?:\.[\w$]+)*)`;
/** A built-in's name and the members after it, unless one of those is called. */
const NAMED = String.raw`(${[...PATCHABLE].join('|')})(?![\w$]|(?:\.(?!__)[\w$]+)+ *\()${MEMBERS}`;
/** What such names have before their first capital: nothing, or a word like `parse`. */
const PREFIX = [...new Set(Array.from(PATCHABLE, (name) => name.replace(/[A-Z].*/, '')))].join('|');
/** Every such name has a capital. Looking back from a word's first one takes half as long as trying every word. */
const MENTION = new RegExp(String.raw`[A-Z](?<=(?=${NAMED})(?<![\w$])(${PREFIX})[A-Z])`, 'g');
const PROTOTYPE = new RegExp(String.raw`(prototype|__proto__|getPrototypeOf)\b(?<!\wprototype)${MEMBERS}`, 'g');

/** A test of what stands right before and after a mention. */
type Neighbours = (code: string, start: number, end: number) => boolean;

/** True if one of the pairs matches around the mention. */
function between(...pairs: [before: string, after: string][]): Neighbours {
  const patterns = pairs.map(([before, after]) => [new RegExp(`(?<=${before})`, 'y'), new RegExp(after, 'y')]);
  const isAt = (pattern: RegExp, code: string, index: number): boolean => (
    (pattern.lastIndex = index),
    pattern.test(code)
  );
  return (code, start, end) => patterns.some(([before, after]) => isAt(before, code, start) && isAt(after, code, end));
}

/** The keywords that hand on or change what follows them, as `return Math` does and `new Map` does not. */
const PASSES_ON = BEFORE_EXPRESSION.replace(/\|(?:case|extends|instanceof|new|typeof|void)\b/g, '');
const WORD = String.raw`[\w$](?<!\b(?:${PASSES_ON}|async|get|set))`;
const CALLEE = String.raw`[\w$](?<!\b(?:${BEFORE_EXPRESSION}))\( *`;
const INSPECTOR = String.raw`\bObject\.(?:getOwn\w+|getPrototypeOf|create|keys)\( *`;
const COMPARISON = ' *[!=]=';
/** No member follows, and no `++`, not even after a comment. */
const ENDS = String.raw`(?!\s*(?:[[./!]|\+\+|--|\?\.))`;

/** `new Map`, `class Error`, `x === Object`, `.filter(Boolean)` */
const isOnlyNamed = between(
  [`${WORD} +|[!=]= *`, ENDS],
  [String.raw`\.(?:map|filter|some|every|find)\( *`, String.raw` *\)`],
);
/** `f(a, Math.PI)`, `x = Array;`, `2 * Math.PI / n`, `: Array<T>` */
const isNotAssigned = between(
  [String.raw`(?:[=(,*?:&|<[]|[= ]>) *`, String.raw`${COMPARISON}| *(?:;|[-+*/%>?|] |<[^<=]|&& |\|\| )`],
  [`, *|${CALLEE}`, String.raw` *\)`],
  [String.raw`= *|[\w$)] *\* *`, String.raw`\s*(?:[,)\]}]|[a-z])`],
);
const isCalled = between(['', String.raw` *\(|\[\]`]);
/** `Object.assign(globalThis, { Map() {} })` has what looks like a call. */
const isNoMethod = between([String.raw`(?:[=(.?:+!&|[]|\breturn|\bnew) *`, '']);
/** `x.Map` and `'Map'` are the built-in only as members of the global object. */
const isKey = between([String.raw`(?<!\.)\.|['"\x60]`, '']);
/** `C.prototype`, as against `x.constructor.prototype`, `g[name].prototype` and `{ prototype }`. */
const hasNamedOwner = between([String.raw`[\w$](?<!\bconstructor)\.`, '']);
/** `this.constructor.prototype`, and a variable that is named `prototype`. */
const isOwn = between([String.raw`(?<![\w$.])this\.(?:constructor\.)?|(?:${WORD} |[;(]) *`, '']);
/** `class C`, `import C from`, `import { C } from` */
const declaresClass = between(
  [String.raw`\b(?:class|function|import) +`, ''],
  [String.raw`\bimport[\w$\s,]*\{[\w$\s,]*`, String.raw`[\w$\s,]*\} *from\b`],
);
/** `C.x`, `new C` */
const isUsedAsClass = between(['', String.raw`\.`], [String.raw`\b(?:new|extends|instanceof|default) +`, '']);
/** `Object.keys(C.prototype)`, `'x' in C.prototype`, `while (proto)` */
const isOnlyInspected = between(
  [String.raw`${INSPECTOR}[\w$.]*`, ' *[,)]'],
  [String.raw`(?:[!=]=|['"] in) *[\w$.]*`, ENDS],
  [String.raw`\b(?:if|while) *\( *`, String.raw` *\)`],
  ['', COMPARISON],
);

/** The arguments of `getPrototypeOf`, where they are simple, and what follows them. */
const ARGUMENT = /\( *([\w$.[\] ]+?) *\)( *[!=]=| *[;)]|\s*(?=\b(?:const|let|if|return)\b))?/y;
const HOLDER = /(?<=(?:\b(?:const|let|var) +|[;{}]\s*)(\w+) = \w+\.)/y;

/**
 * A clue is a word: the text may change the member or the built-in of that name, so it needs a closer look only for
 * code that has the word in it. With `hasEscapes` it may spell names that no search finds.
 */
export function cluesIn(code: string, hasEscapes = false): Set<string> {
  const clues = new Set<string>(hasEscapes ? [ALWAYS] : []);
  let namesGlobalObject: boolean | undefined;
  const hasGlobalObject = (): boolean => (namesGlobalObject ??= NAMES_GLOBAL_OBJECT.test(code));
  /** The built-ins that a variable may hold, of those whose instances need no name. */
  const aliased = new Set<string>();

  /** For `owner.key`, where the owner may be a built-in or its prototype. Any key reads what every object is given. */
  const addMember = (key: string, start: number, end: number, isOfEveryObject = false): void => {
    if (key.startsWith('__')) clues.add(ALWAYS);
    else if (isCalled(code, start, end) || isNotAssigned(code, start, end)) return;
    else clues.add(isOfEveryObject || key === 'prototype' || PATCHABLE.has(key) ? ALWAYS : key);
  };

  for (const { 1: name, 2: members, 3: lowerCase, index: capital } of matchesOf(MENTION, code)) {
    const start = capital - lowerCase.length;
    const end = start + name.length + members.length;
    if (!members && isCalled(code, start, end) && (isNoMethod(code, start, end) || !hasGlobalObject())) continue;
    if ((!members && isOnlyNamed(code, start, end)) || (isKey(code, start, end) && !hasGlobalObject())) continue;
    const [, first, second, third] = members.split('.');
    if (first === 'prototype') {
      if (second && !third) addMember(second, start, end, name === 'Object');
      else if (!second && !isOnlyInspected(code, start, end)) clues.add(MADE_BY_NAME.test(name) ? name : ALWAYS);
    } else if (first) {
      if (!second) addMember(first, start, end);
    } else if (MADE_BY_NAME.test(name)) {
      clues.add(name);
    } else {
      const isPlainValue = isNotAssigned(code, start, end) && name !== 'JSON';
      clues.add(isPlainValue ? name : ALWAYS);
      aliased.add(name);
    }
  }

  // Few files have any of those words, and one literal is found much faster than three.
  if (!/roto[t_]/.test(code)) return clues;
  for (const { 0: text, 1: word, 2: members, index: start } of matchesOf(PROTOTYPE, code)) {
    const end = start + text.length;
    const [, key, deeper] = members.split('.');
    if (word === 'getPrototypeOf') {
      if (!isPrototypeOnlyRead(code, start, end)) clues.add(ALWAYS);
    } else if (deeper) {
      if (/\.(?:prototype|__)/.test(members)) clues.add(ALWAYS);
    } else if (word === 'prototype' && isOwn(code, start, end)) {
      continue;
    } else if (key) {
      addMember(key, chainStart(code, start), end, aliased.has('Object'));
    } else if (!isOnlyInspected(code, start, end)) {
      if (word !== 'prototype' || !hasNamedOwner(code, start, end)) clues.add(ALWAYS);
      else if (!isProjectClass(code, code.slice(chainStart(code, start), start - 1)))
        clues.add(aliased.size > 0 ? ALWAYS : ANY_PROTOTYPE);
    }
  }
  return clues;
}

/** Whether a call of `getPrototypeOf` is compared, or goes to a variable that is only inspected, as in a walk up a chain. */
function isPrototypeOnlyRead(code: string, start: number, end: number): boolean {
  ARGUMENT.lastIndex = end;
  const { 1: argument, 2: next } = ARGUMENT.exec(code) ?? [];
  if (argument === 'this' || next?.endsWith('=')) return true;
  HOLDER.lastIndex = start;
  const holder = next !== undefined && HOLDER.exec(code)?.[1];
  if (!holder) return false;
  return mentionsOf(holder, code).every((span) => code.startsWith(' = ', span[1]) || isOnlyInspected(code, ...span));
}

/** Whether a name is declared as a class or imported, and no mention of it could declare it again. */
function isProjectClass(code: string, name: string): boolean {
  const others = /^\w+$/.test(name) ? mentionsOf(name, code).filter((span) => !isUsedAsClass(code, ...span)) : [];
  return others.length > 0 && others.every((span) => declaresClass(code, ...span));
}

function mentionsOf(word: string, code: string): [start: number, end: number][] {
  return matchesOf(new RegExp(String.raw`\b(?<![^.]\.)${word}\b`, 'g'), code).map(({ index }) => [
    index,
    index + word.length,
  ]);
}

/** Where `a.b.prototype` starts, given the offset of its last word. */
function chainStart(code: string, offset: number): number {
  while (offset > 0 && /[\w$.]/.test(code[offset - 1])) offset--;
  return offset;
}
