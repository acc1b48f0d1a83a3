// Watches the files in node_modules that a bundler's own watcher ignores.
import { watch, type FSWatcher } from 'node:fs';
import { posix, resolve as resolvePath } from 'node:path';

/** Watches files in node_modules that went into page text, for the bundlers whose own watcher ignores that folder. */
export class InstalledFiles {
  readonly #onChange: (path: string) => void;
  readonly #files = new Set<string>();
  /** By folder, since editors and package managers replace a file rather than write to it. */
  readonly #watchers = new Map<string, FSWatcher>();

  constructor(onChange: (path: string) => void) {
    this.#onChange = onChange;
  }

  add(file: string): void {
    const folder = posix.dirname(file);
    this.#files.add(file);
    if (this.#watchers.has(folder)) return;
    try {
      const watcher = watch(folder, { persistent: false }, (_, name) => {
        if (this.#files.has(`${folder}/${name}`)) this.#onChange(resolvePath(folder, name!));
      });
      watcher.on('error', () => watcher.close());
      this.#watchers.set(folder, watcher);
    } catch {
      // A folder in an archive, or no watchers left: the file is then as unwatched as the bundler leaves it.
    }
  }

  close(): void {
    for (const watcher of this.#watchers.values()) watcher.close();
    this.#watchers.clear();
  }
}
