export { SerializeError } from '../runtime/error.ts';
export {
  deserialize,
  deserializeAsync,
  isCompressed,
  isSerialized,
  type DeserializeOptions,
} from '../runtime/s14e/deserialize.ts';
export { ParseError } from '../runtime/parse-error.ts';
export { serialize, serializeAsync, type SerializeOptions } from '../runtime/s14e/serialize.ts';
