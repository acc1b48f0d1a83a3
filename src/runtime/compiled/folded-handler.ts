// Makes the handler of a call whose script was written at build time.
import { createHandler } from '../handler/create.ts';
import type { stringified } from '../handler/stringified.ts';
import { nextName } from './next-name.ts';

/** Stands in for `stringified` where the script is finished. A site that `repeats` numbers its handlers. */
export const foldedHandler =
  (name: string, text: string, repeats?: 1): typeof stringified =>
  (object) =>
    createHandler(object, repeats ? nextName(name) : name, () => text);
