export { SerializeError } from '../runtime/error.ts';
export { pretty as default, pretty, type PrettyOptions } from '../runtime/pretty/pretty.ts';
