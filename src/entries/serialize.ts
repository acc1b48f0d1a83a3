export { serialize as default } from '../runtime/serialize/serialize.ts';
