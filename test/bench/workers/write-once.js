// The memory that one call takes at its peak, beyond that of its input.
import { serialize } from 'unplugin-stringified';
import { SCALED } from '../data.js';
import { peakBytes, resetPeak } from '../memory.js';
import { flatten } from '../race.js';

const [kind, scale] = process.argv.slice(2);
const value = SCALED[kind](Number(scale));
globalThis.gc();
resetPeak();
const before = peakBytes();
flatten(serialize(value));
console.log(JSON.stringify({ bytes: peakBytes() - before }));
