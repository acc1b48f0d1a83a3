/** Three significant digits, and never fewer than the whole number has. */
export function figure(number) {
  const digits = Math.abs(number) < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 };
  return number.toLocaleString('en-US', digits);
}

export function duration(ms) {
  return Math.abs(ms) < 1 ? `${figure(ms * 1000)} µs` : `${figure(ms)} ms`;
}

export const megabytes = (bytes) => `${figure(bytes / 1e6)} MB`;
export const times = (ratio) => `${ratio.toFixed(2)}×`;

/** The last two cells of a row. */
export const target = (text, isMet) => [text, isMet ? 'yes' : '**no**'];
export const NO_TARGET = ['', ''];

export function printTable(title, header, rows) {
  const lines = [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  console.log(`### ${title}\n\n${lines.join('\n')}\n`);
}

export const SCALE = 10;

/**
 * The cells that compare the `{ ms, bytes }` of some work with those of `SCALE` times as much. Both should grow no
 * faster than the work, unless the target is a `timeLimit`.
 */
export function growthCells(small, large, timeLimit) {
  const cells = (key, format) => [`${format(small[key])} → ${format(large[key])}`, times(large[key] / small[key])];
  const isLinear = large.ms <= SCALE * small.ms && large.bytes <= SCALE * small.bytes;
  const verdict = timeLimit
    ? target(`time: at most ${timeLimit}×`, large.ms <= timeLimit * small.ms)
    : target(`at most ${SCALE}×`, isLinear);
  return [...cells('ms', duration), ...cells('bytes', megabytes), ...verdict];
}
