import { watch, type FSWatcher } from 'node:fs';
import { posix, resolve as resolvePath } from 'node:path';
import type { ViteDevServer } from 'vite';

/** Vite's watcher ignores node_modules. This tells it of changes to those files there that went into page text. */
export class InstalledFiles {
  readonly #server: ViteDevServer;
  readonly #files = new Set<string>();
  /** By folder, since editors and package managers replace a file rather than write to it. */
  readonly #watchers = new Map<string, FSWatcher>();

  constructor(server: ViteDevServer) {
    this.#server = server;
  }

  add(file: string): void {
    const folder = posix.dirname(file);
    this.#files.add(file);
    if (this.#watchers.has(folder) || this.#server.config.server.watch === null) return;
    const onChange = (_: string, name: string | null): void => {
      if (this.#files.has(`${folder}/${name}`)) this.#server.watcher.emit('change', resolvePath(folder, name!));
    };
    try {
      const watcher = watch(folder, { persistent: false }, onChange);
      this.#watchers.set(
        folder,
        watcher.on('error', () => watcher.close()),
      );
    } catch {
      // A folder in an archive, or no watchers left: the file is then as unwatched as Vite leaves it.
    }
  }

  close(): void {
    for (const watcher of this.#watchers.values()) watcher.close();
    this.#watchers.clear();
  }
}
