// The public functions that write `/s14e` text.
import { ownMembers } from '../own-members.ts';
import { MAX_DEPTH } from '../text/output.ts';
import { LZ4_PREFIX, PLAIN_PREFIX } from './format.ts';
import { limit } from './limits.ts';
import { compressBlock } from './lz4.ts';
import { encodeUtf8 } from './utf8.ts';
import { writeDocument } from './writer.ts';

export interface SerializeOptions {
  /** Compress with LZ4, if that makes the text shorter. */
  compress?: boolean;
  /** Leave a text with fewer characters than this uncompressed. Default: 0. */
  compressThreshold?: number;
  /** The most levels of nesting. Default: 1,500. */
  maxDepth?: number;
  /** Accepted for programs written for `@gorhill/s14e-serializer`. It has no effect. */
  multithreaded?: number | boolean;
}

/** A value as text that `deserialize` turns back into it, shared references and cycles included. */
export function serialize(value: unknown, options?: SerializeOptions): string {
  const { compress, compressThreshold = 0, maxDepth } = ownMembers(options);
  const plain = writeDocument(PLAIN_PREFIX, value, limit('maxDepth', maxDepth, MAX_DEPTH));
  if (compress !== true || plain.length < compressThreshold) return plain;

  const bytes = encodeUtf8(plain);
  if (!bytes) return plain;
  const compressed = writeDocument(LZ4_PREFIX, { size: bytes.length, data: compressBlock(bytes) }, 1);
  return compressed.length < plain.length ? compressed : plain;
}

/** `serialize` as a promise. The value is read during the call, so later changes to it are not stored. */
export async function serializeAsync(value: unknown, options?: SerializeOptions): Promise<string> {
  return serialize(value, options);
}
