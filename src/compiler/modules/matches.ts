// A cheaper `matchAll`, for patterns that run over many files.
/** All matches of a global pattern that never matches empty text. `matchAll` would copy the pattern for each file. */
export function matchesOf(pattern: RegExp, code: string): RegExpExecArray[] {
  const matches = [];
  for (let match = pattern.exec(code); match; match = pattern.exec(code)) matches.push(match);
  return matches;
}
