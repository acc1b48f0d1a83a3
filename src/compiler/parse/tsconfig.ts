import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import type * as GetTsconfig from 'get-tsconfig';

/**
 * What a tsconfig says about the meaning of a file. Only class fields depend on it: JSX and decorators are left to the
 * bundler, and no other setting changes what a function or a constant does.
 */
export interface Tsconfig {
  useDefineForClassFields: boolean;
  /** The files that this was read from. */
  files: string[];
}

interface TsProject {
  includes: (file: string) => boolean;
  useDefineForClassFields: boolean;
}

/** A tsconfig and those that it refers to, with the files they were read from and those files' state. */
interface Solution {
  projects: TsProject[];
  files: string[];
  stamp: string;
}

const BEFORE_ES2022 = /^es([356]|201\d|202[01])$/i;
const solutions = new Map<string, Solution>();

let loaded: typeof GetTsconfig | undefined;
const library = (): typeof GetTsconfig => (loaded ??= createRequire(import.meta.url)('get-tsconfig'));

/** The nearest tsconfig applies, unless one of its `references` includes the file. */
export function tsconfigOf(file: string): Tsconfig {
  const nearest = library().findTsconfig(dirname(file));
  if (!nearest) return { useDefineForClassFields: true, files: [] };
  let solution = solutions.get(nearest);
  if (!solution || solution.stamp !== stampOf(solution.files)) solutions.set(nearest, (solution = load(nearest)));
  const [own, ...referenced] = solution.projects;
  const project: TsProject | undefined = referenced.find(({ includes }) => includes(file)) ?? own;
  return { useDefineForClassFields: project?.useDefineForClassFields ?? true, files: solution.files };
}

function load(nearest: string): Solution {
  const { createFilesMatcher, parseTsconfig } = library();
  const reads = new Map<string, string>();
  const projects: TsProject[] = [];
  const paths = new Set([nearest]);
  for (const path of paths) {
    try {
      const config = parseTsconfig(path, reads);
      const matcher = createFilesMatcher({ config, path });
      const { target = 'esnext', useDefineForClassFields = !BEFORE_ES2022.test(target) } = config.compilerOptions ?? {};
      projects.push({ includes: (file) => matcher(asTypeScript(file)) !== undefined, useDefineForClassFields });
      for (const reference of config.references ?? []) {
        const named = resolve(dirname(path), reference.path);
        paths.add(named.endsWith('.json') ? named : resolve(named, 'tsconfig.json'));
      }
    } catch {
      // The bundler reports a broken tsconfig. What was read of it is watched, so mending it takes effect.
    }
  }
  // The library's cache is the only record of the files that `extends` led to.
  const files = [...reads.keys()].flatMap((key) => /^readFileSync:(.*):utf-?8$/.exec(key)?.[1] ?? []);
  return { projects, files: files.map((path) => path.replaceAll('\\', '/')), stamp: stampOf(files) };
}

/** The matcher knows only TypeScript's own extensions, and a component belongs where a script beside it would. */
function asTypeScript(file: string): string {
  return /\.[cm]?tsx?$/.test(file) ? file : `${file}.ts`;
}

function stampOf(files: string[]): string {
  return files
    .map((file) => statSync(file, { throwIfNoEntry: false }))
    .map((stats) => `${stats?.mtimeMs} ${stats?.size}`)
    .join();
}
