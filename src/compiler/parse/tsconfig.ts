// Whether a TypeScript file's class fields are defined or assigned. That is up to the tool that strips its types: they
// differ in which tsconfig they read, and in what they make of one with no `target`.
import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import type * as GetTsconfig from 'get-tsconfig';
import { stripProse } from './strip-prose.ts';

/**
 * What a tsconfig says about the meaning of a file. Only class fields depend on it: JSX and decorators are left to the
 * bundler, and no other setting changes what a function or a constant does.
 */
export interface Tsconfig {
  useDefineForClassFields: boolean;
  /** The files that this was read from. */
  files: string[];
}

export interface FieldOptions {
  target?: string;
  useDefineForClassFields?: boolean;
}

/** The tool that strips types in a build. */
export interface Transpiler {
  name: keyof typeof RULES;
  /** The tsconfig that it is told to read, or the folder from which it looks for one. By default, the file's folder. */
  project?: string;
  /** What its own options put over the tsconfig's. */
  overrides?: FieldOptions;
}

interface TsProject {
  includes: (file: string) => boolean;
  options: FieldOptions;
}

/** A tsconfig and those that it refers to, with the files they were read from and those files' state. */
interface Solution {
  projects: TsProject[];
  files: string[];
  stamp: string;
}

interface Rule {
  /** Which of a solution's projects applies to a file. With none, the tool has its defaults, or with `climbs` looks further up. */
  pick: (own: TsProject, referenced: TsProject[], file: string) => TsProject | undefined;
  climbs?: true;
  /** Whether fields are defined, where the options do not say so themselves. */
  defines: (target: string | undefined, hasTsconfig: boolean) => boolean;
}

const isOld = (target: string): boolean => /^es([356]|201\d|202[01])$/i.test(target);
const unlessOld: Rule['defines'] = (target) => target === undefined || !isOld(target);
const onlyIfNew: Rule['defines'] = (target) => target !== undefined && !isOld(target);
const likeOxc: Rule['defines'] = (target, hasTsconfig) => !hasTsconfig || onlyIfNew(target, true);

const firstWith = (file: string, ...projects: TsProject[]): TsProject | undefined =>
  projects.find(({ includes }) => includes(file));
const nearest: Rule['pick'] = (own) => own;
const ownFirst: Rule['pick'] = (own, referenced, file) => firstWith(file, own, ...referenced) ?? own;

/** Each is what the real tool was seen to do. */
const RULES = {
  /** Also for a tool that is not known. */
  tsc: { pick: (own, referenced, file) => firstWith(file, ...referenced) ?? own, defines: unlessOld },
  /** Also ts-loader. */
  esbuild: { pick: nearest, defines: unlessOld },
  /** Vite 5 to 7. */
  'vite-esbuild': { pick: ownFirst, defines: onlyIfNew },
  /** Rolldown before 1.1.2. */
  'early-oxc': { pick: ownFirst, defines: likeOxc },
  oxc: { pick: (own, referenced, file) => firstWith(file, ...referenced, own), climbs: true, defines: likeOxc },
  tsx: { pick: (own, _, file) => firstWith(file, own), defines: unlessOld },
  bun: { pick: nearest, defines: () => true },
  'next-swc': { pick: nearest, defines: () => false },
  /** Node, SWC and Turbopack read no tsconfig for this. */
  standard: { pick: () => undefined, defines: unlessOld },
} satisfies Record<string, Rule>;

const solutions = new Map<string, Solution>();

let loaded: typeof GetTsconfig | undefined;
const library = (): typeof GetTsconfig => (loaded ??= createRequire(import.meta.url)('get-tsconfig'));

/** `Project.tsconfigOf` supplies the build's transpiler. */
export function tsconfigOf(file: string, { name, project, overrides }: Transpiler = { name: 'tsc' }): Tsconfig {
  const { pick, climbs, defines }: Rule = RULES[name];
  const files: string[] = [];
  let found: TsProject | undefined;
  let path = project?.endsWith('.json') ? project : library().findTsconfig(project ?? dirname(file));
  while (path && !found) {
    const { projects, files: read } = solutionAt(path);
    files.push(...read);
    found = projects[0] && pick(projects[0], projects.slice(1), file);
    const above = dirname(dirname(path));
    path = climbs && above !== dirname(path) ? library().findTsconfig(above) : undefined;
  }
  const target = overrides?.target ?? found?.options.target;
  const setting = overrides?.useDefineForClassFields ?? found?.options.useDefineForClassFields;
  return { useDefineForClassFields: setting ?? defines(target, found !== undefined), files };
}

function solutionAt(path: string): Solution {
  let solution = solutions.get(path);
  if (!solution || solution.stamp !== stampOf(solution.files)) solutions.set(path, (solution = load(path)));
  return solution;
}

function load(first: string): Solution {
  const { createFilesMatcher, parseTsconfig } = library();
  const files = new Set<string>();
  const projects: TsProject[] = [];
  const paths = new Set([first]);
  for (const path of paths) {
    // The library's cache is the only record of the files that `extends` led to.
    const cache = new Map<string, string>();
    try {
      const config = parseTsconfig(path, cache);
      const matcher = createFilesMatcher({ config, path });
      projects.push({
        includes: (file) => matcher(asTypeScript(file)) !== undefined,
        options: writtenOptions(config.compilerOptions ?? {}, [...textsIn(cache).values()]),
      });
      for (const reference of config.references ?? []) {
        const named = resolve(dirname(path), reference.path);
        paths.add(named.endsWith('.json') ? named : resolve(named, 'tsconfig.json'));
      }
    } catch {
      // The bundler reports a broken tsconfig. What was read of it is watched, so mending it takes effect.
    }
    for (const file of textsIn(cache).keys()) files.add(file.replaceAll('\\', '/'));
  }
  return { projects, files: [...files], stamp: stampOf([...files]) };
}

function textsIn(cache: Map<string, string>): Map<string, string> {
  const pathIn = (key: string): string | undefined => /^readFileSync:(.*):utf-?8$/.exec(key)?.[1];
  return new Map([...cache].flatMap(([key, text]) => (pathIn(key) ? [[pathIn(key)!, text]] : [])));
}

/** The library fills in what tsc infers, such as a `target` from `module`. The other tools infer none of it. */
function writtenOptions(options: FieldOptions, texts: string[]): FieldOptions {
  const written = texts.map((text) => stripProse(text).code).join();
  const keys = (['target', 'useDefineForClassFields'] as const).filter((key) => written.includes(`"${key}"`));
  return Object.fromEntries(keys.map((key) => [key, options[key]]));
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
