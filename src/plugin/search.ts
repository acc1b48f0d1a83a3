// What a module's search for patches and import cycles depended on.
import type { Compiled } from '../compiler/compile.ts';
import { searchedBy, type Vertex } from '../compiler/modules/graph.ts';
import type { Project, Reader, Trail } from '../compiler/modules/project.ts';
import { mayAlterSearch } from '../compiler/fold/patches/search.ts';

type Again = () => Promise<Compiled & { search?: Search }>;

/** The files below a module that were searched for its sake. They are listed only on request: there can be thousands. */
export class Search {
  readonly #project: Project;
  readonly #file: string;
  readonly #code: string | undefined;
  readonly #again: Again;
  #vertices: () => Vertex[];

  constructor({ project, watched }: Reader, file: string, { output }: Compiled, again: Again) {
    this.#project = project;
    this.#file = file;
    this.#code = output?.code;
    this.#again = again;
    this.#vertices = () => searchedBy({ watched });
  }

  /** For a bundler that keeps a module until one of its dependencies changes or appears. */
  dependencies(): Trail {
    const vertices = this.#vertices().filter(({ file }) => file !== this.#file);
    const trail = this.#project.trailOf(vertices.filter(({ lacksFile }) => lacksFile).map(({ file }) => file));
    for (const { file } of vertices) trail.files.add(file);
    return trail;
  }

  /**
   * Whether the module's output is no longer right after a file was edited or created. A dev server asks this, as
   * reloading the module for every edit below it would defeat hot updates.
   */
  async isOutdatedBy(changed: string, isNew: boolean): Promise<boolean> {
    const matters = ({ file, scan, lacksFile }: Vertex): boolean =>
      file === changed ? mayAlterSearch(scan, this.#project.scan(file)) : isNew && lacksFile === true;
    if (changed === this.#file || !this.#vertices().some(matters)) return false;
    const { output, search } = await this.#again();
    if (search) this.#vertices = search.#vertices;
    return output?.code !== this.#code;
  }
}
