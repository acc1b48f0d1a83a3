// Resolves imports as webpack does, through its module factory or a loader's context.
import { dirname, resolve as resolvePath } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Compilation, LoaderContext, NormalModule } from 'webpack';
import { fileOf, isInstalled } from '../../../compiler/modules/paths.ts';
import type { Resolution, Resolve } from '../../../compiler/modules/project.ts';

export type Factory = Compilation['params']['normalModuleFactory'];

/** What the rules gave a module, and what therefore decides where its own imports lead. */
export interface Setting {
  layer: string | null;
  resolveOptions: unknown;
}

/** How webpack or Rspack is asked about imports. */
export interface Resolver {
  /** The setting of the module that the loader runs on. */
  own: Setting;
  resolve: (from: Setting, ...request: Parameters<Resolve>) => Promise<{ to: Resolution; setting?: Setting }>;
}

/** Loaders that give the program a file's text or URL, and not its code. */
export const ASSET_LOADER = /(^|[\\/])(raw|file|url)-loader($|[\\/?])/;

export const isCodeType = (type: string): boolean => /^(javascript|json)/.test(type);

export const folderOf = (importer: string): string => resolvePath(dirname(importer));

/** In a resolver's answer, a `#` that starts no fragment is escaped: by webpack with NUL, by Rspack with U+200B. */
export const unescapePath = (resource: string): string => resource.replace(/[\0\u200B]#/g, '#');

/** The files met so far from one layer. What is known of a file's imports holds for one setting only. */
export class SettingsByFile {
  readonly #settings = new Map<string, Setting>();

  /** False where the file is known with another setting. */
  admit(file: string, setting: Setting): boolean {
    if (!this.#settings.has(file)) this.#settings.set(file, setting);
    return isDeepStrictEqual(this.#settings.get(file), setting);
  }

  /** Resolves each file's imports with that file's own setting. */
  follow(resolver: Resolver): Resolve {
    return async (specifier, importer, details) => {
      const from = this.#settings.get(importer) ?? resolver.own;
      const { to, setting } = await resolver.resolve(from, specifier, importer, details);
      if (typeof to !== 'string' || !setting || isInstalled(fileOf(to))) return to;
      return this.admit(fileOf(to), setting) ? to : { kind: 'virtual' };
    };
  }
}

/** Knows aliases and extensions, but not what is external, nor what a plugin puts in a module's place. */
export function loaderResolver(context: LoaderContext<unknown>): Resolver {
  const resolve = context.getResolve({ dependencyType: 'esm' });
  return {
    own: { layer: null, resolveOptions: undefined },
    async resolve(_, specifier, importer) {
      const id = await resolve(folderOf(importer), specifier);
      return { to: id ? unescapePath(id) : { kind: 'external' } };
    },
  };
}

const settingOf = ({ layer, resolveOptions }: NormalModule): Setting => ({ layer: layer ?? null, resolveOptions });

/** Asks webpack which module it makes of an import, so that externals, replacements and asset rules all count. */
export function webpackResolver(context: LoaderContext<unknown>, factory: Factory): Resolver {
  const { webpack, name } = context._compiler!;
  return {
    own: settingOf(context._module!),
    resolve: (from, specifier, importer, { attributes, trail }) =>
      new Promise((settle) => {
        const dependency = new webpack.dependencies.HarmonyImportDependency(specifier, 0);
        const request = {
          context: folderOf(importer),
          contextInfo: { issuer: resolvePath(importer), issuerLayer: from.layer, compiler: name },
          resolveOptions: from.resolveOptions as NormalModule['resolveOptions'],
          // Releases before 5.92 call them assertions.
          dependencies: [Object.assign(dependency, attributes && { attributes, assertions: attributes })],
        };
        factory.create(request, (_, result) => {
          for (const file of result?.fileDependencies ?? []) trail.files.add(file);
          for (const file of result?.missingDependencies ?? []) trail.missing.add(file);
          const module = result?.module as NormalModule | undefined;
          // An import that an alias sends to `false`.
          if (module?.identifier().startsWith('ignored|')) return settle({ to: { kind: 'external' } });
          if (!module?.resource) return settle({ to: undefined });
          const isCode = isCodeType(module.type) && !module.loaders.some(({ loader }) => ASSET_LOADER.test(loader));
          settle({ to: isCode ? unescapePath(module.resource) : { kind: 'asset' }, setting: settingOf(module) });
        });
      }),
  };
}
