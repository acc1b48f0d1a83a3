// Has Rolldown link a module's project imports into one scope of plain JavaScript. Nothing is shaken out: what stays
// behind is for the slice to say.
import { resolve as resolvePath } from 'node:path';
import type { Plugin, PluginContext } from 'rolldown';
import type { Context } from '../../context.ts';
import { requestOf } from '../../modules/exports.ts';
import { fileOf, isAbsolute } from '../../modules/paths.ts';
import type { Attributes } from '../../modules/project.ts';
import { entryOf, memo } from '../../parse/memo.ts';
import type { Module } from '../../parse/module.ts';
import {
  browserEdgeOf,
  browserOptions,
  edgeOf,
  hasConditions,
  idOf,
  type Edge,
  type External,
} from '../bundler/imports.ts';
import { errorsOf, PROBE, problemOf } from '../bundler/output.ts';
import { Flat } from './flat.ts';
import { sourcesPlugin } from './sources.ts';
import { takeTurn } from './turns.ts';

export interface FlatRequest {
  /** The module's imports of the project's files, in order. */
  imports: { specifier: string; importer: string; file: string }[];
  /** The modules whose top-level names are to be told, as code from their source will use them. */
  exposed: Module[];
}

export const ENTRY = '\0flat';

/** The files that are left to the packages' bundle, or that the page cannot have. Rolldown tells as it meets them. */
const opaqueFiles = memo<[generation: object], Map<string, 'not-exported' | 'unparsed'>>(() => new Map());
const flats = memo<[generation: object], Map<string, Promise<Flat | string>>>(() => new Map());
/** Modules that are compiled together tend to import the same. */
const MAX_KEPT = 8;

/** The flat program, or what kept Rolldown from making one. Modules that import the same files share it. */
export async function flatten(context: Context, request: FlatRequest): Promise<Flat | string> {
  await takeTurn(context);
  const imports = request.imports.map(({ specifier, importer, file }) =>
    hasConditions(context, specifier, importer) ? [specifier, importer] : file,
  );
  const exposed = request.exposed.map((module) =>
    module === context.module ? [module.file, module.code] : module.file,
  );
  const known = flats(context.project.generation);
  const pending = entryOf(known, JSON.stringify([imports, exposed]), () => build(context, request));
  if (known.size > MAX_KEPT) known.delete(known.keys().next().value!);
  const flat = await pending;
  for (const file of typeof flat === 'string' ? request.imports.map(({ file }) => file) : flat.files)
    context.watched.add(file);
  return flat;
}

async function build(context: Context, request: FlatRequest): Promise<Flat | string> {
  const { rolldown } = await import('rolldown');
  const opaque = opaqueFiles(context.project.generation);
  for (;;) {
    const externals = new Map<string, External>();
    const files = new Set<string>();
    const found = new Map<string, 'not-exported' | 'unparsed'>();
    const builder = await rolldown({
      ...browserOptions(context),
      input: ENTRY,
      treeshake: false,
      // TypeScript may re-export a type without saying so.
      shimMissingExports: true,
      optimization: { inlineConst: false },
      moduleTypes: { '.js': 'jsx' },
      transform: { jsx: 'preserve', define: { 'process.env.NODE_ENV': 'process.env.NODE_ENV' } },
      plugins: [
        linkingPlugin(context, request, externals, files, found),
        sourcesPlugin(context, request.exposed, files),
      ],
      logLevel: 'silent',
    });
    try {
      const comments = { legal: false, annotation: true, jsdoc: false };
      const options = {
        minify: false,
        polyfillRequire: false,
        sourcemap: 'hidden',
        sourcemapExcludeSources: true,
        comments,
      } as const;
      const [chunk] = (await builder.generate(options)).output;
      if (found.size === 0) return new Flat(context, chunk, externals, [...files]);
    } catch (error) {
      for (const { id, loc } of errorsOf(error)) {
        const file = fileOf(id ?? loc?.file ?? '');
        if (isAbsolute(file) && !request.exposed.some((module) => module.file === file)) found.set(file, 'unparsed');
      }
      if (found.size === 0) return problemOf(error);
    } finally {
      await builder.close();
    }
    for (const [file, why] of found) opaque.set(file, why);
  }
}

/** Gives the entry, and resolves each import. `found` gets the files that turn out to be CommonJS. */
function linkingPlugin(
  context: Context,
  { imports, exposed }: FlatRequest,
  externals: Map<string, External>,
  files: Set<string>,
  found: Map<string, 'not-exported' | 'unparsed'>,
): Plugin {
  const opaque = opaqueFiles(context.project.generation);
  const isExposed = (file: string): boolean => exposed.some((module) => module.file === file);
  const follow = async (
    plugin: PluginContext,
    specifier: string,
    importer: string,
    attributes?: Attributes,
  ): Promise<Edge> => {
    const own = hasConditions(context, specifier, importer)
      ? await browserEdgeOf(plugin, specifier, importer)
      : undefined;
    const edge = own ?? (await edgeOf(context, specifier, importer, attributes));
    if (typeof edge !== 'string') return edge;
    files.add(edge);
    return opaque.has(edge) && !isExposed(edge)
      ? { specifier, importer, obstacle: opaque.get(edge)!, file: edge }
      : edge;
  };
  return {
    name: 'linking',
    async resolveId(id, from, { kind }) {
      if (id === ENTRY) return id;
      if (kind !== 'import-statement') return { id, external: true };
      const request = from === ENTRY ? imports[Number(id)] : { specifier: id, importer: fileOf(from!) };
      const edge = request
        ? await follow(this, request.specifier, request.importer, attributesOf(context, request))
        : exposed[Number(id) - imports.length].file;
      if (typeof edge === 'string') return resolvePath(edge);
      const external = idOf(context, edge);
      if (!externals.has(external)) externals.set(external, edge);
      return { id: external, external: true };
    },
    load: {
      // eslint-disable-next-line no-control-regex
      filter: { id: /^\x00flat$/ },
      handler() {
        const names = [...imports, ...exposed].map((_, index) => `_${index}`);
        const lines = names.map((name, index) =>
          index < imports.length ? `import * as ${name} from "${index}";` : `import "${index}";`,
        );
        return `${lines.join('')} ${PROBE}(${names.slice(0, imports.length)});`;
      },
    },
    generateBundle(_, output) {
      // Asking about each module takes time, and few trees have any.
      if (!Object.values(output).some((chunk) => chunk.type === 'chunk' && chunk.code.includes('__commonJS'))) return;
      for (const id of this.getModuleIds()) {
        if (this.getModuleInfo(id)?.inputFormat === 'cjs' && !isExposed(fileOf(id)))
          found.set(fileOf(id), 'not-exported');
      }
    },
  };
}

/** Rolldown does not pass an import's attributes on. Any but `type: 'json'` make something else of a file. */
function attributesOf(
  { project }: Context,
  { specifier, importer }: { specifier: string; importer: string },
): Attributes | undefined {
  const module = hasAttributes(project, importer) ? project.module(importer) : undefined;
  const node = module?.program.body.find((each) => 'source' in each && each.source?.value === specifier);
  return node && 'source' in node ? requestOf(node).attributes : undefined;
}

const attributeUsers = memo<[generation: object], Map<string, boolean>>(() => new Map());
const hasAttributes = (project: Context['project'], file: string): boolean =>
  entryOf(attributeUsers(project.generation), file, () => /['"]\s*(with|assert)\s*\{/.test(project.text(file) ?? ''));
