// Looks for a change to a built-in that a fold would use, in the site's module and in the files that it loads.
import { isDeepStrictEqual } from 'node:util';
import type { Context } from '../../context.ts';
import { builtInDefined, type Reason } from '../../messages/reasons.ts';
import {
  explore,
  graphOf,
  ownAwaitedOf,
  ownImportsOf,
  ownScanOf,
  startAt,
  verticesBelow,
} from '../../modules/graph.ts';
import type { Graph, Vertex } from '../../modules/graph.ts';
import { ALWAYS, ANY_PROTOTYPE, MADE_BY_NAME, PATCHABLE } from '../../modules/patch-clues.ts';
import type { Scan } from '../../modules/scan.ts';
import { findSites, type CallSite } from '../../sites/find.ts';
import { entryOf, memo } from '../../parse/memo.ts';
import type { Module } from '../../parse/module.ts';
import { whyVueDiffers } from '../vue-markup.ts';
import { definedBuiltInIn } from './defined.ts';
import { findPatches, prototypePatch, type Findings, type Patch } from './in-module.ts';

/** Members that the language or a writer uses without the source naming them. */
const IMPLICIT_KEY =
  /^(toJSON|toString|valueOf|toISOString|getTime|stringify|href|source|flags|constructor|name|message)$/;
/** Such a loop meets what was added to a prototype without naming it. */
const FOR_IN = /\bfor\s*\([^;]*?\bin\b/;

interface Index {
  byClue: Map<string, Vertex[]>;
  /** How many of the graph's vertices are in it. */
  size: number;
  wordsByCode: Map<string, Set<string>>;
}

const indexes = memo<[Graph], Index>(() => ({ byClue: new Map(), size: 0, wordsByCode: new Map() }));

/** All explored files by their clues. One index serves every module, so a tree that many import is searched once. */
function indexOf(graph: Graph): Index {
  const index = indexes(graph);
  for (; index.size < graph.vertices.length; index.size++) {
    const vertex = graph.vertices[index.size];
    for (const clue of vertex.scan.clues) entryOf(index.byClue, clue, () => []).push(vertex);
  }
  return index;
}

/**
 * Why evaluating `code` with the standard built-ins may not give what the program gets, if so: a patch in the module
 * being compiled or in a project file that is loaded before it, or a name that the bundler or Vue replaces.
 */
export async function patchAffecting(context: Context, site: CallSite, code: string[]): Promise<Reason | undefined> {
  const { module, call, runsOnce } = site;
  const defined = definedBuiltInIn(context, code);
  if (defined) return builtInDefined(defined);
  const rewritten = whyVueDiffers(site, code);
  if (rewritten) return rewritten;
  const files = [
    ...(await ownImportsOf(context, module)),
    ...(await ownAwaitedOf(context, module, runsOnce ? call.end : Infinity)),
  ];
  if (files.length === 0 && ownScanOf(module).clues.size === 0) return undefined;
  const graph = graphOf(context);
  const starts = files.map((file) => startAt(context, file));
  await explore(starts);
  // The files have changed meanwhile, and what was found is in another graph.
  if (graph !== graphOf(context)) return patchAffecting(context, site, code);
  const { byClue, wordsByCode } = indexOf(graph);

  const names = (word: string): boolean =>
    code.some((text) => entryOf(wordsByCode, text, () => wordsIn(text)).has(word));
  const usesKey = (key: string | undefined): boolean =>
    key === undefined || IMPLICIT_KEY.test(key) || names(key) || names(ALWAYS);
  const matters = ({ owner, key }: Patch): boolean => (owner === undefined || names(owner)) && usesKey(key);

  let loaded: Set<Vertex> | undefined;
  /** What `pick` finds in the files that have a telling clue. Few come that far, so their place in the graph is checked last. */
  const search = <Found>(isTelling: (clue: string) => boolean, pick: (findings: Findings) => Found[]): Found[] => {
    const look = (source: Module | undefined): Found[] =>
      source ? pick(findPatches(findSites(source, context.options.replace), source)) : [];
    const suspects = new Set([...byClue].flatMap(([clue, vertices]) => (isTelling(clue) ? vertices : [])));
    const elsewhere = [...suspects]
      .map((vertex) => ({ vertex, found: look(context.project.moduleOrComponent(vertex.file)) }))
      .filter(({ vertex, found }) => found.length > 0 && (loaded ??= verticesBelow(starts)).has(vertex))
      .sort((a, b) => (a.vertex.file < b.vertex.file ? -1 : 1));
    const own = [...ownScanOf(module).clues].some(isTelling) ? look(module) : [];
    return [...own, ...elsewhere.flatMap(({ found }) => found)];
  };

  const concerns = (clue: string): boolean =>
    clue === ALWAYS || (PATCHABLE.has(clue) ? names(clue) : clue !== ANY_PROTOTYPE && usesKey(clue));
  const [direct] = search(concerns, ({ patches }) => patches.filter(matters));
  if (direct) return direct.reason;
  // One file may hand `Set` on, and another write to the prototype of what it is given.
  const mayHandOn = (clue: string): boolean =>
    clue === ALWAYS || (PATCHABLE.has(clue) && (!MADE_BY_NAME.test(clue) || names(clue)));
  if (![...byClue.keys(), ...ownScanOf(module).clues].some(mayHandOn)) return undefined;
  const writes = search(
    (clue) => clue === ANY_PROTOTYPE || concerns(clue),
    ({ strayWrites }) => strayWrites.filter(({ key }) => usesKey(key)),
  );
  const escaped = writes.length > 0 ? search(mayHandOn, (findings) => findings.escaped) : [];
  return escaped.flatMap((name) => writes.map(({ place, key }) => prototypePatch(name, place, key))).find(matters)
    ?.reason;
}

function wordsIn(code: string): Set<string> {
  const words = new Set<string>(code.match(/[\w$]+/g));
  return FOR_IN.test(code) ? words.add(ALWAYS) : words;
}

/** Whether an edit of a file that was searched in vain can have brought in a patch or an import cycle. */
export function mayAlterSearch(before: Scan, after: Scan): boolean {
  return !isDeepStrictEqual(before, after);
}
