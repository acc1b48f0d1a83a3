// Resolves imports as the running program does.
import { existsSync, realpathSync } from 'node:fs';
import { dirname, resolve as resolvePath } from 'node:path';
import { parseArgs } from 'node:util';
import type * as Rolldown from 'rolldown/experimental';
import { fileOf, isInstalled } from '../../../compiler/modules/paths.ts';
import type { Project, Resolve } from '../../../compiler/modules/project.ts';
import { entryOf } from '../../../compiler/parse/memo.ts';

declare const Bun: { resolveSync(specifier: string, folder: string): string } | undefined;

/** What tsx and test runners add to Node's rules. */
const TYPESCRIPT_RULES: Rolldown.ResolveOptions = {
  tsconfig: 'auto',
  extensions: ['.ts', '.tsx', '.js', '.jsx', '.json'],
  extensionAlias: {
    '.js': ['.ts', '.tsx', '.js'],
    '.jsx': ['.tsx', '.jsx'],
    '.mjs': ['.mts', '.mjs'],
    '.cjs': ['.cts', '.cjs'],
  },
};

/**
 * Finds imports as the running program will. Node does not say which loaders it has, so an import is followed only
 * where its own rules and TypeScript's do not lead to different files.
 */
export function runtimeResolver(project: Project, flags: string[]): Resolve {
  if (typeof Bun !== 'undefined') return async (specifier, importer) => Bun.resolveSync(specifier, dirname(importer));
  const options = { conditions: { type: 'string', short: 'C', multiple: true } } as const;
  const given = (parseArgs({ args: flags, options, strict: false }).values.conditions ?? []) as string[];
  const resolvers = new Map<string, Promise<Rolldown.ResolverFactory[]>>();

  async function createResolvers(kind: string): Promise<Rolldown.ResolverFactory[]> {
    const { ResolverFactory } = await import('rolldown/experimental');
    const conditionNames = ['node', 'node-addons', 'module-sync', kind, ...given];
    return [{}, TYPESCRIPT_RULES].map((rules) => new ResolverFactory({ conditionNames, ...rules }));
  }

  /** In a package of no type, a loader may turn `import` into `require`. */
  function kindsOf(importer: string): string[] {
    const manifest = project.manifestOf(importer);
    const isInModulePackage = manifest !== undefined && JSON.parse(project.text(manifest)!.trim()).type === 'module';
    const isModule = /\.m[jt]s$/.test(importer) || (isInModulePackage && !/\.c[jt]s$/.test(importer));
    return isModule ? ['import'] : ['import', 'require'];
  }

  return async (specifier, importer) => {
    const exact = exactFile(specifier, importer);
    if (exact) return exact;
    const byKind = await Promise.all(
      kindsOf(importer).map((kind) => entryOf(resolvers, kind, () => createResolvers(kind))),
    );
    const found = byKind.flat().flatMap((resolver) => resolver.resolveFileSync(importer, specifier).path ?? []);
    const isCertain = new Set(found).size <= 1 || found.every((file) => isInstalled(fileOf(file)));
    return isCertain ? found[0] : { kind: 'virtual' };
  };
}

/** The usual case needs no resolver: a relative path to a file that has no twin in TypeScript. */
function exactFile(specifier: string, importer: string): string | undefined {
  if (!/^\.\.?\/[^?#%]*\.([cm]?[jt]s|json)$/.test(specifier)) return undefined;
  const file = resolvePath(dirname(importer), specifier);
  const twins = /js$/.test(file) ? ['ts', 'tsx'].map((ending) => file.replace(/js$/, ending)) : [];
  return existsSync(file) && !twins.some(existsSync) ? realpathSync(file) : undefined;
}
