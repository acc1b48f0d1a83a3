// Turns offsets into lines and columns.

export interface Position {
  /** From 1. */
  line: number;
  /** From 1, in UTF-16 units. */
  column: number;
}

/** The number of entries in a sorted list that are at most `value`. */
export function countUpTo(sorted: number[], value: number): number {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Returns a function that turns an offset in `code` into a line and column. */
export function createLocator(code: string): (offset: number) => Position {
  const starts = [0];
  const lineEnd = /\r\n?|\n/g;
  return (offset) => {
    // Lines are found only as far as they are asked for.
    while (starts.at(-1)! <= offset) starts.push(lineEnd.test(code) ? lineEnd.lastIndex : Infinity);
    const line = countUpTo(starts, offset);
    const byteOrderMark = line === 1 && offset > 0 && code[0] === '\uFEFF' ? 1 : 0;
    return { line, column: offset - starts[line - 1] - byteOrderMark + 1 };
  };
}
