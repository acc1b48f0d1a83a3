// The table of the functions whose calls are compiled, and the patterns that find files which import them.
import { entryOf } from '../parse/memo.ts';
import { GAP } from '../parse/tokens.ts';

export const PACKAGE = 'unplugin-stringified';

export type FormatId = 'serialize' | 'handler' | 'script' | 'lite' | 'pretty' | 'json' | 's14e';

export interface Format {
  /** Names the writer that folds it. */
  id: FormatId;
  /** The entry point and the member paths that give the function. */
  entry: string;
  exports: string[];
  /** A handler is an object with a page name; the rest give text. `live` prints its state of the moment. */
  handler?: 'snapshot' | 'live';
  /** Where function text is written: the `/internal` export that takes a site's plan, then the call's arguments. */
  pinned?: string;
  /** Its text is a script, into which free variables are carried. */
  carries?: true;
  /** Its text calls its first argument with the others. */
  calls?: true;
  /** Where the program can register types: the `/internal` export that checks folded text against them. */
  guard?: string;
}

const FORMATS: Format[] = [
  { id: 'serialize', entry: '', exports: ['serialize'], pinned: 'pinnedSerialize', carries: true },
  { id: 'serialize', entry: '/serialize', exports: ['default'], pinned: 'pinnedSerialize', carries: true },
  { id: 'handler', entry: '', exports: ['stringified'], handler: 'snapshot', pinned: 'pinnedHandler', carries: true },
  { id: 'handler', entry: '/handler', exports: ['default'], handler: 'live', pinned: 'pinnedLive', carries: true },
  { id: 'script', entry: '', exports: ['script'], pinned: 'pinnedScript', carries: true, calls: true },
  { id: 'lite', entry: '/lite', exports: ['script'], pinned: 'plannedLite', carries: true, calls: true },
  { id: 'pretty', entry: '/pretty', exports: ['default', 'pretty'], pinned: 'pinnedPretty' },
  { id: 's14e', entry: '/s14e', exports: ['serialize'] },
  { id: 'json', entry: '/json', exports: ['stringify', 'default.stringify'], guard: 'foldedJson' },
];

/** The packages that `replace` stands in for, and the entry that takes each one's place. */
export const REPLACED: ReadonlyMap<string, string> = new Map([
  ['serialize-javascript', `${PACKAGE}/serialize`],
  ['stringified-handler', `${PACKAGE}/handler`],
  ['obj-stringify', `${PACKAGE}/pretty`],
  ['deserializable', `${PACKAGE}/json`],
  ['@gorhill/s14e-serializer', `${PACKAGE}/s14e`],
]);

/** Matches the text of every file that can hold a call site. */
export function mentionPattern(replace: boolean, wrappers: string[] = []): RegExp {
  const callees = wrappers.map((callee) => callee.split('.').at(-1)!.replaceAll('$', '\\$'));
  return new RegExp([PACKAGE, ...(replace ? REPLACED.keys() : []), ...callees].join('|'));
}

const importPatterns = new Map<boolean, RegExp>();

/** Matches a file with an `import ... from` of ours. One that only calls `require` is not worth parsing. */
export function importPattern(replace: boolean): RegExp {
  const create = (): RegExp => new RegExp(String.raw`\bfrom${GAP}['"](?:${mentionPattern(replace).source})['"/]`);
  return entryOf(importPatterns, replace, create);
}

const formatsByEntry = new Map<string, Format[]>();
for (const format of FORMATS) entryOf(formatsByEntry, PACKAGE + format.entry, () => []).push(format);

/** The formats that an import of `specifier` gives access to. */
export function formatsOf(specifier: string, replace: boolean): readonly Format[] {
  const entry = (replace && REPLACED.get(specifier)) || specifier;
  return formatsByEntry.get(entry) ?? [];
}
