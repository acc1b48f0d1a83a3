// Reads, parses and resolves the project's files on demand, and caches the results.
import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { posix } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { AutoImports } from '../parse/auto-imports.ts';
import { isComponent } from '../parse/component.ts';
import { entryOf } from '../parse/memo.ts';
import { Module } from '../parse/module.ts';
import { syntaxOf, type Syntax } from '../parse/syntax.ts';
import { tsconfigOf, type Transpiler, type Tsconfig } from '../parse/tsconfig.ts';
import { jsonAsModule } from './json.ts';
import { fileOf, isAbsolute, isInstalled, isOurs, isPath, isScript, queryOf, relativeTo } from './paths.ts';
import { scan, type Scan } from './scan.ts';

/** An import's `with { … }`. */
export type Attributes = Record<string, string>;

/** What a resolver looked at. An import may lead elsewhere once one of `files` changes, or one of `missing` appears. */
export interface Trail {
  files: Set<string>;
  missing: Set<string>;
}

/** The id that a bundler would load, or what it does instead. Nothing where the import is external or is not found. */
export type Resolution = string | { kind: 'asset' | 'external' | 'virtual' } | undefined;

export type Resolve = (
  specifier: string,
  importer: string,
  details: { attributes?: Attributes; trail: Trail },
) => Promise<Resolution>;

export type Target =
  | { kind: 'project'; file: string }
  /** `file` is what the bundler resolved it to, if anything. */
  | { kind: 'package'; file?: string }
  /**
   * `asset` is a file that the bundler turns into something else, and `external` one that it leaves out.
   * `virtual` has no file that we can be sure of, and may import anything.
   */
  | { kind: 'builtin' | 'asset' | 'external' | 'virtual' };

/** Queries that only version a URL. Any other may change what the import means, as `?raw` does. */
const PLAIN_QUERY = /^(v|t|import|used|attributes)$/;

/** Files that decide what other files, and their imports, mean. */
const CONFIGURATION = /\/(package|[jt]sconfig[^/]*)\.json$/;

/** The project's source files, as far as call sites need them. It lives for one build, or until files change. */
export class Project {
  readonly root: string;
  /** Changes whenever what was derived from several files may be out of date. */
  generation: object = {};
  readonly #texts = new Map<string, string | undefined>();
  readonly #scans = new Map<string, Scan>();
  readonly #modules = new Map<string, Module | undefined>();
  /** By importer. */
  readonly #imports = new Map<string, { targets: Map<string, Promise<Target>>; trail: Trail }>();
  readonly #transpiler: Transpiler | undefined;
  #autoImports: AutoImports | undefined;

  constructor(root: string, transpiler?: Transpiler) {
    this.root = fileOf(root);
    this.#transpiler = transpiler;
  }

  /** What the build's own transpiler makes of the tsconfig, for any file. */
  tsconfigOf(file: string): Tsconfig {
    return tsconfigOf(file, this.#transpiler);
  }

  /** Drops what is known of one edited file, or of all files. */
  forget(file?: string): void {
    this.generation = {};
    for (const cache of [this.#texts, this.#scans, this.#modules, this.#imports]) {
      if (file === undefined || CONFIGURATION.test(file)) cache.clear();
      else cache.delete(file);
    }
  }

  label(file: string): string {
    return relativeTo(this.root, file);
  }

  text(file: string): string | undefined {
    return entryOf(this.#texts, file, () => readText(file));
  }

  /** The files whose text has been asked for, and found. */
  get filesRead(): string[] {
    return [...this.#texts].filter(([, text]) => text !== undefined).map(([file]) => file);
  }

  /** An edit of one file leaves the scans of the others as they are. */
  scan(file: string): Scan {
    return entryOf(this.#scans, file, () =>
      scan(file, (hasCode(file) && (this.#texts.get(file) ?? readText(file))) || ''),
    );
  }

  /** Throws a SyntaxError whose `pos` is an offset. */
  parse(file: string, code: string, maySkim = false): Syntax {
    return syntaxOf(file, code, {
      autoImports: this.#autoImports,
      transpiler: this.#transpiler,
      root: this.root,
      maySkim,
    });
  }

  get hasAutoImports(): boolean {
    return this.#autoImports !== undefined;
  }

  /** They change as a dev server's files do. */
  setAutoImports(autoImports: AutoImports): void {
    if (isDeepStrictEqual(autoImports, this.#autoImports)) return;
    this.#autoImports = autoImports;
    this.forget();
  }

  /** Nothing where the file is no script or JSON, or does not parse; the bundler reports that in its own way. */
  module(file: string): Module | undefined {
    return isComponent(file) ? undefined : this.moduleOrComponent(file);
  }

  /** A component's scripts show what it does, but not what it exports: its framework decides that. */
  moduleOrComponent(file: string): Module | undefined {
    return entryOf(this.#modules, file, () => {
      const isJson = file.endsWith('.json');
      const text = isJson || hasCode(file) ? this.text(file) : undefined;
      if (text === undefined) return undefined;
      try {
        return new Module(this.label(file), this.parse(file, isJson ? jsonAsModule(text) : text));
      } catch {
        return undefined;
      }
    });
  }

  /** Where an import leads. Of its attributes, only `type: 'json'` is known to leave a file what it is. */
  target(specifier: string, importer: string, resolve: Resolve, attributes?: Attributes): Promise<Target> {
    const { targets, trail } = entryOf(this.#imports, importer, () => ({ targets: new Map(), trail: newTrail() }));
    return entryOf(targets, attributes ? `${specifier}\0${JSON.stringify(attributes)}` : specifier, async () => {
      if (specifier.startsWith('node:')) return { kind: 'builtin' };
      const isJson = attributes?.type === 'json' && Object.keys(attributes).length === 1;
      if (specifier.includes('!') || (attributes && !isJson)) return { kind: 'asset' };
      // Most resolvers do not say what they read.
      const manifest = specifier.startsWith('#') && this.manifestOf(importer);
      if (manifest) trail.files.add(manifest);
      const resolution = await resolve(specifier, importer, { attributes, trail }).catch(() => undefined);
      const target = targetOf(specifier, resolution);
      return isJson && target.kind === 'project' && !target.file.endsWith('.json') ? { kind: 'asset' } : target;
    });
  }

  /** What the resolver has looked at for these files' imports, whichever module it was that asked. */
  trailOf(importers: Iterable<string>): Trail {
    const all = newTrail();
    for (const importer of importers) {
      const trail = this.#imports.get(importer)?.trail;
      for (const file of trail?.files ?? []) all.files.add(file);
      for (const file of trail?.missing ?? []) all.missing.add(file);
    }
    return all;
  }

  /** The path of the package.json nearest to a file. */
  manifestOf(file: string): string | undefined {
    for (let folder = posix.dirname(file); ; folder = posix.dirname(folder)) {
      const path = posix.join(folder, 'package.json');
      if (this.text(path) !== undefined) return path;
      if (folder === posix.dirname(folder)) return undefined;
    }
  }
}

const hasCode = (file: string): boolean => isScript(file) || isComponent(file);

function readText(file: string): string | undefined {
  try {
    return readFileSync(file, { encoding: 'utf8' });
  } catch {
    return undefined;
  }
}

const newTrail = (): Trail => ({ files: new Set(), missing: new Set() });

function targetOf(specifier: string, resolution: Resolution): Target {
  const file = typeof resolution === 'string' ? fileOf(resolution) : undefined;
  if (isBuiltin(specifier) && !(file && isAbsolute(file))) return { kind: 'builtin' };
  if (typeof resolution === 'object' && resolution) return resolution;
  if (!resolution || !file) return { kind: isPath(specifier) ? 'external' : 'package' };
  if (
    resolution.includes('?') &&
    ![...queryOf(resolution).keys()].every((key) => PLAIN_QUERY.test(key)) &&
    isAbsolute(file)
  ) {
    return { kind: 'asset' };
  }
  if (isInstalled(file) || isOurs(specifier, file))
    return isAbsolute(file) ? { kind: 'package', file } : { kind: 'package' };
  return isAbsolute(file) ? { kind: 'project', file } : { kind: 'virtual' };
}

/** The project as one module's compilation sees it. */
export interface Reader {
  project: Project;
  resolve: Resolve;
  /** Files whose content the result depends on. */
  watched: Set<string>;
  /** Whether imports lead to the source behind `'use client'` and `'use server'`, as they do for the page. */
  crossesBoundaries?: boolean;
}
