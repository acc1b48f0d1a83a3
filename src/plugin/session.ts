// Connects a host to the compiler.
import { compile, type Compiled } from '../compiler/compile.ts';
import type { Defines } from '../compiler/context.ts';
import { hasSearched } from '../compiler/modules/graph.ts';
import { fileOf } from '../compiler/modules/paths.ts';
import { Project, type Resolve, type Trail } from '../compiler/modules/project.ts';
import { prepareOxc } from '../compiler/parse/oxc.ts';
import type { Transpiler } from '../compiler/parse/tsconfig.ts';
import { createDefines, LazyDefines } from './defines.ts';
import { createFilter, isDerived } from './filter.ts';
import type { Settings } from './options.ts';
import { Search } from './search.ts';

export interface Result extends Compiled {
  /** The other files that the result was read from. */
  watched: string[];
  /** What else decided where their imports lead. */
  trail: Trail;
  /** Whether the defined names had a part in it. */
  readsDefines: boolean;
  /** Compiles the same text once more, against the files as they are now. */
  again: () => Promise<Result>;
  /** The search for patched built-ins and import cycles, where there was one. It may cover much of the project. */
  search?: Search;
}

/** What a bundler knows of the module beyond its text. */
export interface Circumstances {
  /** A type checker sees the output, as one in a webpack loader does. */
  isTypeChecked?: boolean;
  /** A test runner can swap any imported module for a mock. */
  mayBeMocked?: boolean;
  /** Called only for a module that needs them. By default, those of the `define` option. */
  defines?: () => Defines;
}

/** The compiler, set up for one project and one way of resolving imports. */
export class Session {
  readonly project: Project;
  readonly #settings: Settings;
  readonly #isIncluded: (file: string) => boolean;

  constructor(settings: Settings, root: string, transpiler?: Transpiler) {
    this.#settings = settings;
    this.project = new Project(root, transpiler);
    this.#isIncluded = createFilter(settings, this.project.root);
  }

  handles(id: string): boolean {
    return !isDerived(id) && this.#isIncluded(fileOf(id));
  }

  async compile(code: string, id: string, resolve: Resolve, circumstances: Circumstances = {}): Promise<Result> {
    const { isTypeChecked, mayBeMocked, defines: definesOf = () => createDefines(this.#settings) } = circumstances;
    await prepareOxc();
    if (this.#settings.autoImports) this.project.setAutoImports(await this.#settings.autoImports());
    const file = fileOf(id);
    const watched = new Set<string>();
    const defines = new LazyDefines(definesOf);
    const context = {
      project: this.project,
      options: this.#settings,
      defines,
      isIncluded: this.#isIncluded,
      resolve,
      watched,
      mayBeMocked,
    };
    const compiled = await compile(context, { code, file, isTypeChecked });
    watched.delete(file);
    const trail = this.project.trailOf([file, ...watched]);
    const again = (): Promise<Result> => this.compile(code, id, resolve, circumstances);
    const search = hasSearched(context) ? new Search(context, file, compiled, again) : undefined;
    return { watched: [...watched], trail, readsDefines: defines.wereRead, search, again, ...compiled };
  }
}
