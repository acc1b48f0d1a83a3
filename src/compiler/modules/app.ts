// Which framework's app a module belongs to, for the frameworks that give a meaning to a file's place.
import { posix } from 'node:path';
import { entryOf, memo } from '../parse/memo.ts';
import type { Project } from './project.ts';

export interface App {
  framework: 'sveltekit-2' | 'sveltekit-3' | 'nuxt' | 'next' | 'react-router';
  folder: string;
}

const apps = memo<[generation: object], Map<string, App | undefined>>(() => new Map());

/** The app that holds a file, or else the one that is being built. */
export function appOf(project: Project, file: string): App | undefined {
  return appAround(project, posix.dirname(file)) ?? appAround(project, project.root);
}

function appAround(project: Project, folder: string): App | undefined {
  return entryOf(apps(project.generation), folder, () => {
    const config = (tool: string): string | undefined =>
      ['js', 'ts', 'mjs', 'mts', 'cjs']
        .map((end) => project.text(posix.join(folder, `${tool}.config.${end}`)))
        .find((text) => text !== undefined);
    const [manifest, vite] = [project.text(posix.join(folder, 'package.json')), config('vite')];
    const uses = (name: string): boolean => Boolean(rangeOf(manifest, name) ?? vite?.includes(`${name}/vite`));
    // Svelte without SvelteKit has that file too.
    if (uses('@sveltejs/kit') || (config('svelte') !== undefined && !rangeOf(manifest, 'svelte'))) {
      const version = installedVersion(project, folder, '@sveltejs/kit') ?? rangeOf(manifest, '@sveltejs/kit');
      return { framework: Number(/\d+/.exec(version ?? '')) >= 3 ? 'sveltekit-3' : 'sveltekit-2', folder };
    }
    if (config('nuxt') !== undefined) return { framework: 'nuxt', folder };
    if (config('next') !== undefined || rangeOf(manifest, 'next')) return { framework: 'next', folder };
    if (uses('@react-router/dev')) return { framework: 'react-router', folder };
    const parent = posix.dirname(folder);
    return (manifest ?? vite) !== undefined || parent === folder ? undefined : appAround(project, parent);
  });
}

/** The range of a dependency of any kind. A package.json that is being edited need not be JSON. */
function rangeOf(manifest: string | undefined, name: string): string | undefined {
  return new RegExp(`ependencies"\\s*:\\s*\\{[^}]*"${name}"\\s*:\\s*"([^"]+)"`).exec(manifest ?? '')?.[1];
}

function installedVersion(project: Project, folder: string, name: string): string | undefined {
  const manifest = project.text(posix.join(folder, 'node_modules', name, 'package.json'));
  if (manifest !== undefined) return /"version"\s*:\s*"([^"]+)"/.exec(manifest)?.[1];
  return posix.dirname(folder) === folder ? undefined : installedVersion(project, posix.dirname(folder), name);
}
