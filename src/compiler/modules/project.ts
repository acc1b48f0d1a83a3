import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { entryOf } from '../source/memo.ts';
import { Module } from '../source/module.ts';
import { jsonAsModule } from './json.ts';
import { fileOf, isAbsolute, isInstalled, isOurs, isPath, isScript, queryOf, relativeTo } from './paths.ts';

/** Gives the id that a bundler would load, or nothing where the import is external or cannot be resolved. */
export type Resolve = (specifier: string, importer: string) => Promise<string | undefined>;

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
const PLAIN_QUERY = /^(v|t|import|used)$/;

/** The project's source files, as far as call sites need them. It lives for one build, or until files change. */
export class Project {
  readonly root: string;
  /** Changes whenever what was derived from several files may be out of date. */
  generation: object = {};
  readonly #texts = new Map<string, string | undefined>();
  readonly #modules = new Map<string, Module | undefined>();
  readonly #targets = new Map<string, Map<string, Promise<Target>>>();

  constructor(root: string) {
    this.root = fileOf(root);
  }

  /** Drops what is known of one edited file, or of all files. */
  forget(file?: string): void {
    this.generation = {};
    for (const cache of [this.#texts, this.#modules, this.#targets]) {
      if (file === undefined) cache.clear();
      else cache.delete(file);
    }
  }

  label(file: string): string {
    return relativeTo(this.root, file);
  }

  text(file: string): string | undefined {
    return entryOf(this.#texts, file, () => {
      try {
        return readFileSync(file, 'utf8');
      } catch {
        return undefined;
      }
    });
  }

  /** Nothing where the file is no script or JSON, or does not parse; the bundler reports that in its own way. */
  module(file: string): Module | undefined {
    return entryOf(this.#modules, file, () => {
      const isJson = file.endsWith('.json');
      const text = isJson || isScript(file) ? this.text(file) : undefined;
      try {
        return text === undefined ? undefined : new Module(file, this.label(file), isJson ? jsonAsModule(text) : text);
      } catch {
        return undefined;
      }
    });
  }

  target(specifier: string, importer: string, resolve: Resolve): Promise<Target> {
    const known = entryOf(this.#targets, importer, () => new Map<string, Promise<Target>>());
    return entryOf(known, specifier, async (): Promise<Target> => {
      if (specifier.startsWith('node:')) return { kind: 'builtin' };
      if (specifier.includes('!')) return { kind: 'asset' };
      const id = await resolve(specifier, importer).catch(() => undefined);
      const file = id === undefined ? undefined : fileOf(id);
      if (isBuiltin(specifier) && !(file && isAbsolute(file))) return { kind: 'builtin' };
      if (file === undefined) return { kind: isPath(specifier) ? 'external' : 'package' };
      if (isInstalled(file) || isOurs(specifier, file)) return { kind: 'package', file };
      if (!isAbsolute(file)) return { kind: 'virtual' };
      const isPlain = [...queryOf(id!).keys()].every((key) => PLAIN_QUERY.test(key));
      return isPlain ? { kind: 'project', file } : { kind: 'asset' };
    });
  }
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
