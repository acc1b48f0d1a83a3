// Finds import cycles, in which a module's exports can be read before it has run.
import { entryOf, memo } from '../parse/memo.ts';
import type { Module } from '../parse/module.ts';
import { ANY_FILE, explore, graphOf, ownImportsOf, startAt, type Graph, type Vertex } from './graph.ts';
import type { Reader } from './project.ts';

/** Files with no cycle anywhere below them. One cannot lead back to its importer, so it is searched only once. */
const acyclicIn = memo<[Graph], Set<Vertex>>(() => new Set());
const answers = memo<[Reader], Map<string, Promise<boolean>>>(() => new Map());

/** Whether loading `file` may load `goal`, which imports it. */
export function leadsTo(reader: Reader, file: string, goal: string): Promise<boolean> {
  return entryOf(answers(reader), `${file}\0${goal}`, async () => {
    const acyclic = acyclicIn(graphOf(reader));
    const start = startAt(reader, file);
    await explore([start]);
    const below = new Set([start]);
    for (const vertex of below) {
      if (vertex.file === goal || vertex.file === ANY_FILE) return true;
      if (!acyclic.has(vertex)) for (const next of vertex.imports) below.add(next);
    }
    for (const vertex of [...below].reverse()) {
      if (!acyclic.has(vertex) && vertex.imports.every((next) => acyclic.has(next))) acyclic.add(vertex);
    }
    return false;
  });
}

/** Whether another module may call a module's exported functions before its body has run. */
export async function isInCycle(reader: Reader, module: Module): Promise<boolean> {
  const files = await ownImportsOf(reader, module);
  return (await Promise.all(files.map((file) => leadsTo(reader, file, module.file)))).includes(true);
}
