// Reads the names that webpack, Rspack and Turbopack define.
import type { Compilation, Compiler, LoaderContext, Module } from 'webpack';
import { entryOf } from '../../../compiler/parse/memo.ts';
import type { BundlerDefines } from '../../defines.ts';

/** What `DefinePlugin.runtimeValue` makes: a function that gives a name's value anew for each module. */
export interface RuntimeValue {
  fn: (details: { module: Module; key: string; version: unknown }) => unknown;
  options: true | Partial<Record<'fileDependencies' | 'contextDependencies' | 'missingDependencies', string[]>>;
  getCacheVersion: unknown;
}

export interface WebpackDefines extends BundlerDefines {
  entries: [string, string][];
  /** Names whose value is, or holds, a `RuntimeValue`. */
  computed: [name: string, value: unknown][];
}

/** Under this and each defined name, webpack keeps the version of its value, which for most is the source text. */
export const VERSION_PREFIX = 'webpack/DefinePlugin ';

const isRuntimeValue = (value: unknown): value is RuntimeValue =>
  typeof value === 'object' && typeof (value as RuntimeValue | null)?.getCacheVersion === 'function';

const hasMembers = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !(value instanceof RegExp) && !isRuntimeValue(value);

const isComputed = (value: unknown): boolean =>
  isRuntimeValue(value) || (hasMembers(value) && Object.values(value).some(isComputed));

/** A value of DefinePlugin as source text. A string is source text already, at any depth. */
function sourceOf(value: unknown): string {
  if (Array.isArray(value)) return `[${Array.from(value, sourceOf).join(',')}]`;
  if (hasMembers(value)) {
    const keyOf = (key: string): string => (key === '__proto__' ? '["__proto__"]' : JSON.stringify(key));
    return `{${Object.entries(value).map(([key, member]) => `${keyOf(key)}:${sourceOf(member)}`)}}`;
  }
  if (typeof value === 'function') return `(${value})`;
  if (typeof value === 'bigint') return `${value}n`;
  return Object.is(value, -0) ? '-0' : String(value);
}

/** Each definition, and each member of one that is an object, by dotted name. */
function flatten(definitions: object, prefix = ''): [string, unknown][] {
  return Object.entries(definitions).flatMap(([key, value]): [string, unknown][] => [
    [prefix + key, value],
    ...(hasMembers(value) && !Array.isArray(value) ? flatten(value, `${prefix}${key}.`) : []),
  ]);
}

/** Of two plugins that define one name, the first is applied. */
function firstOfEach(plugins: object[]): Map<string, unknown> {
  const values = new Map<string, unknown>();
  for (const [name, value] of plugins.flatMap((each) => flatten(each))) entryOf(values, name, () => value);
  return values;
}

/** The settings of each of Rspack's own plugins with this name, also where another plugin applied it. */
export function rspackPlugins<Settings>(compiler: Compiler, name: string): Settings[] {
  const { __internal__builtinPlugins: plugins } = compiler as unknown as {
    __internal__builtinPlugins: { name: string; options: Settings }[];
  };
  return plugins.filter((plugin) => plugin.name === name).map(({ options }) => options);
}

/** The versions list every name, whoever defined it. Objects and runtime values must come from the plugins. */
function webpackValues(compilation: Compilation): Map<string, unknown> {
  const { options, webpack } = compilation.compiler;
  const listed = options.plugins.filter((plugin) => plugin instanceof webpack.DefinePlugin);
  const merged = webpack.DefinePlugin.getCompilationHooks?.(compilation).definitions.call({}) ?? {};
  const known = firstOfEach([...listed.map(({ definitions }) => definitions), merged]);
  const versions = compilation.valueCacheVersions;

  const valueOf = (name: string): unknown => {
    if (typeof known.get(name) === 'object') return known.get(name);
    const version = versions.get(VERSION_PREFIX + name);
    if (!known.has(name) && (version === undefined || version === 'unset')) return '';
    if (!known.has(name) && /^\{0: /.test(String(version))) {
      const items = [];
      while (versions.has(`${VERSION_PREFIX}${name}.${items.length}`)) items.push(valueOf(`${name}.${items.length}`));
      return items;
    }
    return version;
  };
  const names = [...versions.keys()].filter((key) => key.startsWith(VERSION_PREFIX));
  return new Map(names.map((key) => key.slice(VERSION_PREFIX.length)).map((name) => [name, valueOf(name)]));
}

/** What DefinePlugin replaces, and with it EnvironmentPlugin, `mode` and all that frameworks define. */
export function definesOfCompilation(compilation: Compilation): WebpackDefines {
  const { compiler } = compilation;
  const values =
    'rspack' in compiler ? firstOfEach(rspackPlugins(compiler, 'DefinePlugin')) : webpackValues(compilation);
  const { dotenv, mode } = compiler.options;
  const isRsbuild = values.has('import.meta.env.ASSET_PREFIX');
  return {
    entries: [...values].filter(([, value]) => !isComputed(value)).map(([name, value]) => [name, sourceOf(value)]),
    computed: [...values].filter(([, value]) => isComputed(value)),
    nodeEnv: mode === 'development' ? mode : 'production',
    publicPrefixes: [
      'NEXT_PUBLIC_',
      ...(isRsbuild ? ['PUBLIC_'] : []),
      ...(dotenv ? [(dotenv !== true && dotenv.prefix) || 'WEBPACK_'].flat() : []),
    ],
    publicKeys: isRsbuild ? ['ASSET_PREFIX'] : [],
  };
}

/** Turbopack has no compilation to ask. Next.js gives its loaders the environment that it defines names from. */
export function definesOfEnvironment(): WebpackDefines {
  const keys = Object.keys(process.env).filter((key) => key.startsWith('NEXT_PUBLIC_'));
  return {
    entries: [
      ['process.browser', 'true'],
      ['process.env.NEXT_RUNTIME', '""'],
      ...keys.map((key): [string, string] => [`process.env.${key}`, JSON.stringify(process.env[key])]),
    ],
    computed: [],
    publicPrefixes: ['NEXT_PUBLIC_'],
  };
}

/** Turbopack's cache notes each variable that a loader reads, so one that is not set yet must be read too. */
export function dependOnEnvironment(code: string): void {
  for (const [key] of code.matchAll(/\bNEXT_PUBLIC_\w+/g)) Reflect.get(process.env, key);
}

/** The source text of a computed name for the loader's module, which from then on depends on what the value does. */
export async function computeDefine(context: LoaderContext<unknown>, name: string, value: unknown): Promise<string> {
  const settle = async (key: string, current: unknown): Promise<unknown> => {
    if (hasMembers(current)) {
      const members = Object.entries(current).map(async ([each, member]) => [
        each,
        await settle(`${key}.${each}`, member),
      ]);
      return Object.assign(Array.isArray(current) ? [] : {}, Object.fromEntries(await Promise.all(members)));
    }
    if (!isRuntimeValue(current)) return current;
    const { options } = current;
    if (options === true) context.cacheable(false);
    else {
      for (const file of options.fileDependencies ?? []) context.addDependency(file);
      for (const folder of options.contextDependencies ?? []) context.addContextDependency(folder);
      for (const file of options.missingDependencies ?? []) context.addMissingDependency(file);
    }
    const version = context._compilation!.valueCacheVersions.get(VERSION_PREFIX + key);
    return settle(key, await current.fn({ module: context._module!, key, version }));
  };
  return sourceOf(await settle(name, value));
}
