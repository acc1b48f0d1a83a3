import { uneval } from 'devalue';
import serializeJavascript from 'serialize-javascript';
import { serialize as seroval } from 'seroval';
import { serialize } from 'unplugin-stringified';

/** Each gives an expression that rebuilds a value. */
export const WRITERS = { ours: serialize, 'serialize-javascript': serializeJavascript, devalue: uneval, seroval };

export const evaluate = (expression) => new Function(`return (${expression})`)();
