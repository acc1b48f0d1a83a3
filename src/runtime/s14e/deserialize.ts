// The public functions that recognise and read `/s14e` text.
import { ownMembers } from '../own-members.ts';
import { ParseError } from '../parse-error.ts';
import { MAX_DEPTH } from '../text/output.ts';
import { LZ4_PREFIX, PLAIN_PREFIX } from './format.ts';
import { limit } from './limits.ts';
import { MAX_RATIO, decompressBlock } from './lz4.ts';
import { Reader, type Limits } from './reader.ts';
import { decodeUtf8 } from './utf8.ts';

export interface DeserializeOptions {
  /** The most bytes that all buffers together may take, and the most that a text may decompress to. Default: 128 MiB. */
  maxBytes?: number;
  /** The most properties, items and entries in all. Default: 5,000,000 for compressed text, else no limit. */
  maxMembers?: number;
  /** The most levels of nesting. Default: 1,500. */
  maxDepth?: number;
  /** Accepted for programs written for `@gorhill/s14e-serializer`. It has no effect. */
  multithreaded?: number | boolean;
}

/** Narrower than `string`, so that a string which fails a guard is still a string. */
type Starting<Prefix extends string> = `${'' | '\uFEFF'}${Prefix}${string}`;

const MAX_BYTES = 2 ** 27;
/** Two characters make an object, so a little compressed text can stand for more objects than memory holds. */
const MAX_COMPRESSED_MEMBERS = 5_000_000;

/** The offset after `prefix`, which a byte-order mark may precede. 0 if the text does not start with it. */
function after(prefix: string, text: unknown): number {
  if (typeof text !== 'string') return 0;
  const start = text[0] === '\uFEFF' ? 1 : 0;
  return text.startsWith(prefix, start) ? start + prefix.length : 0;
}

/** Whether `text` starts like the output of `serialize`. */
export function isSerialized(text: unknown): text is Starting<typeof PLAIN_PREFIX | typeof LZ4_PREFIX> {
  return after(PLAIN_PREFIX, text) > 0 || isCompressed(text);
}

/** Whether `text` starts like the compressed output of `serialize`. */
export function isCompressed(text: unknown): text is Starting<typeof LZ4_PREFIX> {
  return after(LZ4_PREFIX, text) > 0;
}

/** The value that `text` stores, or `undefined` if it is not in this format. Damaged text throws a `ParseError`. */
export function deserialize<Value = unknown>(text: string | null | undefined, options?: DeserializeOptions): Value {
  const { maxBytes, maxMembers, maxDepth } = ownMembers(options);
  const limits: Limits = {
    maxBytes: limit('maxBytes', maxBytes, MAX_BYTES),
    maxMembers: limit('maxMembers', maxMembers, isCompressed(text) ? MAX_COMPRESSED_MEMBERS : Infinity),
    maxDepth: limit('maxDepth', maxDepth, MAX_DEPTH),
  };
  if (!isSerialized(text)) return undefined as Value;
  if (!isCompressed(text)) return new Reader(text, after(PLAIN_PREFIX, text), limits).document() as Value;

  const reader = new Reader(decompress(text, limits.maxBytes), PLAIN_PREFIX.length, limits);
  reader.context = 'In the decompressed text: ';
  return reader.document() as Value;
}

/** `deserialize` as a promise. */
export async function deserializeAsync<Value = unknown>(
  text: string | null | undefined,
  options?: DeserializeOptions,
): Promise<Value> {
  return deserialize<Value>(text, options);
}

function decompress(text: string, maxBytes: number): string {
  const start = after(LZ4_PREFIX, text);
  const fail = (reason: string): never => {
    throw new ParseError(reason, start);
  };
  const envelope = new Reader(text, start, { maxBytes, maxDepth: 1, maxMembers: Infinity }).document();
  const { size, data } = Object(envelope) as { size: number; data: unknown };
  if (!Number.isInteger(size) || size < 0 || !(data instanceof Uint8Array)) {
    return fail('Expected the size and the data of an LZ4 block');
  }
  if (size > maxBytes) fail(`The LZ4 size of ${size} bytes is past the limit of ${maxBytes} (maxBytes)`);

  const bytes = size <= data.length * MAX_RATIO ? decompressBlock(data, size) : undefined;
  const plain = decodeUtf8(bytes ?? fail(`The LZ4 block is damaged, or does not hold ${size} bytes`));
  return plain?.startsWith(PLAIN_PREFIX) ? plain : fail('The LZ4 block does not hold a document');
}
