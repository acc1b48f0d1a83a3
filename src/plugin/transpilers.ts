// Which tool strips a build's types, as far as each host shows that. The tool decides what class fields mean.
import { resolve } from 'node:path';
import type { LoaderContext } from 'webpack';
import type { FieldOptions, Transpiler } from '../compiler/parse/tsconfig.ts';

type RawTsconfig = string | { compilerOptions?: FieldOptions };

/** Also for Vite 8, which has Rolldown in it. */
export function transpilerOfRolldown(version: string): Transpiler {
  return { name: /^(0\.|1\.0\.|1\.1\.[01]\b)/.test(version) ? 'early-oxc' : 'oxc' };
}

/** For Vite 5 to 7. */
export function transpilerOfVite(config: object): Transpiler {
  const { esbuild } = config as { esbuild?: false | { tsconfigRaw?: RawTsconfig } };
  const raw = esbuild ? esbuild.tsconfigRaw : undefined;
  return { name: typeof raw === 'string' ? 'standard' : 'vite-esbuild', overrides: optionsIn(raw) };
}

export function transpilerOfEsbuild(
  { tsconfig, tsconfigRaw }: { tsconfig?: string; tsconfigRaw?: RawTsconfig },
  root: string,
): Transpiler {
  if (tsconfigRaw) return { name: 'standard', overrides: optionsIn(tsconfigRaw) };
  return { name: 'esbuild', project: tsconfig && resolve(root, tsconfig) };
}

function optionsIn(raw: RawTsconfig | undefined): FieldOptions | undefined {
  if (typeof raw !== 'string') return raw?.compilerOptions;
  // It may have comments, so it is no JSON.
  const setting = /"useDefineForClassFields"\s*:\s*(\w+)/.exec(raw)?.[1];
  return {
    target: /"target"\s*:\s*"(\w+)"/.exec(raw)?.[1],
    useDefineForClassFields: setting === undefined ? undefined : setting === 'true',
  };
}

/** For a program that is compiled as it loads. `flags` are those of the process. */
export function transpilerOfRuntime(root: string, flags: string[]): Transpiler {
  if ('bun' in process.versions) return { name: 'bun', project: root };
  const preloads = (name: string): boolean => flags.some((flag) => flag.split(/[=\\/]/).includes(name));
  if (preloads('tsx')) return { name: 'tsx', project: resolve(root, process.env.TSX_TSCONFIG_PATH ?? '.') };
  return preloads('ts-node') ? { name: 'esbuild', project: root } : { name: 'standard' };
}

interface Rule {
  test?: unknown;
  loader?: string;
  options?: { jsc?: { transform?: FieldOptions }; configFile?: string };
  use?: unknown;
  oneOf?: unknown;
  rules?: unknown;
}

/** By the first known loader in the rules for TypeScript. Behind thread-loader, only the module's own loaders show. */
export function transpilerOfLoaders({ loaders, _compiler, rootContext }: LoaderContext<unknown>): Transpiler {
  if (!_compiler && process.env.TURBOPACK) return { name: 'standard' };
  const own = (loaders ?? []).map(({ path, options }) => ({ loader: path, options }));
  for (const { loader = '', options } of loadersIn([_compiler?.options?.module?.rules, own])) {
    if (loader.includes('next-swc-loader')) return { name: 'next-swc', project: rootContext };
    if (loader.includes('swc-loader')) return { name: 'standard', overrides: options?.jsc?.transform };
    if (/(^|[\\/])ts-loader\b/.test(loader)) {
      const { configFile } = options ?? {};
      return { name: 'esbuild', project: configFile && resolve(rootContext, configFile) };
    }
  }
  return { name: 'tsc' };
}

function loadersIn(rules: unknown): Rule[] {
  if (Array.isArray(rules)) return rules.flatMap(loadersIn);
  if (typeof rules === 'string') return [{ loader: rules }];
  if (typeof rules !== 'object' || rules === null) return [];
  const { test, use, oneOf, rules: nested } = rules as Rule;
  // `search`, as a global pattern's `test` keeps state.
  if (test instanceof RegExp && '/a.ts'.search(test) < 0 && '/a.tsx'.search(test) < 0) return [];
  return [rules as Rule, ...loadersIn([use, oneOf, nested])];
}
