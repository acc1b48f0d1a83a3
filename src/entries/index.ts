export { SerializeError } from '../runtime/error.ts';
export { type Handler, type HandlerOptions, stringified } from '../runtime/handler/stringified.ts';
export { portable } from '../runtime/script/portable.ts';
export { script } from '../runtime/script/script.ts';
export { serialize, type SerializeOptions } from '../runtime/serialize/serialize.ts';
