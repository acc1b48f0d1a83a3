// A raw LZ4 block is a run of sequences: a token with two lengths, literal bytes, and a match to copy from earlier output.

const MIN_MATCH = 4;
const MAX_DISTANCE = 0xffff;
/** A length this large goes on in the bytes after the token. */
const EXTENDED = 15;
/** Other decoders rely on a block ending in 5 literals, and on its last match starting 12 bytes before the end. */
const END_LITERALS = 5;
const END_MATCH = 12;

/** No byte of a block stands for more output than this. */
export const MAX_RATIO = 255;

export function compressBlock(input: Uint8Array): Uint8Array {
  const size = input.length;
  const block = new Uint8Array(size + Math.ceil(size / 255) + 16);
  const hashBits = Math.min(16, 32 - Math.clz32(size | 16));
  const lastSeen = new Int32Array(1 << hashBits);
  let written = 0;
  let pending = 0;

  const wordAt = (at: number): number =>
    input[at] | (input[at + 1] << 8) | (input[at + 2] << 16) | (input[at + 3] << 24);
  const extend = (length: number): void => {
    if (length < EXTENDED) return;
    for (length -= EXTENDED; length >= 255; length -= 255) block[written++] = 255;
    block[written++] = length;
  };
  const literals = (end: number, matchField: number): void => {
    block[written++] = (Math.min(end - pending, EXTENDED) << 4) | Math.min(matchField, EXTENDED);
    extend(end - pending);
    while (pending < end) block[written++] = input[pending++];
  };

  for (let at = 1; at <= size - END_MATCH;) {
    const word = wordAt(at);
    const slot = Math.imul(word, 0x9e3779b1) >>> (32 - hashBits);
    const distance = at - lastSeen[slot];
    lastSeen[slot] = at;
    if (distance > MAX_DISTANCE || wordAt(at - distance) !== word) {
      at++;
      continue;
    }
    let end = at + MIN_MATCH;
    while (end < size - END_LITERALS && input[end] === input[end - distance]) end++;
    while (at > pending && at > distance && input[at - 1] === input[at - 1 - distance]) at--;
    literals(at, end - at - MIN_MATCH);
    block[written++] = distance;
    block[written++] = distance >> 8;
    extend(end - at - MIN_MATCH);
    at = pending = end;
  }
  literals(size, 0);
  return block.slice(0, written);
}

/** The bytes that `block` stands for, or `undefined` unless it is sound and they are exactly `size`. */
export function decompressBlock(block: Uint8Array, size: number): Uint8Array | undefined {
  const output = new Uint8Array(size);
  let read = 0;
  let written = 0;

  const extended = (length: number): number => {
    if (length < EXTENDED) return length;
    for (; read < block.length && block[read] === 255; read++) length += 255;
    return read < block.length ? length + block[read++] : Infinity;
  };

  while (read < block.length) {
    const token = block[read++];
    const literalsEnd = written + extended(token >> 4);
    if (literalsEnd > size || literalsEnd - written > block.length - read) break;
    while (written < literalsEnd) output[written++] = block[read++];
    if (read === block.length) return written === size ? output : undefined;

    if (read + 2 > block.length) break;
    const distance = block[read++] | (block[read++] << 8);
    const matchEnd = written + extended(token & 15) + MIN_MATCH;
    if (distance === 0 || distance > written || matchEnd > size) break;
    for (; written < matchEnd; written++) output[written] = output[written - distance];
  }
  return undefined;
}
