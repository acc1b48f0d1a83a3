import { compile, type Compiled } from '../compiler/compile.ts';
import { fileOf } from '../compiler/modules/paths.ts';
import { Project, type Resolve } from '../compiler/modules/project.ts';
import { createFilter, isDerived } from './filter.ts';
import type { Settings } from './options.ts';

export interface Result extends Compiled {
  /** The other files that the result was read from. */
  watched: string[];
}

/** What a bundler knows of the module beyond its text. */
export interface Circumstances {
  /** A type checker sees the output, as one in a webpack loader does. */
  isTypeChecked?: boolean;
  /** A test runner can swap any imported module for a mock. */
  mayBeMocked?: boolean;
}

/** The compiler, set up for one project and one way of resolving imports. */
export class Session {
  readonly project: Project;
  readonly #settings: Settings;
  readonly #isIncluded: (file: string) => boolean;

  constructor(settings: Settings, root: string) {
    this.#settings = settings;
    this.project = new Project(root);
    this.#isIncluded = createFilter(settings, this.project.root);
  }

  handles(id: string): boolean {
    return !isDerived(id) && this.#isIncluded(fileOf(id));
  }

  async compile(code: string, id: string, resolve: Resolve, circumstances: Circumstances = {}): Promise<Result> {
    const { isTypeChecked, mayBeMocked } = circumstances;
    const file = fileOf(id);
    const watched = new Set<string>();
    const context = {
      project: this.project,
      options: this.#settings,
      defines: {
        values: new Map(Object.entries(this.#settings.define)),
        isPublic: (key: string) => key === 'NODE_ENV',
      },
      isIncluded: this.#isIncluded,
      resolve,
      watched,
      mayBeMocked,
    };
    const compiled = await compile(context, { code, file, isTypeChecked });
    watched.delete(file);
    return { ...compiled, watched: [...watched] };
  }
}
