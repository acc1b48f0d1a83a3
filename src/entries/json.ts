import { parse, reviver } from '../runtime/json/parse.ts';
import { fixedTypes, getType, ignoredTypes, patch, patchAll } from '../runtime/json/register.ts';
import { stringify } from '../runtime/json/stringify.ts';

export { SerializeError } from '../runtime/error.ts';
export type { Codec } from '../runtime/json/built-in-types.ts';
export { ParseError } from '../runtime/parse-error.ts';
export { fixedTypes, getType, ignoredTypes, parse, patch, patchAll, reviver, stringify };

export default { fixedTypes, getType, ignoredTypes, parse, patch, patchAll, reviver, stringify };
