import { entryOf, memo } from '../source/memo.ts';
import type { Module } from '../source/module.ts';
import { ANY_FILE, importsOf, ownImportsOf } from './graph.ts';
import type { Reader } from './project.ts';

/** Files with no cycle anywhere below them. One cannot lead back to its importer, so it is searched only once. */
const acyclicFiles = memo<[generation: object], Set<string>>(() => new Set());
const answers = memo<[Reader], Map<string, Promise<boolean>>>(() => new Map());

/** Whether loading `file` may load `goal`, which imports it. */
export function leadsTo(reader: Reader, file: string, goal: string): Promise<boolean> {
  const acyclic = acyclicFiles(reader.project.generation);
  const seen = new Set<string>();
  const search = async (current: string): Promise<boolean> => {
    if (current === goal || current === ANY_FILE) return true;
    if (acyclic.has(current) || seen.has(current)) return false;
    seen.add(current);
    const imports = await importsOf(reader, current);
    for (const next of imports) if (await search(next)) return true;
    if (imports.every((next) => acyclic.has(next))) acyclic.add(current);
    return false;
  };
  return entryOf(answers(reader), `${file}\0${goal}`, () => search(file));
}

/** Whether another module may call a module's exported functions before its body has run. */
export async function isInCycle(reader: Reader, module: Module): Promise<boolean> {
  for (const file of await ownImportsOf(reader, module)) if (await leadsTo(reader, file, module.file)) return true;
  return false;
}
