// Turns buffered character codes into a string.

let decoder: InstanceType<typeof TextDecoder> | undefined;

/** The string of these UTF-16 code units. The host's decoder makes it several times faster than the language can. */
export function decode(units: Uint16Array): string {
  try {
    // A typed array has the byte order of the machine.
    decoder ??= new TextDecoder(new Uint8Array(new Uint16Array([1]).buffer)[0] ? 'utf-16' : 'utf-16be', {
      fatal: true,
    });
    const text = decoder.decode(units);
    // Not so where it drops a byte order mark, or is a polyfill that reads everything as UTF-8.
    if (text.length === units.length) return text;
  } catch {
    // There is no decoder, it does not know UTF-16, or it has met half of a surrogate pair.
  }
  return String.fromCharCode.apply(null, units as unknown as number[]);
}
