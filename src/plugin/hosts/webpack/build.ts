// Compiles the modules of one webpack or Rspack compilation, and declares what they depend on.
import { resolve as resolvePath } from 'node:path';
import type { LoaderContext } from 'webpack';
import type { Defines } from '../../../compiler/context.ts';
import { fileOf } from '../../../compiler/modules/paths.ts';
import { entryOf } from '../../../compiler/parse/memo.ts';
import { createDefines, mayUse } from '../../defines.ts';
import type { Settings } from '../../options.ts';
import { rspackResolver } from './rspack-resolve.ts';
import { Session, type Result } from '../../session.ts';
import { transpilerOfLoaders } from '../../transpilers.ts';
import { computeDefine, dependOnEnvironment, VERSION_PREFIX, type WebpackDefines } from './defines.ts';
import { loaderResolver, SettingsByFile, webpackResolver, type Factory, type Resolver } from './resolve.ts';

type Context = LoaderContext<unknown>;

/** What the loader can learn of the build that it runs in. */
export interface Surroundings {
  root: string;
  defines: () => WebpackDefines;
  factory?: Factory;
  /** Whether the bundler's cache is known to give way when our options change. */
  tracksOptions?: boolean;
  /** Is told the other files that a module was compiled from. */
  onRead?: (files: string[]) => void;
}

interface Layer {
  session: Session;
  files: SettingsByFile;
}

/** One compilation, as the loader sees it. Its layers resolve imports in their own ways, so each has a session. */
export class WebpackBuild {
  readonly settings: Settings;
  readonly #surroundings: Surroundings;
  readonly #layers = new Map<string | null, Layer>();
  #bundlerDefines: WebpackDefines | undefined;
  #defines: Defines | undefined;

  constructor(settings: Settings, surroundings: Surroundings) {
    this.settings = settings;
    this.#surroundings = surroundings;
  }

  get bundlerDefines(): WebpackDefines {
    return (this.#bundlerDefines ??= this.#surroundings.defines());
  }

  /** Compiles the loader's module, and tells the bundler all that the result depends on. */
  async compile(context: Context, id: string, text: string, isTypeChecked: boolean): Promise<Result> {
    const resolver = this.#resolverOf(context);
    const open = (): Layer => ({
      session: new Session(this.settings, this.#surroundings.root, transpilerOfLoaders(context)),
      files: new SettingsByFile(),
    });
    let layer = entryOf(this.#layers, resolver.own.layer, open);
    while (!layer.files.admit(fileOf(id), resolver.own)) layer = open();
    const { session, files } = layer;
    const compile = (defines: () => Defines): Promise<Result> =>
      session.compile(text, id, files.follow(resolver), { isTypeChecked, defines });

    let result = await compile(() => (this.#defines ??= createDefines(this.settings, this.bundlerDefines)));
    if (result.readsDefines) {
      const code = [text, ...result.watched.map((file) => session.project.text(file))].join('\n');
      const isUsed = (name: string): boolean => mayUse(code, name);
      this.#dependOnDefines(context, isUsed);
      if (!context._compiler) dependOnEnvironment(code);
      // A runtime value is the user's code, so it runs only once we know that its name is spelled.
      const { entries, computed } = this.bundlerDefines;
      const all = [...entries];
      for (const [name, value] of computed)
        if (isUsed(name)) all.push([name, await computeDefine(context, name, value)]);
      if (all.length > entries.length) {
        result = await compile(() => createDefines(this.settings, { ...this.bundlerDefines, entries: all }));
      }
    }
    for (const file of result.watched) context.addDependency(resolvePath(file));
    for (const { files, missing } of result.search ? [result.trail, result.search.dependencies()] : [result.trail]) {
      for (const file of files) context.addDependency(resolvePath(file));
      for (const file of missing) context.addMissingDependency(file);
    }
    this.#surroundings.onRead?.(result.watched);
    return result;
  }

  #resolverOf(context: Context): Resolver {
    const { factory } = this.#surroundings;
    if (context._compiler && 'rspack' in context._compiler) return rspackResolver(context, factory);
    return factory ? webpackResolver(context, factory) : loaderResolver(context);
  }

  /** The bundler cannot see a name that we have replaced, so its cache would keep the old value. */
  #dependOnDefines(context: Context, isUsed: (name: string) => boolean): void {
    const { entries, computed } = this.bundlerDefines;
    const names = [...entries, ...computed].map(([name]) => name).filter(isUsed);
    const versions = context._compilation?.valueCacheVersions;
    if (versions) {
      const dependencies = (context._module!.buildInfo!.valueDependencies ??= new Map());
      for (const key of names.map((name) => VERSION_PREFIX + name)) dependencies.set(key, versions.get(key));
    }
    // Rspack's names are fixed for as long as its compiler lives.
    const isRspack = context._compiler && 'rspack' in context._compiler;
    const isTracked = versions !== undefined || (isRspack && !hasPersistentCache(context));
    const usesOption = !this.#surroundings.tracksOptions && Object.keys(this.settings.define).some(isUsed);
    // Other caches give way when a name is added.
    const missesNewNames = isRspack && /^1\./.test(Reflect.get(context._compiler!.webpack, 'rspackVersion'));
    if (usesOption || (!isTracked && (names.length > 0 || missesNewNames))) context.cacheable(false);
  }
}

/** Rspack 1 has the setting among its experiments. */
function hasPersistentCache({ _compiler }: Context): boolean {
  const { cache, experiments } = _compiler!.options as { cache?: unknown; experiments: object };
  return [cache, Reflect.get(experiments, 'cache')].some((setting) => setting?.type === 'persistent');
}
