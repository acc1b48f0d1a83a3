// Resolves an import in Rollup without having its module loaded.
import type { PluginContext, ResolvedId } from 'rollup';
import { fileOf, isAbsolute, isPath } from '../../../compiler/modules/paths.ts';
import type { Attributes, Project } from '../../../compiler/modules/project.ts';

/**
 * Rollup's CommonJS plugin loads whatever an import resolves to. In an import cycle that is the module which is being
 * compiled, and the build would wait for ever. It does not load what a `require` resolves to, and that is the same file
 * unless a package's conditions have a say. Gives nothing where they may.
 */
export async function resolveWithoutLoading(
  context: PluginContext,
  project: Project,
  specifier: string,
  importer: string,
  attributes?: Attributes,
): Promise<ResolvedId | undefined> {
  if (specifier.startsWith('#')) return undefined;
  const custom = { 'node-resolve': { isRequire: true } };
  const resolved = await context.resolve(specifier, importer, { attributes, custom }).catch(() => null);
  if (!resolved || isPath(specifier)) return resolved ?? undefined;
  // An alias, if it stays in the importer's package and is not that package's own name.
  const manifest = project.manifestOf(importer);
  const file = fileOf(resolved.id);
  const isAlias = isAbsolute(file) && project.manifestOf(file) === manifest;
  const ownName = manifest && /"name"\s*:\s*"(.*?)"/.exec(project.text(manifest)!)?.[1];
  return isAlias && !(ownName && `${specifier}/`.startsWith(`${ownName}/`)) ? resolved : undefined;
}
