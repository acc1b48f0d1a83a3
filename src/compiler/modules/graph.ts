// The import graph of the project's files, built from their scans as far as a search needs it.
import { entryOf, memo } from '../parse/memo.ts';
import type { Module } from '../parse/module.ts';
import { globbedBy } from './globs.ts';
import type { Reader, Target } from './project.ts';
import { scan, type Scan } from './scan.ts';

/** Stands for an import that may lead to any file. */
export const ANY_FILE = '*';

/** A project file among those that import each other. */
export interface Vertex {
  file: string;
  scan: Scan;
  /** The project files that are loaded before it runs. Set once `linked` has settled. */
  imports: Vertex[];
  /** The files that it loads with a top-level `await import()`. None is in a cycle with it, which would deadlock. */
  awaited: Vertex[];
  linked: Promise<void>;
  /** Whether a new file may add to its imports: it has a glob, or an import of a path that led to no file. */
  lacksFile?: boolean;
  /** Whether it and all below it are linked. */
  isExplored?: boolean;
  explored?: Promise<void>;
}

/** Where an import leads: to a file of the project, or to something else. */
type Edge = Vertex | Target['kind'];

/** The part of the project that has been looked at since its files last changed. */
export interface Graph {
  byFile: Map<string, Vertex>;
  /** In the order of discovery. */
  vertices: Vertex[];
  /** The files of a folder import much the same, and asking the bundler is the slowest step. */
  edgesByPath: Map<string, Edge | Promise<Edge>>;
}

const graphs = memo<[generation: object], Graph>(() => ({ byFile: new Map(), vertices: [], edgesByPath: new Map() }));

export const graphOf = ({ project }: Reader): Graph => graphs(project.generation);

/** Where one compilation's searches began. Copies of a reader share their `watched`, so that is the key. */
const startsOf = memo<[watched: object], Set<Vertex>>(() => new Set());

/** A file's imports are asked for as soon as it is read, so that the bundler resolves them while the next is read. */
function vertexIn(graph: Graph, reader: Reader, file: string): Vertex {
  return entryOf(graph.byFile, file, () => {
    const vertex = {
      file,
      scan: reader.project.scan(file),
      imports: [] as Vertex[],
      awaited: [] as Vertex[],
    } as Vertex;
    graph.vertices.push(vertex);
    vertex.linked = link(graph, reader, vertex);
    return vertex;
  });
}

/** The vertex at which a search begins. What the search finds, or fails to, depends on all below it. */
export function startAt(reader: Reader, file: string): Vertex {
  const vertex = vertexIn(graphOf(reader), reader, file);
  startsOf(reader.watched).add(vertex);
  return vertex;
}

async function link(graph: Graph, reader: Reader, vertex: Vertex): Promise<void> {
  const { file, scan } = vertex;
  const ask = (specifier: string): Edge | Promise<Edge> => {
    const path = pathOf(specifier, file);
    return (path && graph.edgesByPath.get(path)) || follow(graph, reader, specifier, file, path);
  };
  const edges: Edge[] = [];
  // Most are known by now, and cost no promise.
  for (const edge of specifiersOf(reader, file, scan).map(ask)) edges.push(edge instanceof Promise ? await edge : edge);
  const awaited: Edge[] = [];
  for (const { specifier } of scan.awaited) awaited.push(await ask(specifier));
  vertex.lacksFile = scan.hasGlob || edges.includes('external') || awaited.includes('external');
  vertex.imports = edges.filter((edge) => typeof edge === 'object');
  vertex.awaited = awaited.filter((edge) => typeof edge === 'object');
  if (scan.hasGlob) vertex.imports.unshift(vertexIn(graph, reader, ANY_FILE));
}

const loadedBy = ({ imports, awaited }: Vertex): Vertex[] => (awaited.length > 0 ? [...imports, ...awaited] : imports);

function specifiersOf({ project }: Reader, file: string, { specifiers, globs }: Scan): string[] {
  return specifiers.concat(...globs.map((glob) => globbedBy(glob, file, project.root)));
}

function follow(graph: Graph, reader: Reader, specifier: string, importer: string, path?: string): Promise<Edge> {
  const pending = reader.project.target(specifier, importer, reader.resolve).then((target) => {
    const edge = edgeTo(graph, reader, target);
    if (path) graph.edgesByPath.set(path, edge);
    return edge;
  });
  if (path) graph.edgesByPath.set(path, pending);
  return pending;
}

function edgeTo(graph: Graph, reader: Reader, target: Target): Edge {
  if (target.kind === 'project') return vertexIn(graph, reader, target.file);
  return target.kind === 'virtual' ? vertexIn(graph, reader, ANY_FILE) : target.kind;
}

/** A key for the path that a relative import spells. For speed, only its leading `./` or `../` steps are resolved. */
export function pathOf(specifier: string, importer: string): string | undefined {
  let folderEnd = importer.lastIndexOf('/');
  if (specifier.startsWith('./')) return importer.slice(0, folderEnd) + specifier.slice(1);
  let at = 0;
  for (; specifier.startsWith('../', at); at += 3) folderEnd = importer.lastIndexOf('/', folderEnd - 1);
  return at > 0 ? importer.slice(0, folderEnd + 1) + specifier.slice(at) : undefined;
}

/** Waits until all that `starts` lead to is linked. Many modules start at one barrel, and share the work. */
export async function explore(starts: Vertex[]): Promise<void> {
  await Promise.all(starts.map((start) => start.isExplored || (start.explored ??= exploreFrom(start))));
}

async function exploreFrom(start: Vertex): Promise<void> {
  const seen = new Set([start]);
  for (const vertex of seen) {
    await vertex.linked;
    for (const next of loadedBy(vertex)) if (!next.isExplored) seen.add(next);
  }
  for (const vertex of seen) vertex.isExplored = true;
}

/** `starts`, and all that they are known to lead to. */
export function verticesBelow(starts: Iterable<Vertex>): Set<Vertex> {
  const found = new Set(starts);
  for (const vertex of found) for (const next of loadedBy(vertex)) found.add(next);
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
  await vertex.linked;
  return vertex.imports.map((next) => next.file);
}

export const ownScanOf = memo((module: Module): Scan => scan(module.file, module.code));

const ownImports = memo<[Reader], Map<Module, Promise<string[]>>>(() => new Map());

/** The same for a parsed module, whose text need not be what is on disk. Each import is resolved as its own. */
export function ownImportsOf(reader: Reader, module: Module): Promise<string[]> {
  return entryOf(ownImports(reader), module, async () => {
    const ownScan = ownScanOf(module);
    const files = await filesOf(reader, module, specifiersOf(reader, module.file, ownScan));
    return ownScan.hasGlob ? [ANY_FILE, ...files] : files;
  });
}

/** The project files that a parsed module awaits before an offset. */
export function ownAwaitedOf(reader: Reader, module: Module, end: number): Promise<string[]> {
  const specifiers = ownScanOf(module).awaited.flatMap(({ specifier, offset }) => (offset < end ? specifier : []));
  return filesOf(reader, module, specifiers);
}

async function filesOf({ project, resolve }: Reader, { file }: Module, specifiers: string[]): Promise<string[]> {
  if (specifiers.length === 0) return [];
  const targets = await Promise.all(specifiers.map((specifier) => project.target(specifier, file, resolve)));
  return targets.flatMap((to) => (to.kind === 'project' ? to.file : to.kind === 'virtual' ? ANY_FILE : []));
}

/** The project files that load with a module. With `imported`, those of them that lead to that file. */
export async function filesBelow(reader: Reader, module: Module, imported?: string): Promise<string[]> {
  const starts = (await ownImportsOf(reader, module)).map((file) => startAt(reader, file));
  await explore(starts);
  const below = [...verticesBelow(starts)].filter(({ file }) => file !== ANY_FILE && file !== module.file);
  if (imported === undefined) return below.map(({ file }) => file);
  const importers = new Map<string, string[]>();
  for (const vertex of below)
    for (const { file } of loadedBy(vertex)) entryOf(importers, file, () => []).push(vertex.file);
  const found = new Set(importers.get(imported));
  for (const file of found) for (const importer of importers.get(file) ?? []) found.add(importer);
  return [...found].filter((file) => file !== imported);
}
