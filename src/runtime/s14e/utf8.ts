// The host's codecs are faster, but a bare JavaScript context has none. The URI functions are part of the language.

/** The UTF-8 bytes of a text, or `undefined` if it holds a lone surrogate, which UTF-8 cannot. */
export function encodeUtf8(text: string): Uint8Array | undefined {
  if (/\p{Surrogate}/u.test(text)) return undefined;
  if (typeof TextEncoder === 'function') return new TextEncoder().encode(text);
  const binary = unescape(encodeURIComponent(text));
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < binary.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}

/** The text that `bytes` spell, or `undefined` if they are not UTF-8. */
export function decodeUtf8(bytes: Uint8Array): string | undefined {
  try {
    if (typeof TextDecoder === 'function') {
      return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);
    }
    let binary = '';
    for (let at = 0; at < bytes.length; at += 4096) {
      binary += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + 4096));
    }
    return decodeURIComponent(escape(binary));
  } catch {
    return undefined;
  }
}
