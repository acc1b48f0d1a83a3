// Resolves imports as Rspack does, from its configuration.
import { resolve as resolvePath } from 'node:path';
import type { LoaderContext, ResolveOptions } from 'webpack';
import { fileOf } from '../../../compiler/modules/paths.ts';
import type { Trail } from '../../../compiler/modules/project.ts';
import { REDIRECTED_PATTERN } from '../../replacements.ts';
import { loadersOf, matchRules, type Match } from './rspack-rules.ts';
import { rspackPlugins } from './defines.ts';
import { ASSET_LOADER, folderOf, isCodeType, unescapePath, type Factory, type Resolver } from './resolve.ts';

type Context = LoaderContext<unknown>;

interface Request {
  request: string;
  context: string;
  dependencyType: 'esm';
  contextInfo: { issuer: string; issuerLayer: string | null };
}

const UNSURE = { to: { kind: 'virtual' } } as const;

/** Rspack's factory cannot be asked, so an import that the configuration may send elsewhere is not followed. */
export function rspackResolver(context: Context, factory?: Factory): Resolver {
  const compiler = context._compiler!;
  const { rules } = compiler.options.module;
  const layer = context._module?.layer ?? null;
  const subject = { path: context.resourcePath, query: context.resourceQuery };
  // Who imported the loader's module is not known, but it has that one's layer unless a rule gave it another.
  const hasOwnLayer = matchRules(rules, subject).some(({ rule }) => rule.layer !== undefined);
  const own = matchRules(rules, { ...subject, issuerLayer: hasOwnLayer ? undefined : (layer ?? '') });

  return {
    own: { layer, resolveOptions: possibleOptions(context, own) },
    async resolve(from, specifier, importer, { attributes, trail }) {
      const contextInfo = { issuer: resolvePath(importer), issuerLayer: from.layer };
      const request: Request = { request: specifier, context: folderOf(importer), dependencyType: 'esm', contextInfo };
      if (await isExternal(context, request)) return { to: undefined };
      if (factory && (await isRedirected(factory, request))) return UNSURE;
      const answers = (from.resolveOptions as ResolveOptions[]).map((each) => find(context, each, request, trail));
      const [id, ...others] = await Promise.all(answers);
      if (others.some((other) => other !== id)) return UNSURE;
      if (!id) return { to: id === false ? { kind: 'external' } : undefined };

      const replacements = rspackPlugins<{ resourceRegExp: RegExp }>(compiler, 'NormalModuleReplacementPlugin');
      const isReplaced = (text: string): boolean => replacements.some((each) => text.search(each.resourceRegExp) >= 0);
      if (isReplaced(specifier) || isReplaced(id)) return UNSURE;

      const [path, query] = [resolvePath(fileOf(id)), /\?[^/\\]*$/.exec(id)?.[0] ?? ''];
      const matches = matchRules(rules, { path, query, attributes, ...contextInfo, issuerLayer: from.layer ?? '' });
      if (matches.some(makesAsset)) return { to: { kind: 'asset' } };
      const layered = matches.findLast(({ rule }) => rule.layer !== undefined);
      if (layered?.isSure === false) return UNSURE;
      const setting = { layer: layered?.rule.layer ?? from.layer, resolveOptions: possibleOptions(context, matches) };
      return { to: id, setting };
    },
  };
}

function makesAsset({ rule }: Match): boolean {
  return !isCodeType(rule.type ?? 'javascript') || loadersOf(rule).some((loader) => ASSET_LOADER.test(loader));
}

/** The `resolve` options of the rules that surely apply: alone, and with each rule that may. */
function possibleOptions({ _compiler }: Context, matches: Match[]): ResolveOptions[] {
  const setting = matches.filter(({ rule }) => rule.resolve);
  return [undefined, ...setting.filter(({ isSure }) => !isSure)].map((assumed) =>
    setting
      .filter((match) => match.isSure || match === assumed)
      .reduce((options, { rule }) => _compiler!.webpack.util.cleverMerge(options, rule.resolve!), {}),
  );
}

/** `false` where an alias leaves the import out. */
function find(
  context: Context,
  options: ResolveOptions,
  request: Request,
  trail: Trail,
): Promise<string | false | undefined> {
  const resolver = context._compilation!.resolverFactory.get('normal', { ...options, dependencyType: 'esm' });
  const looked = { fileDependencies: trail.files, missingDependencies: trail.missing };
  return new Promise((settle) =>
    resolver.resolve({}, request.context, request.request, looked, (error, id) =>
      settle(error ? undefined : id ? unescapePath(id) : false),
    ),
  );
}

/** Whether a plugin written in JavaScript changes the request, or drops it. */
async function isRedirected({ hooks }: Factory, request: Request): Promise<boolean> {
  const data = { ...request, fileDependencies: [], missingDependencies: [], contextDependencies: [] };
  for (const hook of [hooks.beforeResolve, hooks.factorize, hooks.resolve]) {
    if ((await hook.promise(data as never)) === false) return true;
  }
  // With `replace`, we are such a plugin.
  return data.request !== request.request && !REDIRECTED_PATTERN.test(request.request);
}

/** Reads `externals` and each ExternalsPlugin in the form that Rspack hands to its core. */
async function isExternal(context: Context, data: Request): Promise<boolean> {
  const { request, contextInfo } = data;
  const getResolve = () => (folder: string, specifier: string, done: (error: unknown, text?: string) => void) =>
    context.getResolve({ dependencyType: 'esm' })(folder, specifier, (error, _, found) =>
      done(error, JSON.stringify(found)),
    );

  for (const { externals } of rspackPlugins<{ externals: unknown[] }>(context._compiler!, 'ExternalsPlugin')) {
    for (const rule of externals) {
      let value: unknown;
      if (typeof rule === 'string') value = rule === request;
      else if (rule instanceof RegExp) value = request.search(rule) >= 0;
      // Early releases read the request from the argument itself.
      else if (typeof rule === 'function') value = (await rule({ ...data, data: () => data, getResolve })).result;
      else {
        const { values = rule, byLayer } = rule as { values?: object; byLayer?: Record<string, object> };
        const byRequest = byLayer?.[String(contextInfo.issuerLayer)] ?? (values as object);
        value = Object.hasOwn(byRequest, request) && Reflect.get(byRequest, request);
      }
      if (value) return true;
    }
  }
  return false;
}
