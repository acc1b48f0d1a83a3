export const QUOTE = 0x22;
export const COMMA = 0x2c;
export const COLON = 0x3a;
/** `[`. As for `{`, the closing one is two further on. */
export const BRACKET = 0x5b;
export const BRACE = 0x7b;
