import { serialize } from 'unplugin-stringified';

const flags = { beta: false };
flags.beta = true; // Delete this, and a call folds.

console.log(serialize(flags));
console.log(serialize({ now: Date.now() }));
console.log(/* @runtime */ serialize([1, 2, 3]));
