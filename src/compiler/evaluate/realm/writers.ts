// The runtime's writers, by format, as a fold calls them.
import { standalone } from '../../../runtime/compiled/link.ts';
import { stringifiedWith } from '../../../runtime/handler/stringified.ts';
import { stringifyForFold } from '../../../runtime/json/stringify.ts';
import type { Linker } from '../../../runtime/linker.ts';
import { liteWith } from '../../../runtime/lite/script.ts';
import { prettyWith } from '../../../runtime/pretty/pretty.ts';
import { serialize as serializeS14e } from '../../../runtime/s14e/serialize.ts';
import { scriptWith } from '../../../runtime/script/script.ts';
import { serializeWith } from '../../../runtime/serialize/serialize.ts';
import { UNNAMED } from '../handler-parts.ts';
import type { FormatId } from '../protocol.ts';

export interface Output {
  /** A handler is text once it is printed. */
  text: unknown;
  usesRegistry?: boolean;
}

/** The runtime's own functions, so that a fold cannot differ from a call. */
export const WRITERS: Record<FormatId, (linker: Linker, ...args: never[]) => Output> = {
  serialize: (linker, value, options) => ({ text: serializeWith(linker, value, options) }),
  pretty: (linker, value, options) => ({ text: prettyWith(linker, value, options) }),
  handler: (linker, object, options) => ({ text: stringifiedWith(linker, UNNAMED, object, options) }),
  script: (linker, fn, ...args) => ({ text: scriptWith(linker, fn, args) }),
  lite: (linker, fn, ...args) => ({ text: liteWith(standalone(linker, fn), args) }),
  json: (_, value, space) => stringifyForFold(value, space),
  s14e: (_, value, options) => ({ text: serializeS14e(value, options) }),
};
