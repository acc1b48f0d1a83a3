export type { Plain } from '../runtime/lite/plain.ts';
export { script } from '../runtime/lite/script.ts';
