// Which exports of which packages some code uses, and which of those cannot be bundled for a browser.
import { keysOf, CALLED, type Read } from '../../analysis/paths.ts';
import type { Refusal } from '../../messages/refusals.ts';
import { packageName } from '../../modules/packages.ts';
import type { Declaration } from '../2-flatten/declarations.ts';
import type { Program } from '../2-flatten/program.ts';
import type { External } from '../bundler/imports.ts';
import type { PackageBundle } from '../bundler/package-bundle.ts';
import { bundlePackages, type PackageUse } from '../bundler/packages.ts';

export interface Packages {
  bundle?: PackageBundle;
  /** For each import: the members that lead through its namespaces to an export, and where the bundle has that. */
  exports: Map<Declaration, { keys: string[]; index: number; isLive: boolean }[]>;
  refused: Map<Declaration, Refusal>;
  /** The imports for their effects that belong with these packages, and cannot come along. */
  lost: [External, Refusal][];
}

/** A namespace may be a member of a namespace, as in `z.iso.date`. Deeper keys would only tell bundles apart. */
const MAX_KEYS = 3;

function usesFor({ imported }: Declaration, reads: Read[]): PackageUse[] {
  const { source, name } = imported!;
  const uses = reads.map((read) => {
    const keys = keysOf(read).slice(0, MAX_KEYS);
    const odd = keys.findIndex((key) => !/^[A-Za-z_$][\w$]*$/.test(key));
    const isMethod = read.at(-1) === CALLED && keys.length > 0;
    return { source, name, keys: keys.slice(0, odd < 0 ? undefined : odd), isMethod };
  });
  const distinct = new Map(uses.map((use) => [`${use.keys.join('.')} ${use.isMethod}`, use]));
  return [...distinct.keys()].sort().map((key) => distinct.get(key)!);
}

/** Whether a package that is imported for its effect is one of `names`, or has one as a peer. */
function belongsWith({ context: { project } }: Program, { specifier, file }: External, names: Set<string>): boolean {
  if (/\.(css|s[ac]ss|less)$/.test(file ?? specifier)) return false;
  const name = packageName(specifier);
  if (names.has(name)) return true;
  const folder = file?.includes(`/node_modules/${name}/`)
    ? `${file.slice(0, file.lastIndexOf(`/node_modules/${name}/`))}/node_modules/${name}`
    : undefined;
  const manifest = folder ? `${folder}/package.json` : file && project.manifestOf(file);
  try {
    return Object.keys(JSON.parse(project.text(manifest ?? '') ?? '{}').peerDependencies ?? {}).some((peer) =>
      names.has(peer),
    );
  } catch {
    return false;
  }
}

/** Bundles all that can be. Only where that fails is each import tried alone. */
export async function packagesFor(program: Program, wanted: Map<Declaration, Read[]>): Promise<Packages> {
  const { context } = program;
  const packages: Packages = { exports: new Map(), refused: new Map(), lost: [] };
  let imports = Array.from(wanted, ([declaration, reads]) => ({ declaration, uses: usesFor(declaration, reads) }));
  const names = new Set(
    imports.flatMap(({ declaration: { imported } }) => [imported!.package, packageName(imported!.source.specifier)]),
  );
  let effects = names.size > 0 ? program.effectImports.filter((source) => belongsWith(program, source, names)) : [];
  const bundleAll = (): Promise<PackageBundle | Refusal> =>
    bundlePackages(context, [
      ...imports.flatMap(({ uses }) => uses),
      ...effects.map((source) => ({ source, keys: [] })),
    ]);
  if (imports.length === 0) return packages;

  let bundle = await bundleAll();
  if ('kind' in bundle) {
    for (const { declaration, uses } of imports) {
      const alone = await bundlePackages(context, uses);
      if ('kind' in alone) packages.refused.set(declaration, alone);
    }
    for (const source of effects) {
      const alone = await bundlePackages(context, [{ source, keys: [] }]);
      if ('kind' in alone) packages.lost.push([source, alone]);
    }
    imports = imports.filter(({ declaration }) => !packages.refused.has(declaration));
    effects = effects.filter((source) => !packages.lost.some(([lost]) => lost === source));
    if (imports.length === 0) return packages;
    bundle = await bundleAll();
  }
  if ('kind' in bundle) {
    for (const { declaration } of imports) packages.refused.set(declaration, bundle);
    return packages;
  }
  const found = [...bundle.exports];
  for (const { declaration, uses } of imports) {
    const exports = found
      .splice(0, uses.length)
      .map(({ depth, index, isLive }, at) => ({ keys: uses[at].keys.slice(0, depth), index, isLive }));
    packages.exports.set(declaration, exports);
  }
  return { ...packages, bundle };
}
