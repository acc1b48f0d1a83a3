// The writer's limits and sizes.

/** Levels of objects inside one another. The walk recurses, and this many fit the stack with room to spare. */
export const MAX_DEPTH = 1024;
/** Objects in the output. It stops a graph that expands exponentially long before `MAX_LENGTH` would. */
export const MAX_OBJECTS = 5_000_000;
/** Characters in the output. */
export const MAX_LENGTH = 100_000_000;
/** Character codes that gather before they become a string. Without a decoder, they are the arguments of one call. */
export const CHUNK = 16_384;
/** From this length, a string is joined to the text sooner than its codes are copied. */
export const LONG_PART = 48;
/** Of function texts that are kept ready: a program that generates functions would never stop adding sources. */
export const MAX_PREPARED = 1024;
/** `slice` visits every index, so the page builds a longer sparse array another way. */
export const MAX_SLICED_LENGTH = 10_000_000;
