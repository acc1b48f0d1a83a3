import { posix } from 'node:path';
import { entryOf, memo } from '../source/memo.ts';
import type { Module } from '../source/module.ts';
import type { Reader, Target } from './project.ts';
import { scan, scanFile, type Scan } from './scan.ts';

/** Stands for an import that may lead to any file. */
export const ANY_FILE = '*';

/** A project file among those that import each other. */
export interface Vertex {
  file: string;
  scan: Scan;
  /** The project files that are loaded before it runs. Set once `linked` has settled. */
  imports: Vertex[];
  linked?: Promise<void>;
  /** Whether an import of a path led to no file. */
  lacksFile?: boolean;
  /** Whether it and all below it are linked. */
  isExplored?: boolean;
  explored?: Promise<void>;
}

/** The part of the project that has been looked at since its files last changed. */
export interface Graph {
  byFile: Map<string, Vertex>;
  /** In the order of discovery. */
  vertices: Vertex[];
  /** The files of a folder import much the same, and asking the bundler is the dearest step. */
  targetsByPath: Map<string, Promise<Target>>;
}

const graphs = memo<[generation: object], Graph>(() => ({ byFile: new Map(), vertices: [], targetsByPath: new Map() }));

export const graphOf = ({ project }: Reader): Graph => graphs(project.generation);

/** Where one compilation's searches began. Copies of a reader share their `watched`, so that is the key. */
const startsOf = memo<[watched: object], Set<Vertex>>(() => new Set());

function vertexIn(graph: Graph, { project }: Reader, file: string): Vertex {
  return entryOf(graph.byFile, file, () => {
    const vertex: Vertex = { file, scan: scanFile(project, file), imports: [] };
    graph.vertices.push(vertex);
    return vertex;
  });
}

/** The vertex at which a search begins. What the search finds, or fails to, depends on all below it. */
export function startAt(reader: Reader, file: string): Vertex {
  const vertex = vertexIn(graphOf(reader), reader, file);
  startsOf(reader.watched).add(vertex);
  return vertex;
}

async function link(reader: Reader, vertex: Vertex): Promise<void> {
  const { project, resolve } = reader;
  const graph = graphOf(reader);
  const folder = posix.dirname(vertex.file);
  const targets = vertex.scan.specifiers.map((specifier) => {
    const ask = (): Promise<Target> => project.target(specifier, vertex.file, resolve);
    return /^\.\.?\//.test(specifier) ? entryOf(graph.targetsByPath, posix.join(folder, specifier), ask) : ask();
  });
  if (vertex.scan.hasGlob) vertex.imports.push(vertexIn(graph, reader, ANY_FILE));
  for (const target of await Promise.all(targets)) {
    if (target.kind === 'project') vertex.imports.push(vertexIn(graph, reader, target.file));
    if (target.kind === 'virtual') vertex.imports.push(vertexIn(graph, reader, ANY_FILE));
    if (target.kind === 'external') vertex.lacksFile = true;
  }
}

/** Links all that `starts` lead to. Many modules start at one barrel, and share the work. */
export async function explore(reader: Reader, starts: Vertex[]): Promise<void> {
  await Promise.all(starts.map((start) => start.isExplored || (start.explored ??= exploreFrom(reader, start))));
}

async function exploreFrom(reader: Reader, start: Vertex): Promise<void> {
  const seen = new Set([start]);
  start.linked ??= link(reader, start);
  for (const vertex of seen) {
    await vertex.linked;
    for (const next of vertex.imports) {
      if (next.isExplored) continue;
      // Asked for at once, so that the bundler can resolve many imports side by side.
      next.linked ??= link(reader, next);
      seen.add(next);
    }
  }
  for (const vertex of seen) vertex.isExplored = true;
}

/** `starts`, and all that they are known to lead to. */
export function verticesBelow(starts: Iterable<Vertex>): Set<Vertex> {
  const found = new Set(starts);
  for (const { imports } of found) for (const next of imports) found.add(next);
  return found;
}

/** The files that were searched for one compilation, with or without success. */
export function searchedBy({ watched }: Pick<Reader, 'watched'>): Vertex[] {
  return [...verticesBelow(startsOf(watched))].filter(({ file }) => file !== ANY_FILE);
}

export function hasSearched({ watched }: Reader): boolean {
  return startsOf(watched).size > 0;
}

/** The project files that are loaded before a file runs. */
export async function importsOf(reader: Reader, file: string): Promise<string[]> {
  const vertex = startAt(reader, file);
  await (vertex.linked ??= link(reader, vertex));
  return vertex.imports.map((next) => next.file);
}

export const ownScanOf = memo((module: Module): Scan => scan(module.code));

const ownImports = memo<[Reader], Map<Module, Promise<string[]>>>(() => new Map());

/** The same for a parsed module, whose text need not be what is on disk. Each import is resolved as its own. */
export function ownImportsOf(reader: Reader, module: Module): Promise<string[]> {
  return entryOf(ownImports(reader), module, async () => {
    const { specifiers, hasGlob } = ownScanOf(module);
    const { project, resolve } = reader;
    const targets = await Promise.all(specifiers.map((specifier) => project.target(specifier, module.file, resolve)));
    const files = targets.flatMap((to) => (to.kind === 'project' ? to.file : to.kind === 'virtual' ? ANY_FILE : []));
    return hasGlob ? [ANY_FILE, ...files] : files;
  });
}
