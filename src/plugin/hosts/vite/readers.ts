// Tracks which modules of a dev server an edited file outdates.
import { stat } from 'node:fs/promises';
import { resolve as resolvePath } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ViteDevServer } from 'vite';
import { fileOf, isInstalled } from '../../../compiler/modules/paths.ts';
import { InstalledFiles } from '../../installed-files.ts';
import type { Result } from '../../session.ts';

const outputOf = ({ output, diagnostics }: Result): string =>
  [output?.code, ...diagnostics.map(({ message }) => message)].join('\0');

/**
 * The modules that a dev server has compiled, and what they read. One is updated only when its text changes: to update
 * it for every edit of a file that it read would turn that file's hot updates into reloads.
 */
export class Readers {
  readonly #results = new Map<string, Result>();
  /** By changed file: the files that its last change outdated. */
  readonly #outdated = new Map<string, string[]>();
  readonly #watch: (files: string[]) => void;

  constructor(watch: (files: string[]) => void) {
    this.#watch = watch;
  }

  add(id: string, result: Result): void {
    this.#results.set(id, result);
    this.#watch([...result.watched, ...result.trail.files]);
  }

  /** Whether any module was of this file. */
  delete(file: string): boolean {
    return [...this.#results.keys()].filter((id) => fileOf(id) === file && this.#results.delete(id)).length > 0;
  }

  /** Finds out which modules a change has outdated. Unless `compares`, all that read the file are taken to be. */
  async takeChange(file: string, isNew: boolean, compares: boolean): Promise<void> {
    const isOutdated = async (id: string, result: Result): Promise<boolean> => {
      const { watched, trail, search } = result;
      const isRead = watched.includes(file) || trail.files.has(file) || (isNew && trail.missing.size > 0);
      if (!isRead) return (await search?.isOutdatedBy(file, isNew)) ?? false;
      const fresh = compares ? await result.again() : undefined;
      if (!fresh || outputOf(fresh) !== outputOf(result)) return true;
      if (this.#results.get(id) === result) this.add(id, fresh);
      return false;
    };
    const readers = [...this.#results];
    // An error is for the module's own transform to report.
    const answers = await Promise.all(readers.map(([id, result]) => isOutdated(id, result).catch(() => true)));
    this.#outdated.set(
      file,
      readers.filter((_, index) => answers[index]).map(([id]) => fileOf(id)),
    );
  }

  outdatedBy(file: string): string[] {
    return this.#outdated.get(file) ?? [];
  }
}

export type Watcher = Pick<InstalledFiles, 'add' | 'close'>;

/** Has a dev server hear of the files that we read. Its watcher covers only the root, and ignores node_modules. */
export function extendWatcher({ config, watcher }: ViteDevServer): Watcher {
  const installed = new InstalledFiles((path) => watcher.emit('change', path));
  const known = new Set<string>();
  return {
    add(file) {
      if (known.has(file) || config.server.watch === null) return;
      known.add(file);
      if (isInstalled(file)) installed.add(file);
      else if (!file.startsWith(`${config.root}/`)) watcher.add(resolvePath(file));
    },
    close: () => installed.close(),
  };
}

/** Editors empty a file before they write it, and the watcher may report only the first step. */
export async function untilWritten(file: string): Promise<void> {
  for (let tries = 0; tries < 10 && (await stat(file).catch(() => undefined))?.size === 0; tries++) await sleep(10);
}
