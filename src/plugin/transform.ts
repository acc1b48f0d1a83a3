// Compiles one file with no bundler, for `/transform`.
import { existsSync, statSync } from 'node:fs';
import { dirname, resolve as resolvePath } from 'node:path';
import MagicString from 'magic-string';
import type { Site } from '../compiler/compile.ts';
import { formatDiagnostic, type Diagnostic } from '../compiler/messages/diagnostics.ts';
import { fileOf, isAbsolute } from '../compiler/modules/paths.ts';
import { resolveOptions, type Options } from './options.ts';
import { deliverReport } from './report.ts';
import { Session } from './session.ts';

export interface SourceMap {
  version: number;
  sources: string[];
  sourcesContent?: (string | null)[];
  names: string[];
  mappings: string;
}

export interface TransformResult {
  code: string;
  map: SourceMap;
  sites: Site[];
  warnings: Diagnostic[];
  /** The other files that the result was read from. */
  dependencies: string[];
}

/** What a bundler would provide. */
export interface Host {
  /** Paths in sites and messages are relative to it. By default, the working directory. */
  root?: string;
  /** By default, relative imports are found as bundlers find them, and no others. */
  resolve?: (specifier: string, importer: string) => Promise<string | undefined>;
}

const EXTENSIONS = ['.mjs', '.js', '.mts', '.ts', '.jsx', '.tsx', '.json'];

const resolveRelative: NonNullable<Host['resolve']> = async (specifier, importer) => {
  if (!/^\.\.?(\/|$)/.test(specifier)) return undefined;
  const [, request, query] = /^([^?]*)(.*)$/.exec(specifier)!;
  const path = resolvePath(dirname(importer), request);
  const candidates = [
    ...[path, path.replace(/\.([cm]?)js(x?)$/, '.$1ts$2'), path.replace(/\.js$/, '.tsx')],
    ...[path, `${path}/index`].flatMap((base) => EXTENSIONS.map((extension) => base + extension)),
  ];
  const found = candidates.find((candidate) => existsSync(candidate) && statSync(candidate).isFile());
  return found && found + query;
};

/**
 * Compiles one file without a bundler. Gives `null` where it has nothing to do with this package, and throws where a
 * build would fail.
 */
export async function transform(
  code: string,
  id: string,
  options?: Options,
  host: Host = {},
): Promise<TransformResult | null> {
  if (typeof code !== 'string' || typeof id !== 'string') {
    throw new TypeError('transform takes the source text and the path of its file, both as strings.');
  }
  const settings = resolveOptions(options);
  const { root = process.cwd(), resolve = resolveRelative } = host;
  const session = new Session(settings, root);
  const path = isAbsolute(fileOf(id)) ? id : resolvePath(root, id);
  if (!session.handles(path)) return null;

  const { output, sites, diagnostics, watched, trail, search } = await session.compile(code, path, resolve);
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  if (errors.length > 0) throw Object.assign(new Error(errors.map(formatDiagnostic).join('\n')), { diagnostics });
  await deliverReport(settings.report, root, sites);
  if (!output && sites.length === 0 && diagnostics.length === 0) return null;
  const map = output?.map() ?? new MagicString(code).generateMap({ hires: 'boundary', includeContent: true });
  map.sources = [session.project.label(fileOf(path))];
  const searched = search?.dependencies().files ?? [];
  const read = new Set([...watched, ...session.project.filesRead, ...trail.files, ...searched]);
  const dependencies = [...read].filter((file) => file !== fileOf(path));
  return { code: output?.code ?? code, map, sites, warnings: diagnostics, dependencies };
}
