import { dirname, resolve as resolvePath } from 'node:path';
import type { Compilation, Compiler, LoaderContext, NormalModule } from 'webpack';
import type { Resolve } from '../compiler/modules/project.ts';

type Context = LoaderContext<unknown>;
type Factory = Compilation['params']['normalModuleFactory'];

const folderOf = (importer: string): string => resolvePath(dirname(importer));

/** Knows aliases and extensions, but not what is external, nor what a plugin puts in a module's place. */
export function loaderResolver(context: Context): Resolve {
  const resolve = context.getResolve({ dependencyType: 'esm' });
  return async (specifier, importer) => (await resolve(folderOf(importer), specifier)) || undefined;
}

/** Asks webpack which module it makes of an import, so that externals, replacements and asset rules all count. */
export function webpackResolver(context: Context, { webpack, name }: Compiler, factory: Factory): Resolve {
  return (specifier, importer) =>
    new Promise((settle) => {
      const request = {
        context: folderOf(importer),
        contextInfo: { issuer: resolvePath(importer), issuerLayer: context._module?.layer ?? null, compiler: name },
        resolveOptions: context._module?.resolveOptions,
        dependencies: [new webpack.dependencies.HarmonyImportDependency(specifier, 0)],
      };
      factory.create(request, (_, result) => {
        // A file that appears in one of these places takes the import over.
        for (const missing of result?.missingDependencies ?? []) context.addMissingDependency(missing);
        const { resource, type } = (result?.module ?? {}) as Partial<NormalModule>;
        settle(resource && (/^(javascript|json)/.test(type!) ? resource : `${resource}?asset`));
      });
    });
}

/** Rspack's factory cannot be asked, so an import that the configuration may send elsewhere is not followed. */
export function rspackResolver(context: Context, { options }: Compiler): Resolve {
  const resolve = loaderResolver(context);
  const replaced = (options.plugins as { name?: string; _args?: [RegExp] }[])
    .filter((plugin) => plugin?.name === 'NormalModuleReplacementPlugin')
    .map((plugin) => plugin._args?.[0] ?? /^/);

  return async (specifier, importer) => {
    const request = {
      request: specifier,
      context: folderOf(importer),
      dependencyType: 'esm',
      contextInfo: { issuer: resolvePath(importer), issuerLayer: context._module?.layer ?? null },
      getResolve: context.getResolve,
    };
    for (const rule of [options.externals].flat()) if (await isExternal(rule, request)) return undefined;
    const id = await resolve(specifier, importer);
    return id && replaced.some((pattern) => specifier.search(pattern) >= 0 || id.search(pattern) >= 0) ? undefined : id;
  };
}

async function isExternal(rule: unknown, data: { request: string; context: string }): Promise<boolean> {
  const { request, context } = data;
  if (rule instanceof RegExp) return request.search(rule) >= 0;
  if (typeof rule === 'object' && rule) return Object.hasOwn(rule, request) && Reflect.get(rule, request) !== false;
  if (typeof rule !== 'function') return rule === request;
  return new Promise((settle) => {
    const callback = (error: unknown, result: unknown): void => settle(Boolean(error || result));
    // A function takes a callback, in the current form or webpack 4's, or else returns its answer.
    const returned: unknown = rule.length === 3 ? rule(context, request, callback) : rule(data, callback);
    if (rule.length < 2 || returned instanceof Promise) settle(Promise.resolve(returned).then(Boolean));
  });
}
