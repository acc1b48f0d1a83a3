// Lists of UTF-16 code units. The host's decoder turns a typed array into a string several times faster than the
// language can. A bare JavaScript context has no decoder, and there a plain array is faster.

export type CodeUnits = Uint16Array | number[];

let decoder: InstanceType<typeof TextDecoder> | undefined;

/** As many zeros as there are different units. */
export function createCodeUnits(): CodeUnits {
  return typeof TextDecoder === 'function' ? new Uint16Array(0x10000) : Array(0x10000).fill(0);
}

/** The string of the first `count` units. */
export function decode(units: CodeUnits, count: number): string {
  try {
    if (typeof TextDecoder === 'function') {
      // A typed array has the byte order of the machine.
      decoder ??= new TextDecoder(new Uint8Array(new Uint16Array([1]).buffer)[0] ? 'utf-16' : 'utf-16be', {
        fatal: true,
      });
      const text = decoder.decode((units as Uint16Array).subarray(0, count));
      // Not so where it drops a byte order mark, or is a polyfill that reads everything as UTF-8.
      if (text.length === count) return text;
    }
  } catch {
    // The decoder does not know UTF-16, or has met half of a surrogate pair.
  }
  return String.fromCharCode(...units.slice(0, count));
}
