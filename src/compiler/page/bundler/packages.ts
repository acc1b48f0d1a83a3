// Has Rolldown bundle what page code imports from packages. They are bundled together, and so share their modules.
import { isBuiltin } from 'node:module';
import { resolve as resolvePath } from 'node:path';
import type { Plugin } from 'rolldown';
import { mayHoldServerFunction, serverFunctionIn } from '../../analysis/server-functions.ts';
import type { Context } from '../../context.ts';
import * as refusals from '../../messages/refusals.ts';
import type { Refusal } from '../../messages/refusals.ts';
import { aliasedFile, isBare } from '../../modules/packages.ts';
import { fileOf, isAbsolute } from '../../modules/paths.ts';
import { isServerOnly, SERVER_MARKERS } from '../../modules/server-only.ts';
import { entryOf, memo } from '../../parse/memo.ts';
import { browserOptions, type External } from './imports.ts';
import { errorsOf, PROBE, problemOf } from './output.ts';
import { IMPORT_META, PackageBundle, PROCESS_ENV, type Rendered } from './package-bundle.ts';

/** One export, `*` for the namespace, or with no `name` an import for its effects. `keys` are the members read of it. */
export interface PackageUse {
  source: External;
  name?: string;
  keys: string[];
  /** Whether the last of those is called, and so is given its holder. */
  isMethod?: boolean;
}

const ENTRY = '\0page';
const STARS = '\0stars:';
const NODE = 'node-built-in:';

interface Built {
  result: PackageBundle | Refusal;
  files: string[];
}

const bundles = memo<[generation: object], Map<string, Promise<Built>>>(() => new Map());

export async function bundlePackages(context: Context, given: PackageUse[]): Promise<PackageBundle | Refusal> {
  const { project, resolve, options } = context;
  const locate = async (source: External): Promise<External> => {
    const target = source.file ? source : await project.target(source.specifier, source.importer, resolve);
    return { ...source, file: 'file' in target ? target.file : undefined };
  };
  const uses = await Promise.all(given.map(async (use) => ({ ...use, source: await locate(use.source) })));
  const define = definesOf(context);
  const identities = uses.map(({ source, ...use }) => [
    source.specifier,
    source.file ?? source.importer,
    source.others,
    use,
  ]);
  const key = JSON.stringify([identities, define, options.target]);
  const built = await entryOf(bundles(project.generation), key, () => build(context, uses, define));
  for (const file of built.files) context.watched.add(file);
  return built.result;
}

/** A package gets the public part of the environment, and finds the rest empty, as it does in a browser's build. */
function definesOf({ defines }: Context): Record<string, string> {
  const define: Record<string, string> = {
    'process.env.NODE_ENV': '"production"',
    'process.env': PROCESS_ENV,
    'import.meta': IMPORT_META,
  };
  for (const [name, text] of defines.values) {
    const key = /^(?:process|import\.meta)(?:$|\.env(?:$|\.([^.]+)))/.exec(name);
    if (/^[\w$.]+$/.test(name) && (!key || (key[1] && defines.isPublic(key[1])))) define[name] = text;
  }
  return define;
}

async function build(
  context: Context,
  uses: PackageUse[],
  define: Record<string, string>,
  shimMissingExports = false,
): Promise<Built> {
  const { rolldown } = await import('rolldown');
  const { specifier } = uses[0].source;
  const rendered: Rendered[] = [];
  const files = new Set<string>();
  const built = (result: Built['result']): Built => ({ result, files: [...files] });
  let builder;
  try {
    builder = await rolldown({
      ...browserOptions(context),
      input: ENTRY,
      shimMissingExports,
      transform: { define, target: context.options.target },
      // A method of `module.exports` may read any of its siblings through `this`.
      treeshake: { commonjs: !uses.some(({ isMethod }) => isMethod) },
      plugins: [packagesPlugin(context, uses, files, rendered)],
      logLevel: 'silent',
    });
    const comments = { legal: false, annotation: true, jsdoc: false };
    const [chunk] = (
      await builder.generate({ codeSplitting: false, keepNames: true, polyfillRequire: false, comments })
    ).output;
    const [needed] = chunk.imports.concat(chunk.dynamicImports).filter((id) => id !== chunk.fileName);
    if (needed && SERVER_MARKERS.test(needed)) return built(refusals.serverOnlyPackage(specifier));
    if (needed?.startsWith(NODE)) return built(refusals.packageNeedsNode(specifier, needed.slice(NODE.length)));
    if (needed) return built(refusals.packageNotBundled(specifier, `'${needed}' was not found`));
    if (
      rendered.some(
        ({ file, code }) => file && code && (isServerOnly(context, file) || hasServerFunction(context, file, code)),
      )
    )
      return built(refusals.serverOnlyPackage(specifier));
    return built(new PackageBundle(context, uses, rendered));
  } catch (error) {
    // TypeScript may re-export a type without saying so. Any other missing export would be missed on the page.
    const lacksTypes = errorsOf(error).every(
      ({ code, id, loc }) => code === 'MISSING_EXPORT' && /\.[cm]?tsx?$/.test(id ?? loc?.file ?? ''),
    );
    if (lacksTypes && !shimMissingExports) return await build(context, uses, define, true);
    return built(refusals.packageNotBundled(specifier, problemOf(error)));
  } finally {
    await builder?.close();
  }
}

/** `code` is what is left of the file after tree-shaking. */
function hasServerFunction({ project }: Context, file: string, code: string): boolean {
  const module = mayHoldServerFunction(code) ? project.module(file) : undefined;
  return module !== undefined && serverFunctionIn({ module, node: module.program }) !== undefined;
}

function entryOfUses(uses: PackageUse[]): string {
  const lines = uses.map(({ name, source }, index) => {
    const from = JSON.stringify(source.others ? STARS + index : `${index}`);
    const clause = name === '*' ? `* as _${index}` : `{ ${JSON.stringify(name)} as _${index} }`;
    return name === undefined ? `import ${from};` : `import ${clause} from ${from};`;
  });
  const probes = uses.map(({ name, keys }, index) => (name === undefined ? '0' : [`_${index}`, ...keys].join('.')));
  return `${lines.join('')} ${PROBE}(${probes});`;
}

/** Gives the entry, resolves each import from its own file, and keeps Node's modules out. */
function packagesPlugin(context: Context, uses: PackageUse[], files: Set<string>, rendered: Rendered[]): Plugin {
  const sourcesAt = (index: string): External[] => {
    const { source } = uses[Number(index)];
    return [source, ...(source.others ?? [])];
  };
  return {
    name: 'packages',
    resolveId: {
      // Rolldown resolves a package's own files much faster without us.
      filter: { id: /^[^.]/ },
      async handler(id, from, { kind }) {
        if (id.startsWith('\0')) return id === ENTRY || id.startsWith(STARS) ? id : null;
        if (from === ENTRY || from?.startsWith(STARS)) {
          const [index, part = 0] = id.split(':');
          const { specifier, importer, file: known } = sourcesAt(index)[Number(part)];
          const alias = isBare(specifier) ? await aliasedFile(context, specifier, importer) : undefined;
          const own = alias ? undefined : await this.resolve(specifier, resolvePath(importer));
          if (own && !own.external) return own;
          const file = alias ?? known;
          return file && isAbsolute(file)
            ? resolvePath(file)
            : { id: specifier, external: true, moduleSideEffects: true };
        }
        if (SERVER_MARKERS.test(id)) return { id, external: true, moduleSideEffects: true };
        const alias = from && isAbsolute(fileOf(from)) && isBare(id) && (await aliasedFile(context, id, fileOf(from)));
        if (alias) return resolvePath(alias);
        if (!isBuiltin(id)) return null;
        // The package's `browser` field, or an installed package of that name, may stand in for it.
        const standIn = await this.resolve(id, from, { kind }).catch(() => null);
        return standIn && !standIn.external ? standIn : { id: NODE + id, external: true, moduleSideEffects: false };
      },
    },
    load: {
      // eslint-disable-next-line no-control-regex
      filter: { id: /^\x00(page|stars:)|\.(css|s[ac]ss|less)$/ },
      handler(id) {
        if (id === ENTRY) return entryOfUses(uses);
        if (!id.startsWith(STARS)) return { code: '', moduleType: 'js' };
        const index = id.slice(STARS.length);
        return sourcesAt(index)
          .map((_, part) => `export * from "${index}:${part}";`)
          .join('');
      },
    },
    // Also where the build fails, so that mending a file takes effect.
    buildEnd() {
      for (const id of this.getModuleIds()) if (isAbsolute(fileOf(id))) files.add(fileOf(id));
    },
    generateBundle(_, output) {
      const chunk = Object.values(output).find((each) => each.type === 'chunk')!;
      const modules = chunk.modules;
      const imported = this.getModuleInfo(ENTRY)!.importedIds;
      const formatOf = (id: string): string | undefined => this.getModuleInfo(id)?.inputFormat;
      const isModule = (id: string): boolean => formatOf(id) === 'es' && !id.endsWith('.json');
      const hasCode = (id: string): boolean => id in modules;
      for (const id of [...imported.filter((each) => !hasCode(each)), ...Object.keys(modules)]) {
        const code = modules[id]?.code ?? '';
        const info = this.getModuleInfo(id);
        const requiresModule = formatOf(id) === 'cjs' && info!.importedIds.some(isModule);
        // What has no format of its own, as JSON or an empty file, gets that of the file that requires it.
        const isCommonJs = !isModule(id) && [id, ...(info?.importers ?? [])].some((each) => formatOf(each) === 'cjs');
        rendered.push({ id, file: isAbsolute(fileOf(id)) ? fileOf(id) : undefined, code, isCommonJs, requiresModule });
      }
    },
  };
}
